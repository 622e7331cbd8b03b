//go:build linux

package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"strconv"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A probe measures one run from inside the board and reports on a serial port,
// an object of JSON a line. It is asked for on the kernel's command line:
//
//	DRAGOMAN_PROBE=/dev/ttyAMA1 DRAGOMAN_FOR=30s [DRAGOMAN_COUNTER=ADDRESS DRAGOMAN_COUNTER_HZ=N]
//
// A nil probe does nothing.
type probe struct {
	out    *os.File
	unseen time.Duration // from power-on until the kernel's clock started
}

// sampleBeats is the number of heartbeats between samples of the firmware's memory.
const sampleBeats = 5

func newProbe() *probe {
	path := os.Getenv("DRAGOMAN_PROBE")
	if path == "" {
		return nil
	}
	out, err := os.OpenFile(path, os.O_WRONLY|unix.O_NOCTTY, 0)
	if err != nil {
		log.Print(err)
		return nil
	}
	p := &probe{out: out}
	address, _ := strconv.ParseInt(os.Getenv("DRAGOMAN_COUNTER"), 0, 64)
	if hertz, _ := strconv.ParseInt(os.Getenv("DRAGOMAN_COUNTER_HZ"), 10, 64); hertz > 0 {
		count, err := readRegister(address)
		if err != nil {
			log.Printf("reading the counter: %v", err)
			return p
		}
		p.unseen = time.Duration(count)*time.Second/time.Duration(hertz) - uptime()
	}
	return p
}

func readRegister(address int64) (uint32, error) {
	memory, err := os.OpenFile("/dev/mem", os.O_RDONLY|os.O_SYNC, 0)
	if err != nil {
		return 0, err
	}
	defer memory.Close()
	size := os.Getpagesize()
	within := address % int64(size)
	page, err := unix.Mmap(int(memory.Fd()), address-within, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return 0, err
	}
	count := atomic.LoadUint32((*uint32)(unsafe.Pointer(&page[within&^3])))
	return count, unix.Munmap(page)
}

func uptime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_BOOTTIME, &now)
	return time.Duration(now.Nano())
}

func (p *probe) arguments() []string {
	return []string{"--json", "--report", "/proc/self/fd/1", "--for", os.Getenv("DRAGOMAN_FOR")}
}

func (p *probe) beat(f *firmware) {
	switch {
	case p == nil:
	case f.beats == 1:
		fmt.Fprintf(p.out, "{\"boot_ms\":%d,\"slot\":\"%c\",\"release\":%q}\n",
			(p.unseen + uptime()).Milliseconds(), 'A'+f.slot, f.disk.State.Slots[f.slot].Release)
	case f.beats%sampleBeats == 0:
		fmt.Fprintf(p.out, "{\"anonymous_kb\":[%d],\"available_kb\":%d}\n",
			kilobytes(fmt.Sprintf("/proc/%d/status", f.pid), "RssAnon:"), kilobytes("/proc/meminfo", "MemAvailable:"))
	}
}

func (p *probe) ended(usage unix.Rusage) {
	if p != nil {
		fmt.Fprintf(p.out, "{\"peak_rss_kb\":%d,\"cpu_ms\":%d}\n", usage.Maxrss, (usage.Utime.Nano()+usage.Stime.Nano())/1e6)
		_ = unix.IoctlSetInt(int(p.out.Fd()), unix.TCSBRK, 1) // tcdrain
	}
}

func kilobytes(path, field string) (n int) {
	data, _ := os.ReadFile(path)
	_, rest, _ := bytes.Cut(data, []byte(field))
	_, _ = fmt.Sscan(string(rest), &n)
	return n
}
