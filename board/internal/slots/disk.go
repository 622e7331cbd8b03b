// Package slots is the part of an image that changes: two slots that each hold
// a firmware and a pack, the state that says which one boots, and the signed
// bundles that fill them. The host and the board's init run the same code.
//
// An update writes only the idle slot, and touches the state before and after.
// The new slot then boots on trial, and becomes the active one only once it
// works. docs/formats/image.md and bundle.md give the layouts.
package slots

import (
	"errors"
	"fmt"
	"io"

	"dragoman/board/internal/erofs"
	"dragoman/board/internal/gpt"
	"dragoman/internal/record"
)

// The partitions of an image, in table order.
const (
	Boot = iota
	Root
	StatePartition
	SlotA
	SlotB
	Data
)

// Names are the labels of the partitions. The kernel finds its root by one of them.
var Names = [...]string{"dragoman-boot", "dragoman-root", "dragoman-state", "dragoman-a", "dragoman-b", "dragoman-data"}

// The files of a slot.
const (
	FirmwareFile = "dragomand"
	PackFile     = "pack"
)

// A Medium holds an image: a file, a card, or a test's stand-in.
type Medium interface {
	record.Disk
	Sync() error
}

// A Disk is an open image.
type Disk struct {
	Config     Config
	State      State
	Partitions []gpt.Partition

	medium Medium
	twin   record.Twin
}

// Open reads the tables of the image on a medium. If only the state is
// unreadable it returns the Disk as well as ErrState, so that a board can still boot.
func Open(medium Medium) (*Disk, error) {
	partitions, err := gpt.Read(medium)
	if err != nil {
		return nil, fmt.Errorf("not a headset image: %w", err)
	}
	end := int64(0)
	for i, name := range Names {
		if partitions[i].Name != name || partitions[i].Offset < end {
			return nil, fmt.Errorf("not a headset image: partition %d is not %s", i+1, name)
		}
		end = partitions[i].Offset + partitions[i].Size
	}
	if _, err := medium.ReadAt(make([]byte, 1), end-1); errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("the image is cut short: its partitions end at byte %d", end)
	}
	d := &Disk{Partitions: partitions[:len(Names)], medium: medium}
	file, err := erofs.Open(d.Section(Root), ConfigFile)
	if err == nil {
		d.Config, err = readConfig(file)
	}
	if err != nil {
		return nil, fmt.Errorf("root partition: %w", err)
	}
	d.twin = record.Twin{Format: stateFormat, Disk: medium, Offset: partitions[StatePartition].Offset}
	if err := d.load(); err != nil {
		d.State = State{Slots: [2]Slot{{Status: Good}, {Status: Good}}}
		return d, fmt.Errorf("%w: %w", ErrState, err)
	}
	return d, nil
}

// Section returns the content of a partition.
func (d *Disk) Section(partition int) *io.SectionReader {
	return io.NewSectionReader(d.medium, d.Partitions[partition].Offset, d.Partitions[partition].Size)
}
