// Package soundcard is the headset's port to one or two sound cards, through
// PortAudio. Whatever the cards' rates, channels and clocks, it gives and takes
// blocks of 16 kHz mono in step, and it waits for a card that has gone away.
package soundcard

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"dragoman/device/internal/conversation"
	"dragoman/internal/pcm"
)

const (
	block     = conversation.Block
	blockTime = block * time.Second / pcm.Rate

	// Delay is how long a Sound takes from Write to the card's output.
	Delay = queuedBlocks * blockTime

	// retryBlocks is how long what is left of the cards plays on, between searches for the rest.
	retryBlocks = int(2 * time.Second / blockTime)
)

// A Device is a sound card, or one of the sound system's names for it.
type Device struct {
	Index           int
	Name            string
	Inputs, Outputs int // channels
	Rate            int // its preferred one
	DefaultInput    bool
	DefaultOutput   bool
}

// A system is PortAudio. It sees the cards that were there when it was started.
type system interface {
	start() ([]Device, error)
	open(d Device, input bool, rate, channels int) (stream, error)
	stop()
}

// List returns the devices of this machine.
func List() ([]Device, error) {
	devices, err := native.start()
	if err == nil {
		native.stop()
	}
	return devices, err
}

// Names choose the devices, by side. Each is a device's number, its name, or a
// part of its name that no other has; "" is the system's default.
type Names struct {
	Sides                 int // 1 or 2
	Microphones, Speakers [2]string
}

// Cards are the open devices.
type Cards struct {
	system system
	names  Names
	notify func(error) // told when a card goes, and nil when all are back
	sleep  func(time.Duration)

	started     bool
	microphones [2]*microphone
	speakers    [2]*speaker
	trouble     error // why a card is missing
	blocks      int   // since the cards were opened
	overruns    int
}

// Open opens the cards. Unless wait is set, one that is not there is an error.
func Open(names Names, wait bool, notify func(error)) (*Cards, error) {
	return open(native, names, wait, notify, time.Sleep)
}

func open(s system, names Names, wait bool, notify func(error), sleep func(time.Duration)) (*Cards, error) {
	c := &Cards{system: s, names: names, notify: notify, sleep: sleep}
	if c.connect(); c.trouble != nil {
		if !wait || errors.Is(c.trouble, errNoPortAudio) {
			c.disconnect()
			return nil, c.trouble
		}
		notify(c.trouble)
	}
	return c, nil
}

var errNoPortAudio = errors.New("this build has no live audio; install PortAudio (portaudio19-dev) and run `make build`")

// connect opens what it can, and leaves the first failure in c.trouble.
func (c *Cards) connect() {
	devices, err := c.system.start()
	c.started, c.trouble, c.blocks = err == nil, err, 0
	if err != nil {
		return
	}
	try := func(name string, input bool) *line {
		d, err := find(devices, name, input)
		var l *line
		if err == nil {
			l, err = openLine(c.system, d, input)
		}
		if c.trouble == nil {
			c.trouble = err
		}
		return l
	}
	for side := range c.names.Sides {
		if l := try(c.names.Microphones[side], true); l != nil {
			c.microphones[side] = newMicrophone(l)
		}
		if l := try(c.names.Speakers[side], false); l != nil {
			c.speakers[side] = newSpeaker(l)
		}
	}
	// Opening is slow and starting is quick, so this keeps the microphones in step.
	for _, m := range c.microphones {
		if m != nil {
			c.check(m.line, m.start())
		}
	}
	for _, s := range c.speakers {
		if s != nil {
			c.check(s.line, s.start())
		}
	}
}

func find(devices []Device, name string, input bool) (Device, error) {
	kind := "speaker"
	if input {
		kind = "microphone"
	}
	var matches []Device
	for _, d := range devices {
		usable, isDefault := d.Outputs > 0, d.DefaultOutput
		if input {
			usable, isDefault = d.Inputs > 0, d.DefaultInput
		}
		switch _, errNumber := strconv.Atoi(name); {
		case !usable:
		case name == d.Name || name == strconv.Itoa(d.Index) || name == "" && isDefault:
			return d, nil
		case name != "" && errNumber != nil && strings.Contains(strings.ToLower(d.Name), strings.ToLower(name)):
			matches = append(matches, d)
		}
	}
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return Device{}, fmt.Errorf("%q could be the %s %q or %q; give more of its name", name, kind, matches[0].Name, matches[1].Name)
	case name == "":
		return Device{}, fmt.Errorf("there is no default %s; the `devices` command lists what there is", kind)
	}
	return Device{}, fmt.Errorf("there is no %s called %q, or it is in use; the `devices` command lists what there is", kind, name)
}

func (c *Cards) disconnect() {
	for side := range c.microphones {
		if m := c.microphones[side]; m != nil {
			m.close()
		}
		if s := c.speakers[side]; s != nil {
			s.close()
		}
	}
	c.microphones, c.speakers = [2]*microphone{}, [2]*speaker{}
	if c.started {
		c.system.stop()
	}
}

// check counts an overrun, and gives up a line after any other error.
func (c *Cards) check(l *line, err error) {
	switch {
	case err == nil:
	case errors.Is(err, errOverrun):
		c.overruns++
	default:
		l.dead = true
		if c.trouble == nil {
			c.trouble, c.blocks = fmt.Errorf("%s: %w", l.name, err), 0
			c.notify(c.trouble)
		}
	}
}

// Read waits for the next block of every microphone, and fills in that part of a Tick.
func (c *Cards) Read(t *conversation.Tick) error {
	if c.trouble != nil && c.blocks >= retryBlocks {
		// PortAudio finds a card again only by starting afresh.
		c.disconnect()
		if c.connect(); c.trouble == nil {
			c.notify(nil)
		}
	}
	c.blocks++
	before, paced := c.overruns, false
	for side, m := range c.microphones {
		if m == nil || m.dead {
			clear(t.Heard[side][:])
			continue
		}
		c.check(m.line, m.read(t.Heard[side][:]))
		paced = paced || !m.dead
		if s := c.speakers[side]; m.dead && s != nil && s.name == m.name {
			s.dead = true // finding that out again would starve the other card in the middle of the fault tone
		}
	}
	if !paced {
		c.sleep(blockTime)
	}
	if c.trouble == nil && c.blocks%driftBlocks == 0 {
		c.correctDrift()
	}
	t.Gap, t.Missing = c.overruns != before, c.trouble != nil
	return nil
}

// Write plays a Sound, or silence if that is nil. The speakers are never left
// without samples, so an amplifier that is slow to wake does not go to sleep.
func (c *Cards) Write(sound *conversation.Sound) error {
	to := -1
	if sound != nil {
		// With one card everything plays on it. Without the wearer's, the fault tone must still be heard.
		to = min(int(sound.To), c.names.Sides-1)
		if inner := c.speakers[0]; inner == nil || inner.dead {
			to = 1
		}
	}
	for side, s := range c.speakers {
		if s == nil || s.dead {
			continue
		}
		samples := silence[:]
		if side == to && (c.trouble == nil || sound.To == 0) {
			samples = sound.Samples[:]
		}
		c.check(s.line, s.write(samples))
	}
	return nil
}

// Overruns returns how often a microphone or a speaker was served too late.
func (c *Cards) Overruns() int { return c.overruns }

// Close plays what is queued, which PortAudio would drop, and closes the cards.
func (c *Cards) Close() error {
	for range bufferBlocks + queuedBlocks {
		_ = c.Write(nil)
	}
	c.disconnect()
	return nil
}
