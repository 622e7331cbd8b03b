package headset

import "golang.org/x/sys/unix"

// raisePriority lets the calling thread run ahead of the recognizers, where it
// is allowed to. A real-time class could starve a thread that holds a lock of the Go runtime.
func raisePriority() { _ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), -15) }
