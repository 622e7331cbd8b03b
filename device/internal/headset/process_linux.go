package headset

import (
	"bytes"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// releaseCode gives back the pages of the program's code, most of which served
// only to start it. Those that a conversation needs return when they are run.
func releaseCode() {
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range bytes.Lines(maps) {
		var from, to uintptr
		var access string
		// Code that comes from a file has never been written to, so nothing is lost.
		if _, err := fmt.Sscanf(string(line), "%x-%x %s", &from, &to, &access); err == nil && access == "r-xp" && bytes.Contains(line, []byte(" /")) {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, from, to-from, unix.MADV_DONTNEED)
			return
		}
	}
}

// keepPagesSmall stops the kernel from merging the sparsely used heap into huge
// pages, which can treble its resident size minutes into a run.
func keepPagesSmall() { _ = unix.Prctl(unix.PR_SET_THP_DISABLE, 1, 0, 0, 0) }

// lowerPriority keeps the calling thread behind the Go runtime's own on a single
// core, since the pump may need one of those to run before it can.
func lowerPriority() {
	if runtime.NumCPU() == 1 {
		_ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), 10)
	}
}

// raisePriority lets the calling thread run ahead of the recognizers, where it
// is allowed to. A real-time class could starve a thread that holds a lock of the Go runtime.
func raisePriority() { _ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), -15) }
