package board

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"dragoman/board/internal/gpt"
	"dragoman/board/internal/slots"
)

// A Summary describes an image as it stands.
type Summary struct {
	Board string
	Key   ed25519.PublicKey // nil if it takes no updates
	Log   bool
	Slots [2]SlotSummary
}

// A SlotSummary describes one of the two slots.
type SlotSummary struct {
	Active  bool
	Status  string // empty, good, on trial or failed
	Release string
}

// Inspect describes the image in a file or on a card.
func Inspect(path string) (Summary, error) {
	disk, file, err := openDisk(path, false)
	if err != nil {
		return Summary{}, err
	}
	defer file.Close()
	s := Summary{Board: disk.Config.Board, Key: disk.Config.Key, Log: slices.Contains(disk.Config.Arguments, "--log")}
	for i, slot := range disk.State.Slots {
		s.Slots[i] = SlotSummary{i == int(disk.State.Active), slot.Status.String(), slot.Release.String()}
	}
	return s, nil
}

// A Journal is the part of a file or card where a headset keeps its volume and its log.
type Journal struct {
	*io.SectionReader
	io.WriterAt
	file *os.File
}

// OpenJournal finds the journal of an image or a card. Any other file is taken
// to be a journal by itself, as `run` keeps on a laptop.
func OpenJournal(path string, write bool) (*Journal, error) {
	open := os.Open
	if write {
		open = thisMachine.openIdle
	}
	file, err := open(path)
	if err != nil {
		return nil, err
	}
	var extent gpt.Partition
	disk, err := slots.Open(slots.File{File: file})
	if disk != nil { // a log is worth saving from a card whose state is damaged
		extent, err = disk.Partitions[slots.Data], nil
	} else if errors.Is(err, gpt.ErrNone) {
		extent.Size, err = file.Seek(0, io.SeekEnd)
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Journal{io.NewSectionReader(file, extent.Offset, extent.Size), io.NewOffsetWriter(file, extent.Offset), file}, nil
}

// Sync waits until what was written has reached the medium.
func (j *Journal) Sync() error { return j.file.Sync() }

// Close closes the file or card.
func (j *Journal) Close() error { return j.file.Close() }
