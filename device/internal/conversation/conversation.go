// Package conversation decides who is speaking, what they said and who hears what.
//
// It has no clock, thread or device of its own. Its caller gives it a Tick for
// each 20 ms that the microphones heard, and takes a Sound whenever there is
// room to play one. Each Tick says which Sound was played meanwhile, so the
// conversation knows its own voice however far behind it runs.
//
//	Tick -> ears (listen.go, echo.go) -> translators -> answer.go -> queue (speak.go) -> Sound
package conversation

import (
	"errors"
	"sync/atomic"

	"dragoman/device"
	"dragoman/internal/endpoint"
	"dragoman/tts"
)

const (
	framesInBlock = 2
	// Block is the number of samples in a Tick and in a Sound.
	Block = framesInBlock * endpoint.Frame

	// Times are counted in frames of 10 ms.
	second = 100

	wearer, guest = device.Wearer, device.Guest
)

// A Tick is what happened during one Block.
type Tick struct {
	Heard   [2][Block]int16 // by side; with one card, only the wearer's
	Played  Cue
	Button  bool // held down, or tapped since the last Tick
	Gap     bool // the microphones lost sound just before this
	Missing bool // a card is not there
}

// A Sound is a Block for one pair of speakers.
type Sound struct {
	Samples [Block]int16
	Cue
	hushed *atomic.Bool // set if its utterance is cancelled while it waits to be played
}

// Skippable reports whether a Sound is no longer wanted, and need not come back
// in a Tick either. Like Settle, it may be called from any goroutine.
func (s *Sound) Skippable() bool { return s.hushed != nil && s.hushed.Load() && !s.first && !s.last }

// Settle silences a Sound that is no longer wanted. Call it just before playing one.
func (s *Sound) Settle() {
	if s.hushed != nil && s.hushed.Load() {
		s.Samples, s.level = [Block]int16{}, 0
	}
}

// A Cue describes a Sound. The zero Cue is silence.
type Cue struct {
	To          device.Side
	level       endpoint.Level
	first, last bool // of an utterance
	playing     bool
}

// Continues reports whether the next Sound belongs to the same utterance.
func (c Cue) Continues() bool { return c.playing && !c.last }

// A Turn is one thing that somebody said. It is valid during the call that reports it.
type Turn struct {
	Side               device.Side
	Heard, Translation []byte
	Untranslated       []byte // the words that had no rule, between spaces
	Command            string // if it was one
	Confidence         int
	Accepted           bool
	LatencyMS          int // from the end of the speech to the first sample of the answer; 0 if there is none
}

// Settings describe the headset around a conversation.
type Settings struct {
	OneCard    bool
	PushToTalk bool
	BalanceDB  int // how much more sensitive the wearer's microphone is than the guest's
	DelayMS    int // from handing over a Sound until it is heard
	Volume     int
	Restarted  bool // after a fault, which the wearer is told of

	OnTurn   func(*Turn)
	OnVolume func(volume int)
	OnFault  func(error)
}

type translator interface {
	Begin()
	Expect(kind string)
	Write(samples []int16)
	End() *device.Result
	Address(device.Addressee)
}

type speaker interface {
	Say(text []byte)
	SayPhrase(i int, to device.Addressee)
	Tone(tts.Tone)
	Read(samples []int16) (int, error)
	Reset()
}

// engines are the parts of a pack that a conversation uses.
type engines struct {
	translators  [2]translator // by who speaks
	speakers     [2]speaker    // by who listens
	phrase       func(i int) device.Phrase
	pleaseRepeat int // a phrase, or -1
}

// A Conversation is not safe for concurrent use. A turn of usual length allocates nothing.
type Conversation struct {
	Settings
	engines
	now   int64 // frames heard
	delay int64 // DelayMS in frames

	ears    [2]ear
	echo    echo
	button  bool
	missing int64 // frames for which a card has been away

	dialogue
	mouth
}

// New returns a conversation that starts with the ready tone.
func New(pack *device.Pack, s Settings) (*Conversation, error) {
	e := engines{phrase: pack.Phrase, pleaseRepeat: pack.Prompt("please_repeat")}
	for _, side := range []device.Side{wearer, guest} {
		t, errTranslator := pack.NewTranslator(side)
		voice, errSpeaker := pack.NewSpeaker(side)
		if errTranslator != nil {
			return nil, errTranslator
		} else if errSpeaker != nil {
			return nil, errSpeaker
		}
		t.Reset()
		e.translators[side], e.speakers[side] = t, voice
	}
	return newConversation(e, s), nil
}

func newConversation(e engines, s Settings) *Conversation {
	c := &Conversation{Settings: s, engines: e, delay: int64(s.DelayMS) * second / 1000}
	c.Volume = min(max(s.Volume, quietest), loudest)
	c.echo.init(int(c.delay))
	c.pending, c.mayAsk = none, true
	c.reserve()
	if s.Restarted {
		c.Fault()
	}
	c.sound(tts.Ready)
	return c
}

// faultReminder is how often the fault tone sounds while a card is away.
const faultReminder = 10 * second

// Hear takes the next Tick.
func (c *Conversation) Hear(t *Tick) {
	c.played(t.Played)
	if t.Missing {
		if c.missing == 0 {
			c.abandon()
		}
		if c.missing%faultReminder == 0 {
			c.sound(tts.Fault)
		}
		c.missing += framesInBlock
		c.now += framesInBlock
		return
	}
	if c.missing > 0 {
		c.missing = 0
		c.echo.init(int(c.delay)) // it may be another card, somewhere else
		c.sound(tts.Ready)
	}
	c.echo.play(t.Played, c.OneCard)
	var ambient endpoint.Level
	for i := 0; i < Block; i += endpoint.Frame {
		c.listen(t, i)
		ambient = max(ambient, c.ears[guest].meter.Level)
		c.now++
	}
	if c.ears[guest].stirring() {
		c.echo.compare(ambient)
	}
	c.release()
}

// abandon forgets whatever was under way.
func (c *Conversation) abandon() {
	c.ears = [2]ear{}
	c.pending = none
	c.hush()
}

// Fault sounds the fault tone.
func (c *Conversation) Fault() { c.sound(tts.Fault) }

// Idle reports whether nobody is speaking and nothing is waiting to be said.
func (c *Conversation) Idle() bool {
	return !c.ears[wearer].open && !c.ears[guest].open && c.pending == none && c.oldest == c.newest
}

var errBehind = errors.New("people speak faster than their translations can be played; one is lost")
