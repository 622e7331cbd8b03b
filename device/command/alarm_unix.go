//go:build unix

package command

import (
	"os"
	"os/signal"
	"syscall"
)

// onAlarm calls alarm at each SIGUSR1, by which init says that it refused an update.
func onAlarm(alarm func()) (stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGUSR1)
	go func() {
		for range signals {
			alarm()
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
