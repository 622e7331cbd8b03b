package board

import (
	"bytes"
	"cmp"
	"crypto/ed25519"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"dragoman/board/internal/erofs"
	"dragoman/board/internal/gpt"
	"dragoman/board/internal/slots"
	"dragoman/internal/journal"
)

const mebibyte = 1 << 20

// An Image is everything on a board's card. Equal Images give equal bytes.
type Image struct {
	Profile  Profile
	ALSA     []byte // the profile's alsa.conf
	Kernel   []byte // a zImage with its device tree appended
	Init     []byte
	Firmware []byte
	Pack     []byte
	Release  string
	Key      ed25519.PublicKey // that updates must be signed with; nil refuses them all
	Log      bool              // keep a log of turns
}

type rootFile struct {
	name    string
	content []byte
}

// An extent is a run of an image's bytes. Between extents are zeros.
type extent struct {
	offset int64
	data   []byte
}

// WriteTo writes the image, with its first slot filled and its second empty.
func (m *Image) WriteTo(w io.Writer) (written int64, err error) {
	extents, err := m.layout()
	if err != nil {
		return 0, err
	}
	slices.SortFunc(extents, func(a, b extent) int { return cmp.Compare(a.offset, b.offset) })
	zeros := make([]byte, mebibyte)
	put := func(data []byte) {
		if err == nil {
			var n int
			n, err = w.Write(data)
			written += int64(n)
		}
	}
	for _, e := range extents {
		for err == nil && written < e.offset {
			put(zeros[:min(mebibyte, e.offset-written)])
		}
		put(e.data)
	}
	return written, err
}

func (m *Image) layout() ([]extent, error) {
	release, err := slots.NewLabel("release", m.Release)
	if err := cmp.Or(err, m.Profile.Check()); err != nil {
		return nil, err
	}
	state := slots.State{Slots: [2]slots.Slot{{Status: slots.Good, Release: release, Parts: [2]slots.Part{slots.NewPart(m.Firmware), slots.NewPart(m.Pack)}}}}
	slotSize := int64(cmp.Or(m.Profile.SlotMiB, defaultSlotMiB)) * mebibyte
	slot, err := slots.PlanSlot(state.Slots[0].Parts, slotSize)
	if err != nil {
		return nil, fmt.Errorf("%w; raise slot_mib in the profile", err)
	}
	root, rootSize := m.root()

	contents := [...]struct {
		size    int64
		extents []extent
	}{
		slots.Boot:           {int64(len(m.Kernel)), []extent{{0, m.Kernel}}},
		slots.Root:           {rootSize, root},
		slots.StatePartition: {mebibyte, []extent{{0, state.Encode()}}},
		slots.SlotA:          {slotSize, []extent{{0, slot.Head}, {slot.Offsets[0], m.Firmware}, {slot.Offsets[1], m.Pack}}},
		slots.SlotB:          {slotSize, nil},
		slots.Data:           {journal.Size, nil},
	}
	var all []extent
	var partitions []gpt.Partition
	at := int64(mebibyte) // what the table leaves of the first is for a boot loader
	for i, c := range contents {
		size := (c.size + mebibyte - 1) / mebibyte * mebibyte
		partitions = append(partitions, gpt.Partition{Name: slots.Names[i], Offset: at, Size: size})
		for _, e := range c.extents {
			all = append(all, extent{at + e.offset, e.data})
		}
		at += size
	}
	size := at + mebibyte
	head, tail := gpt.Encode(size, m.Profile.Name, partitions)
	return append(all, extent{0, head}, extent{size - int64(len(tail)), tail}), nil
}

func (m *Image) root() (extents []extent, size int64) {
	config := slots.Config{Board: m.Profile.Name, Key: m.Key, Watchdog: m.Profile.Watchdog, Arguments: m.Profile.arguments()}
	if m.Log {
		config.Arguments = append(config.Arguments, "--log")
	}
	files := []rootFile{{"init", m.Init}, {"alsa.conf", m.ALSA}, {slots.ConfigFile, config.Encode()}}
	var entries []erofs.File
	for _, f := range files {
		entries = append(entries, erofs.File{Name: f.name, Size: int64(len(f.content))})
	}
	for _, name := range []string{"dev", "proc", "sys", "slot", "stick"} {
		entries = append(entries, erofs.File{Name: name, Folder: true})
	}
	layout := erofs.Plan(entries)
	extents = []extent{{0, layout.Head}}
	for i, f := range files {
		extents = append(extents, extent{layout.Offsets[i], f.content})
	}
	return extents, layout.Size
}

// CheckProgram reports why a board could not run program as its init or firmware.
func CheckProgram(program []byte) error {
	f, err := elf.NewFile(bytes.NewReader(program))
	if err != nil {
		return errors.New("not a whole ELF program")
	}
	if f.Machine != elf.EM_ARM {
		return fmt.Errorf("built for %v, and a board runs 32-bit ARM; `make image` builds the right one", f.Machine)
	}
	for _, segment := range f.Progs {
		if segment.Type == elf.PT_INTERP {
			return errors.New("dynamically linked, and a board has no libraries")
		}
		if segment.Off+segment.Filesz > uint64(len(program)) {
			return errors.New("cut short")
		}
	}
	return nil
}

// CheckKernel reports why kernel is not an ARM zImage.
func CheckKernel(kernel []byte) error {
	const magicAt, magic, endAt = 0x24, 0x016f2818, 0x2c
	if len(kernel) < endAt+4 || binary.LittleEndian.Uint32(kernel[magicAt:]) != magic {
		return errors.New("not an ARM zImage")
	}
	if int64(binary.LittleEndian.Uint32(kernel[endAt:])) > int64(len(kernel)) {
		return errors.New("cut short")
	}
	return nil
}
