package conversation

import (
	"errors"
	"io"
	"sync/atomic"

	"dragoman/device"
	"dragoman/internal/endpoint"
	"dragoman/internal/pcm"
	"dragoman/tts"
)

// The volume moves in steps of 3 dB. It cannot be turned down to nothing, since
// the way back up is by ear.
const quietest, loudest = -6, 3

// gains are the factors of the volumes, with 8 fraction bits.
var gains = [loudest - quietest + 1]int32{32, 45, 64, 91, 128, 181, 256, 362, 512, 724}

const queueSize = 8 // utterances

type utteranceKind uint8

const (
	nothing utteranceKind = iota // hushed
	tone
	phrase
	text
)

type utterance struct {
	kind   utteranceKind
	to     device.Side
	tone   tts.Tone
	phrase int
	text   []byte
	hushed atomic.Bool

	answers   bool // turn is reported when the first sample is played
	turn      Turn
	speechEnd int64
}

// A mouth plays one utterance at a time, so that the wearer is never spoken to
// while the guest is. Utterance n is queue[n%queueSize].
type mouth struct {
	queue      [queueSize]utterance
	oldest     uint // the first that has not been played to its end
	current    uint // the first that has not been synthesised to its end
	newest     uint // one past the last
	begun      bool // current has been given to its speaker
	filter     endpoint.Filter
	quietSince int64 // when the last utterance ended at the speaker
}

// reserve gives every text the room that a long turn needs.
func (c *Conversation) reserve() {
	texts := []*[]byte{&c.lastText, &c.turn.Untranslated}
	for i := range c.queue {
		u := &c.queue[i]
		texts = append(texts, &u.text, &u.turn.Heard, &u.turn.Translation, &u.turn.Untranslated)
	}
	for _, text := range texts {
		*text = make([]byte, 0, 512)
	}
}

func (c *Conversation) sound(t tts.Tone) { c.enqueue(tone, wearer).tone = t }

func (c *Conversation) sayPhrase(to device.Side, i int) { c.enqueue(phrase, to).phrase = i }

func (c *Conversation) say(words []byte) {
	u := c.enqueue(text, wearer)
	u.text = append(u.text[:0], words...)
}

// enqueue adds an utterance. When the queue is full, the fault tone takes the last place.
func (c *Conversation) enqueue(kind utteranceKind, to device.Side) *utterance {
	if c.newest-c.oldest == queueSize {
		last := &c.queue[(c.newest-1)%queueSize]
		last.kind, last.to, last.tone = tone, wearer, tts.Fault
		last.hushed.Store(false)
		c.OnFault(errBehind)
		return new(utterance)
	}
	u := &c.queue[c.newest%queueSize]
	c.newest++
	u.kind, u.to, u.answers = kind, to, false
	u.hushed.Store(false)
	return u
}

// reportAtStart holds a copy of a turn until utterance n begins, when its latency is known.
func (c *Conversation) reportAtStart(n uint, t *Turn, speechEnd int64) {
	u := &c.queue[n%queueSize]
	kept := u.turn
	u.answers, u.turn, u.speechEnd = true, *t, speechEnd
	u.turn.Heard = append(kept.Heard[:0], t.Heard...)
	u.turn.Translation = append(kept.Translation[:0], t.Translation...)
	u.turn.Untranslated = append(kept.Untranslated[:0], t.Untranslated...)
}

// hush drops the read-backs and prompts that have not been played yet.
// What the guest said is still played.
func (c *Conversation) hush() {
	for n := c.oldest; n != c.newest; n++ {
		if u := &c.queue[n%queueSize]; u.kind == phrase {
			u.kind = nothing
			u.hushed.Store(true)
			if n == c.current {
				c.speakers[u.to].Reset()
			}
		}
	}
}

// addressingGuest reports whether something is still to be played to the guest.
func (c *Conversation) addressingGuest() bool {
	for n := c.oldest; n != c.newest; n++ {
		if u := &c.queue[n%queueSize]; u.to == guest && u.kind != nothing {
			return true
		}
	}
	return false
}

// Speak fills in the next Sound, and reports whether there is one. Every Sound
// that is not Skippable must come back, in order, as the Played of a Tick.
func (c *Conversation) Speak(s *Sound) bool {
	if c.current == c.newest {
		return false
	}
	u := &c.queue[c.current%queueSize]
	voice := c.speakers[u.to]
	s.Cue = Cue{To: u.to, playing: true, first: !c.begun}
	s.hushed = &u.hushed
	if !c.begun {
		c.begun = true
		switch u.kind {
		case tone:
			voice.Tone(u.tone)
		case phrase:
			voice.SayPhrase(u.phrase, c.addressee)
		case text:
			voice.Say(u.text)
		}
	}
	n, err := voice.Read(s.Samples[:])
	clear(s.Samples[n:])
	if n < Block {
		s.last, c.begun = true, false
		c.current++
	}
	if err != nil && !errors.Is(err, io.EOF) {
		c.OnFault(err)
		if u.kind != tone {
			c.pending = none // the wearer has not heard it
			c.sound(tts.Fault)
		}
	}

	if gain := gains[c.Volume-quietest]; c.Volume != 0 {
		for i, sample := range s.Samples {
			s.Samples[i] = pcm.Clip(int32(sample) * gain >> 8)
		}
	}
	for i := 0; i < Block; i += endpoint.Frame {
		s.level = max(s.level, c.filter.Level(s.Samples[i:i+endpoint.Frame]))
	}
	return true
}

// played follows the speakers. A Tick's Sound is handed over when its Block has been heard.
func (c *Conversation) played(cue Cue) {
	heardAt := c.now + framesInBlock + c.delay
	if u := &c.queue[c.oldest%queueSize]; cue.first && u.answers {
		u.turn.LatencyMS = int(heardAt-u.speechEnd) * 1000 / second
		c.OnTurn(&u.turn)
	}
	if cue.last {
		c.oldest++
		c.quietSince = heardAt + framesInBlock
	}
}
