package slots

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"dragoman/internal/record"
)

var stateFormat = record.Format{Name: "slot state", Magic: "DRGMNSLT", Version: 1}

// ErrState means that neither copy of the state can be read.
var ErrState = errors.New("the slot state is unreadable")

// trialBoots is how often a new slot may start without a verdict. One flat
// battery should not lose an update, and a slot that hangs the board must not keep it.
const trialBoots = 2

// A Status says how far a slot can be trusted.
type Status uint8

// The statuses.
const (
	Empty  Status = iota // nothing, or part of an update
	Good                 // flashed, or passed its self-test
	Trial                // whole, and waiting for its self-test
	Failed               // did not pass it
)

func (s Status) String() string { return [...]string{"empty", "good", "on trial", "failed"}[s] }

// A Label is a name of up to 32 bytes, padded with zeros.
type Label [32]byte

// NewLabel checks that text fits a Label and prints safely; what names it in the error.
func NewLabel(what, text string) (label Label, err error) {
	unprintable := func(r rune) bool { return r <= ' ' || r > '~' }
	if text == "" || len(text) > len(label) || bytes.ContainsFunc([]byte(text), unprintable) {
		return label, fmt.Errorf("the %s %q must be 1 to %d ASCII characters with no spaces", what, text, len(label))
	}
	copy(label[:], text)
	return label, nil
}

func (l Label) String() string { return string(bytes.TrimRight(l[:], "\x00")) }

// A Part identifies a firmware or a pack.
type Part struct {
	Size   uint32
	Digest [sha256.Size]byte
}

// NewPart returns the Part of content. That of no content is the zero Part.
func NewPart(content []byte) Part {
	if len(content) == 0 {
		return Part{}
	}
	return Part{uint32(len(content)), sha256.Sum256(content)}
}

// A Slot is what the state knows about one slot.
type Slot struct {
	Status  Status
	Boots   uint8 // left, while on trial
	Release Label
	Bundle  [sha256.Size]byte // identifies the bundle that filled it; zero if it was flashed
	Parts   [2]Part           // firmware, pack
}

// State is the record that decides what boots. The active slot is always Good.
type State struct {
	Active uint8
	Slots  [2]Slot
}

// Idle returns the number of the slot that is not active.
func (s State) Idle() int { return 1 - int(s.Active) }

// Encode returns the start of a new state partition.
func (s State) Encode() []byte { return stateFormat.Append(nil, 0, s.payload()) }

func (s State) payload() []byte {
	payload, _ := binary.Append(nil, binary.LittleEndian, s)
	return payload
}

func (d *Disk) load() error {
	payload, err := d.twin.Load()
	if err != nil {
		return err
	}
	s := &d.State
	if _, err := binary.Decode(payload, binary.LittleEndian, s); err != nil || s.Active > 1 || max(s.Slots[0].Status, s.Slots[1].Status) > Failed {
		return errors.New("its content makes no sense")
	}
	return nil
}

// change makes an edit of the state durable, or leaves the state as it was.
func (d *Disk) change(edit func(s *State, idle *Slot)) error {
	next := d.State
	edit(&next, &next.Slots[next.Idle()])
	if err := d.twin.Store(next.payload()); err != nil {
		return err
	}
	if err := d.medium.Sync(); err != nil {
		return err
	}
	d.State = next
	return nil
}

// Choose returns the slot to start. A slot on trial is charged for the boot
// beforehand, and the caller ends the trial with Keep or Reject. Even with an
// error, the slot that is returned is the right one to start.
func (d *Disk) Choose() (slot int, trial bool, err error) {
	switch idle := d.State.Slots[d.State.Idle()]; {
	case idle.Status != Trial:
	case idle.Boots == 0:
		err = d.Reject()
	default:
		if err = d.change(func(_ *State, idle *Slot) { idle.Boots-- }); err == nil {
			return d.State.Idle(), true, nil
		}
	}
	return int(d.State.Active), false, err
}

// Keep makes the slot on trial the active one.
func (d *Disk) Keep() error {
	return d.change(func(s *State, idle *Slot) { idle.Status, s.Active = Good, uint8(s.Idle()) })
}

// Reject gives up the slot on trial.
func (d *Disk) Reject() error {
	return d.change(func(_ *State, idle *Slot) { idle.Status = Failed })
}
