package slots

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"

	"dragoman/board/internal/erofs"
	"dragoman/board/internal/gpt"
)

// chunk is how much is copied between syncs, which bounds the board's dirty pages.
const chunk = 1 << 20

var partNames = [2]string{"firmware", "pack"}

// Progress is told how many bytes of a stage are done. An error from it stops the work.
type Progress func(stage string, done, total int64) error

// PlanSlot lays out a slot of capacity bytes.
func PlanSlot(parts [2]Part, capacity int64) (erofs.Layout, error) {
	layout := erofs.Plan([]erofs.File{{Name: FirmwareFile, Size: int64(parts[0].Size)}, {Name: PackFile, Size: int64(parts[1].Size)}})
	if layout.Size > capacity {
		return layout, fmt.Errorf("the firmware and the pack need %d bytes, and a slot holds %d", layout.Size, capacity)
	}
	return layout, nil
}

// Holds returns the status of the slot that was filled from b, or Empty. The
// good idle slot does not count, since going back to it is an update like any other.
func (d *Disk) Holds(b *Bundle) Status {
	for i, slot := range d.State.Slots {
		if slot.Bundle == b.id && (i != d.State.Idle() || slot.Status != Good) {
			return slot.Status
		}
	}
	return Empty
}

// Apply writes a bundle to the idle slot and puts that on trial. What the bundle
// lacks is copied from the active slot. Wherever it stops, the active slot still boots.
func (d *Disk) Apply(b *Bundle, progress Progress) error {
	idle := d.State.Idle()
	if waiting := d.State.Slots[idle]; waiting.Status == Trial {
		return fmt.Errorf("release %s is waiting for its self-test; start the board once, then update it", waiting.Release)
	}
	parts, content := b.parts, b.content
	origin := [2]string{"bundle", "bundle"}
	for i, name := range []string{FirmwareFile, PackFile} {
		if parts[i].Size == 0 {
			var err error
			parts[i], origin[i] = d.State.Slots[d.State.Active].Parts[i], "active slot"
			if content[i], err = erofs.Open(d.Section(SlotA+int(d.State.Active)), name); err != nil {
				return fmt.Errorf("active slot: %w", err)
			}
		}
	}
	target := d.Partitions[SlotA+idle]
	layout, err := PlanSlot(parts, target.Size)
	if err != nil {
		return err
	}
	c := copier{parts: parts, progress: progress, buffer: make([]byte, chunk)}

	// The idle slot is the fallback, so it is spared until the bundle is known to be whole.
	if err := c.pass("checking", content, origin, nil); err != nil {
		return err
	}
	if err := d.change(func(_ *State, idle *Slot) { *idle = Slot{} }); err != nil {
		return err
	}
	if err := d.write(target, 0, layout.Head); err != nil {
		return err
	}
	err = c.pass("writing", content, origin, func(part int, at int64, data []byte) error {
		return d.write(target, layout.Offsets[part]+at, data)
	})
	if err != nil {
		return err
	}
	for i, name := range []string{FirmwareFile, PackFile} {
		if content[i], err = erofs.Open(d.Section(SlotA+idle), name); err != nil {
			return fmt.Errorf("the slot does not read back as it was written: %w", err)
		}
	}
	if err := c.pass("reading back", content, [2]string{"written slot", "written slot"}, nil); err != nil {
		return err
	}
	return d.change(func(_ *State, idle *Slot) {
		*idle = Slot{Status: Trial, Boots: trialBoots, Release: b.Release, Bundle: b.id, Parts: parts}
	})
}

func (d *Disk) write(partition gpt.Partition, at int64, data []byte) error {
	if _, err := d.medium.WriteAt(data, partition.Offset+at); err != nil {
		return err
	}
	return d.medium.Sync()
}

type copier struct {
	parts    [2]Part
	progress Progress
	buffer   []byte
}

// pass reads both parts through sink, which may be nil, and checks their digests.
func (c copier) pass(stage string, content [2]*io.SectionReader, origin [2]string, sink func(part int, at int64, data []byte) error) error {
	done, total := int64(0), int64(c.parts[0].Size)+int64(c.parts[1].Size)
	for i, part := range c.parts {
		digest := sha256.New()
		for at := int64(0); at < int64(part.Size); at += chunk {
			data := c.buffer[:min(chunk, int64(part.Size)-at)]
			n, err := content[i].ReadAt(data, at)
			if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			digest.Write(data[:n])
			if sink != nil {
				if err := sink(i, at, data[:n]); err != nil {
					return err
				}
			}
			done += int64(len(data))
			if err := c.progress(stage, done, total); err != nil {
				return err
			}
		}
		if [sha256.Size]byte(digest.Sum(nil)) != part.Digest {
			return fmt.Errorf("the %s in the %s is altered or damaged", partNames[i], origin[i])
		}
	}
	return nil
}
