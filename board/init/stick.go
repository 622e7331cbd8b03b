//go:build linux

package main

import (
	"errors"
	"io/fs"
	"log"
	"os"
	"runtime/debug"

	"golang.org/x/sys/unix"

	"dragoman/board/internal/slots"
)

const (
	stickDir   = "/stick"
	bundlePath = stickDir + "/dragoman.update"
)

// A stick may or may not have a partition table.
var stickNodes = [...]string{"/dev/sda1", "/dev/sda", "/dev/sdb1", "/dev/sdb"}

// A stick is the USB drive that brings an update.
type stick struct {
	seen   [len(stickNodes)]bool // each is examined once, until it is pulled out
	file   *os.File
	bundle *slots.Bundle
}

// findUpdate reports whether a stick has just brought a bundle that should be
// applied. The stick then stays mounted for applyUpdate.
func (s *system) findUpdate() bool {
	for i, node := range stickNodes {
		present := unix.Access(node, unix.F_OK) == nil
		fresh := present && !s.stick.seen[i]
		s.stick.seen[i] = present
		if !fresh || unix.Mount(node, stickDir, "vfat", unix.MS_RDONLY|unix.MS_NOEXEC, "") != nil {
			continue
		}
		wanted, err := s.openBundle()
		if wanted {
			return true
		}
		s.stick.release()
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			s.refuse(err)
		}
	}
	return false
}

func (s *system) openBundle() (wanted bool, err error) {
	if s.stick.file, err = os.Open(bundlePath); err != nil {
		return false, err
	}
	info, err := s.stick.file.Stat()
	if err != nil {
		return false, err
	}
	if s.stick.bundle, err = s.disk.Config.OpenBundle(s.stick.file, info.Size()); err != nil {
		return false, err
	}
	// A stick that is left in must not be applied over and over.
	status := s.disk.Holds(s.stick.bundle)
	if status == slots.Failed {
		return false, errors.New("it has failed its self-test on this board")
	}
	return status == slots.Empty, nil
}

func (s *system) applyUpdate() {
	defer debug.FreeOSMemory()
	defer s.stick.release()
	log.Printf("applying release %s", s.stick.bundle.Release)
	err := s.disk.Apply(s.stick.bundle, func(string, int64, int64) error {
		s.watchdog.feed()
		return nil
	})
	if err != nil {
		s.refuse(err)
	}
}

func (s *system) refuse(err error) {
	log.Printf("update refused: %v", err)
	s.fault = true
}

func (k *stick) release() {
	if k.file != nil {
		k.file.Close()
	}
	k.file, k.bundle = nil, nil
	_ = unix.Unmount(stickDir, unix.MNT_DETACH)
}
