//go:build linux

// Init is the board's first process. It chooses a slot, starts the firmware in
// it and keeps it running, passes its heartbeat on to the hardware watchdog,
// judges a new slot, and takes updates from a USB stick.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"time"

	"golang.org/x/sys/unix"

	"dragoman/board/internal/slots"
)

const (
	// falseStarts is how often the active slot may die before it listens, until the other is tried.
	falseStarts  = 3
	restartDelay = time.Second
)

// A system is the running board.
type system struct {
	disk     *slots.Disk
	node     string // the disk's device, such as /dev/mmcblk0
	watchdog *watchdog
	probe    *probe
	stick    stick
	fault    bool // the wearer has yet to be told that something was refused
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("init: ")
	if os.Getpid() != 1 {
		log.Fatal("this program runs only as a board's first process")
	}
	debug.SetGCPercent(10)
	// The firmware inherits this from the thread that starts it. Go's monitor thread
	// would otherwise wake every 20 microseconds after each call to a sound card.
	runtime.LockOSThread()
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(5*time.Millisecond), 0, 0, 0)
	s, err := start()
	if err != nil {
		log.Fatal(err) // the kernel restarts the board
	}
	s.run()
	unix.Sync()
	log.Fatal(unix.Reboot(unix.LINUX_REBOOT_CMD_RESTART))
}

func start() (*system, error) {
	for dir, kind := range map[string]string{"/proc": "proc", "/sys": "sysfs"} {
		if err := unix.Mount(kind, dir, kind, 0, ""); err != nil {
			return nil, fmt.Errorf("mounting %s: %w", dir, err)
		}
	}
	var root unix.Stat_t
	if err := unix.Stat("/", &root); err != nil {
		return nil, err
	}
	partition, err := os.Readlink(fmt.Sprintf("/sys/dev/block/%d:%d", unix.Major(root.Dev), unix.Minor(root.Dev)))
	if err != nil {
		return nil, err
	}
	s := &system{node: "/dev/" + filepath.Base(filepath.Dir(partition)), probe: newProbe()}
	file, err := os.OpenFile(s.node, os.O_RDWR, 0)
	if err != nil {
		// A worn card turns read-only, and can still translate.
		if file, err = os.Open(s.node); err != nil {
			return nil, err
		}
	}
	if s.disk, err = slots.Open(slots.File{File: file}); errors.Is(err, slots.ErrState) {
		log.Print(err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", s.node, err)
	}
	s.watchdog = openWatchdog(s.disk.Config.Watchdog)
	return s, nil
}

// partition returns the device of one of the image's partitions.
func (s *system) partition(index int) string {
	if last := s.node[len(s.node)-1]; last >= '0' && last <= '9' {
		return s.node + "p" + strconv.Itoa(index+1)
	}
	return s.node + strconv.Itoa(index+1)
}

// run returns only when a measured run has lasted its time.
func (s *system) run() {
	for failures := 0; ; {
		slot, trial, err := s.disk.Choose()
		if err != nil {
			log.Printf("recording the boot: %v", err)
		}
		// A damaged active slot and a good idle one take turns, until one listens.
		if idle := s.disk.State.Idle(); !trial && failures/falseStarts%2 == 1 && s.disk.State.Slots[idle].Status == slots.Good {
			slot = idle
		}
		f := &firmware{system: s, slot: slot, trial: trial}
		log.Printf("starting slot %c, release %s", 'A'+slot, s.disk.State.Slots[slot].Release)
		err = f.run()
		switch {
		case f.trial:
			log.Printf("slot %c failed its self-test (%v); going back", 'A'+slot, err)
			s.fault = true
			if err := s.disk.Reject(); err != nil {
				log.Printf("recording the failure: %v", err)
			}
		case errors.Is(err, errUpdate):
			s.applyUpdate()
			failures = 0
		case err == nil && s.probe != nil:
			return
		default:
			log.Printf("the firmware ended: %v", err)
			if f.beats == 0 {
				failures++
			}
			time.Sleep(restartDelay)
		}
	}
}
