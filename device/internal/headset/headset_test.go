package headset

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"dragoman/device/internal/conversation"
	"dragoman/internal/pcm"
)

// counter is a port that numbers its Ticks, and calls a hook before each.
type counter struct {
	blocks int
	hook   func(n int, t *conversation.Tick)
}

func (c *counter) Read(t *conversation.Tick) error {
	c.blocks++
	t.Heard[0][0], t.Missing = int16(c.blocks), false
	if c.hook != nil {
		c.hook(c.blocks, t)
	}
	return nil
}
func (c *counter) Write(*conversation.Sound) error { return nil }
func (c *counter) Overruns() int                   { return 0 }

// parrot plays to the guest whatever the wearer's microphone hears.
type parrot struct {
	firsts []int16
	sound  *conversation.Sound
	hook   func(n int)
	faults int
}

func (p *parrot) Hear(t *conversation.Tick) {
	if p.firsts = append(p.firsts, t.Heard[0][0]); p.hook != nil {
		p.hook(len(p.firsts))
	}
	p.sound = &conversation.Sound{Samples: t.Heard[0], Cue: conversation.Cue{To: 1}}
}

func (p *parrot) Speak(s *conversation.Sound) (ok bool) {
	if ok = p.sound != nil; ok {
		*s, p.sound = *p.sound, nil
	}
	return ok
}
func (p *parrot) Fault()     { p.faults++ }
func (p *parrot) Idle() bool { return true }

func TestTheWatchdogIsFedWhileEveryCardIsHeard(t *testing.T) {
	var fed bytes.Buffer
	talker := new(parrot)
	h := &Headset{Talker: talker, Watchdog: &fed, Limit: 19 * time.Second, Port: &counter{hook: func(n int, t *conversation.Tick) {
		t.Missing = n > 5*blocksInSecond && n <= 12*blocksInSecond
	}}}
	h.Alarm()
	if err := h.RunLive(context.Background()); err != nil {
		t.Fatal(err)
	}
	if fed.Len() != 20-7 || h.Heard() != 20*time.Second || talker.faults != 1 {
		t.Errorf("fed %d times in %v, of which 7 s had no card; %d fault tones", fed.Len(), h.Heard(), talker.faults)
	}
	for i, first := range talker.firsts {
		if int(first) != i+1 {
			t.Fatalf("tick %d arrived in place %d", first, i+1)
		}
	}
}

func TestAStalledStageIsNoticedAndStarvesTheWatchdog(t *testing.T) {
	hang := func(n int) {
		if n == 75 {
			<-t.Context().Done()
		}
	}
	for name, h := range map[string]*Headset{
		"a card hangs":       {Talker: new(parrot), Port: &counter{hook: func(n int, _ *conversation.Tick) { hang(n) }}},
		"a recognizer hangs": {Talker: &parrot{hook: hang}, Port: new(counter)},
		"a recognizer crashes": {Port: new(counter), Talker: &parrot{hook: func(n int) {
			if n == 75 {
				panic("index out of range")
			}
		}}},
	} {
		h.checkEvery = 100 * time.Millisecond
		fed := make(beats, 100)
		h.Watchdog = fed
		if err := h.RunLive(context.Background()); !errors.Is(err, ErrStalled) || len(fed) > 2 {
			t.Errorf("%s: error %v after %d heartbeats", name, err, len(fed))
		}
	}
}

type beats chan struct{}

func (b beats) Write(p []byte) (int, error) { b <- struct{}{}; return len(p), nil }

type recording struct {
	samples []int16
	end     error
}

func (r *recording) Read(p []int16) (int, error) {
	n := copy(p, r.samples)
	if r.samples = r.samples[n:]; n == 0 {
		return 0, r.end
	}
	return n, nil
}

func TestFilesKeepTheTimeline(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	files, err := NewFiles([2]Source{&recording{[]int16{1, 2, 3}, io.EOF}}, dir)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join((&Headset{Port: files, Talker: new(parrot)}).RunInStep(context.Background()), files.Close()); err != nil {
		t.Fatal(err)
	}
	inner, errInner := pcm.ReadFile(filepath.Join(dir, "inner.wav"))
	outer, errOuter := pcm.ReadFile(filepath.Join(dir, "outer.wav"))
	if err := errors.Join(errInner, errOuter); err != nil {
		t.Fatal(err)
	}
	if at := slices.Index(outer, 1); at != pcm.Rate+conversation.Block || outer[at+2] != 3 || len(inner) != len(outer) || slices.Max(inner) != 0 {
		t.Errorf("the sound is at sample %d of %d, and the other file has %d", at, len(outer), len(inner))
	}
}

func TestARecordingThatFailsLeavesNoFiles(t *testing.T) {
	dir, cut := t.TempDir(), errors.New("cut short")
	files, err := NewFiles([2]Source{nil, &recording{make([]int16, 999), cut}}, dir)
	if err != nil {
		t.Fatal(err)
	}
	err = (&Headset{Port: files, Talker: new(parrot)}).RunInStep(context.Background())
	files.Discard()
	if left, _ := os.ReadDir(dir); !errors.Is(err, cut) || len(left) > 0 {
		t.Errorf("error %v; left %v", err, left)
	}
}

// keyboard gives one input event at each read, after polling the button.
type keyboard struct {
	events [][3]uint16 // type, code, value
	button *Button
	seen   []bool
}

func (k *keyboard) Read(p []byte) (int, error) {
	if k.seen = append(k.seen, k.button.poll()); len(k.events) == 0 {
		return 0, io.EOF
	}
	clear(p)
	_, err := binary.Encode(p[eventTime:], binary.NativeEndian, k.events[0])
	k.events = k.events[1:]
	return eventSize, err
}

func TestButton(t *testing.T) {
	const space, enter, sync = 57, 28, 0
	b := &Button{code: space}
	k := &keyboard{button: b, events: [][3]uint16{{1, enter, 1}, {1, space, 1}, {sync, 0, 0}, {1, space, 2}, {1, enter, 0}, {1, space, 0}, {1, space, 1}}}
	b.follow(k)
	if want := []bool{false, false, true, true, true, true, false, true}; !slices.Equal(k.seen, want) || b.poll() {
		t.Errorf("the button was %v, want %v and released when its device has gone", k.seen, want)
	}
}
