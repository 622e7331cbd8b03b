//go:build linux

package main

import (
	"log"

	"golang.org/x/sys/unix"
)

// watchdogSeconds leaves the firmware time to restart itself or to find a card again.
const watchdogSeconds = 15

// A watchdog resets the board unless it is fed. A nil one does nothing.
type watchdog struct{ fd int }

func openWatchdog(path string) *watchdog {
	if path == "" {
		return nil
	}
	fd, err := unix.Open(path, unix.O_WRONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		log.Printf("%s: %v; running without a watchdog", path, err)
		return nil
	}
	if err := unix.IoctlSetPointerInt(fd, unix.WDIOC_SETTIMEOUT, watchdogSeconds); err != nil {
		log.Printf("%s keeps its own timeout: %v", path, err)
	}
	return &watchdog{fd}
}

func (w *watchdog) feed() {
	if w != nil {
		_, _ = unix.Write(w.fd, []byte{0})
	}
}
