//go:build portaudio

package soundcard

// #cgo pkg-config: portaudio-2.0
// #include <pa_linux_alsa.h>
import "C"

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// releaseCards lets go of every sound device, once PortAudio has ended. It cannot
// close a stream whose card was unplugged, and the kernel keeps that card's
// number from its successor for as long as it is open or mapped.
func releaseCards() {
	const devices = "/dev/snd/"
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil && strings.Contains(line, " "+devices) {
			_, _, _ = unix.Syscall(unix.SYS_MUNMAP, from, to-from, 0)
		}
	}
	files, _ := os.ReadDir("/proc/self/fd")
	for _, file := range files {
		target, _ := os.Readlink("/proc/self/fd/" + file.Name())
		if fd, err := strconv.Atoi(file.Name()); err == nil && strings.HasPrefix(target, devices) {
			unix.Close(fd)
		}
	}
}

// splitBuffers has ALSA's buffers served a block at a time. PortAudio would cut
// them in four, and each quarter is nearly as long as the speakers' whole queue.
func splitBuffers() { C.PaAlsa_SetNumPeriods(bufferBlocks + 1) }

// muteLibraries closes off standard error until restore is called. ALSA and JACK
// print dozens of lines about devices that were only being tried.
func muteLibraries() (restore func()) {
	null, err := unix.Open("/dev/null", unix.O_WRONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return func() {}
	}
	defer unix.Close(null)
	saved, err := unix.FcntlInt(2, unix.F_DUPFD_CLOEXEC, 3)
	if err != nil {
		return func() {}
	}
	_ = unix.Dup3(null, 2, 0)
	return func() {
		_ = unix.Dup3(saved, 2, 0)
		unix.Close(saved)
	}
}
