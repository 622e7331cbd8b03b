package board

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"os"

	"dragoman/board/internal/slots"
)

// Progress is told how many bytes of a stage are done. An error from it stops the work.
type Progress func(stage string, done, total int64) error

// MakeBundle returns an update for the named board, signed with key. Either the
// firmware or the pack may be nil, and the board then keeps the one it has.
func MakeBundle(key ed25519.PrivateKey, board, release string, firmware, pack []byte) ([]byte, error) {
	return slots.MakeBundle(key, board, release, firmware, pack)
}

// ErrApplied means that the image already holds the bundle.
var ErrApplied = errors.New("the bundle has already been applied")

// Apply writes the bundle at bundlePath to the idle slot of an image file or a
// card. The board tries that slot at its next start.
func Apply(bundlePath, target string, progress Progress) error {
	file, err := os.Open(bundlePath)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	disk, medium, err := openDisk(target, true)
	if err != nil {
		return err
	}
	defer medium.Close()
	bundle, err := disk.Config.OpenBundle(file, info.Size())
	if err != nil {
		return fmt.Errorf("%s: %w", bundlePath, err)
	}
	if status := disk.Holds(bundle); status == slots.Good || status == slots.Trial {
		return ErrApplied
	}
	if err := disk.Apply(bundle, slots.Progress(progress)); err != nil {
		return fmt.Errorf("%s: not applied to %s: %w", bundlePath, target, err)
	}
	return nil
}

// openDisk opens the image in a file or on a card. The caller closes the file.
func openDisk(path string, write bool) (*slots.Disk, *os.File, error) {
	open := os.Open
	if write {
		open = thisMachine.openIdle
	}
	file, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	disk, err := slots.Open(slots.File{File: file})
	if err != nil {
		file.Close()
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return disk, file, nil
}
