//go:build linux

package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"dragoman/board/internal/slots"
)

const (
	slotDir = "/slot"
	// A new slot is kept once its self-test has passed and it has listened on
	// every card for trialBeats heartbeats, all within trialLimit.
	trialBeats = 4
	trialLimit = 30 * time.Second
	// stopLimit is how long the firmware has to close its log when asked to end.
	stopLimit = 3 * time.Second
)

// errUpdate means that the firmware was stopped to make way for an update.
var errUpdate = errors.New("an update is waiting")

// A firmware is one life of the program in a slot.
type firmware struct {
	*system
	slot  int
	trial bool // cleared when the slot is kept
	beats int
	pid   int
}

// run starts the firmware and returns when it has ended; nil means that it chose to.
func (f *firmware) run() error {
	if err := unix.Mount(f.partition(slots.SlotA+f.slot), slotDir, "erofs", unix.MS_RDONLY, ""); err != nil {
		return fmt.Errorf("mounting the slot: %w", err)
	}
	defer func() { _ = unix.Unmount(slotDir, unix.MNT_DETACH) }()

	// The firmware takes the pipe for its watchdog, so init sees every heartbeat.
	var pipe [2]int
	if err := unix.Pipe2(pipe[:], unix.O_CLOEXEC); err != nil {
		return err
	}
	defer unix.Close(pipe[0])
	err := f.spawn(pipe[1])
	unix.Close(pipe[1])
	if err != nil {
		return fmt.Errorf("starting it: %w", err)
	}
	reason := f.supervise(pipe[0])
	status, usage := f.stop(reason != nil)
	f.probe.ended(usage)
	switch {
	case reason != nil:
		return reason
	case status.Signaled():
		return errors.New(status.Signal().String())
	case status.ExitStatus() != 0:
		return fmt.Errorf("exit status %d", status.ExitStatus())
	}
	return nil
}

func (f *firmware) spawn(heartbeat int) error {
	args := []string{slotDir + "/" + slots.FirmwareFile, "run", "--pack", slotDir + "/" + slots.PackFile,
		"--journal", f.partition(slots.Data), "--watchdog", "/proc/self/fd/3"}
	args = append(args, f.disk.Config.Arguments...)
	if f.trial {
		args = append(args, "--self-test")
	}
	// What people say does not go to the console.
	null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer null.Close()
	out := null
	if f.probe != nil {
		out, args = f.probe.out, append(args, f.probe.arguments()...)
	}
	f.pid, err = syscall.ForkExec(args[0], args, &syscall.ProcAttr{
		Env:   []string{"ALSA_CONFIG_PATH=/alsa.conf"},
		Files: []uintptr{null.Fd(), out.Fd(), os.Stderr.Fd(), uintptr(heartbeat)},
	})
	return err
}

// supervise returns nil when the firmware ends, or the reason to end it.
func (f *firmware) supervise(heartbeat int) error {
	started := time.Now()
	watch := []unix.PollFd{{Fd: int32(heartbeat), Events: unix.POLLIN}}
	var buffer [16]byte
	for {
		if ready, _ := unix.Poll(watch, 1500); ready > 0 {
			if n, err := unix.Read(heartbeat, buffer[:]); n == 0 && err == nil {
				return nil
			}
			f.beat()
		}
		if !f.trial {
			if f.findUpdate() {
				return errUpdate
			}
			continue
		}
		if time.Since(started) > trialLimit {
			return errors.New("it was not listening in time")
		}
		f.watchdog.feed() // the self-test may outlast it, and trialLimit stands in
	}
}

func (f *firmware) beat() {
	f.beats++
	f.watchdog.feed()
	f.probe.beat(f)
	if f.fault {
		f.fault = false
		_ = unix.Kill(f.pid, unix.SIGUSR1) // sounds the fault tone
	}
	if f.trial && f.beats >= trialBeats {
		f.trial = false
		if err := f.disk.Keep(); err != nil {
			log.Printf("recording the new slot: %v", err)
			return
		}
		log.Printf("slot %c passed its self-test and is kept", 'A'+f.slot)
	}
}

// stop waits for the firmware to end, by force if need be.
func (f *firmware) stop(ask bool) (status unix.WaitStatus, usage unix.Rusage) {
	if ask {
		_ = unix.Kill(f.pid, unix.SIGTERM)
	}
	defer time.AfterFunc(stopLimit, func() { _ = unix.Kill(f.pid, unix.SIGKILL) }).Stop()
	for {
		if _, err := unix.Wait4(f.pid, &status, 0, &usage); !errors.Is(err, unix.EINTR) {
			return status, usage
		}
	}
}
