package conversation

import (
	"dragoman/device"
	"dragoman/internal/endpoint"
	"dragoman/microtrans"
	"dragoman/tts"
)

const none = -1 // no phrase

const (
	// cancelWindow is the silence after a read-back in which the wearer can still stop the phrase.
	cancelWindow = 1 * second
	// A phrase waits this much longer for a guest who is talking, and then talks over them.
	courtesy = 3 * second
	// A phrase that could not be played for this long is no longer what the wearer means.
	stale = 30 * second
	// For this long after an exchange, somebody is taken to be talking to the wearer.
	engagement = 20 * second

	// A refused sound is answered only if it was this long and this far above the
	// noise. Outside an exchange it takes a longer and nearer voice.
	shortestWords, shortestApproach = 15, 35
	faintestWords, faintestApproach = 12 * endpoint.DB, 25 * endpoint.DB
)

// dialogue is the state that lasts from turn to turn.
type dialogue struct {
	pending      int // a phrase that is being read back, and that the guest has not yet heard
	pendingSince int64
	addressee    device.Addressee
	paused       bool

	expects      string // the kind of reply that the last phrase invited
	engagedUntil int64
	mayAsk       bool // the guest has not been asked to repeat since the last exchange

	// What "repeat" plays: lastText to the wearer, or else lastPhrase to the guest.
	repeatable bool
	lastPhrase int
	lastText   []byte

	turn Turn // the one being answered
}

// answer acts on a turn that has ended at a side's ear.
func (c *Conversation) answer(side device.Side, s *speech, floor endpoint.Level) {
	r := c.translators[side].End()
	if c.guessing() {
		// The phrasebook refuses far more surely than free recognition does, and is read back.
		if phrase := c.translators[wearer].End(); phrase.Accepted || c.pending != none {
			side, r = wearer, phrase
		}
	}
	if s.voiced == 0 {
		return // the button was tapped, or it was not this side after all
	}
	phrase := c.phrase(r.Phrase)
	// Stopping is safe whoever asked for it, so "cancel" is obeyed over playback too.
	accepted := r.Accepted && (s.human && s.whole() || phrase.Command && phrase.ID == "cancel")
	if c.paused && (!accepted || !phrase.Command || phrase.ID != "resume") {
		return
	}
	c.describe(side, r, accepted)

	first := c.newest
	switch {
	case !accepted:
		c.refuse(side, s, r, floor)
	case side == guest:
		c.engage("")
		c.repeatable, c.lastText = true, append(c.lastText[:0], r.Translation...)
		c.say(r.Translation)
	case phrase.Command:
		c.turn.Command = phrase.ID
		c.obey(phrase.ID, r.Phrase)
	default:
		if c.pending != none {
			// Saying it again is how people correct a read-back.
			c.cancel()
		}
		c.pending, c.pendingSince = r.Phrase, c.now
		c.sayPhrase(wearer, r.Phrase)
	}
	if c.newest != first {
		c.reportAtStart(first, &c.turn, s.end)
	} else if s.human {
		c.OnTurn(&c.turn)
	}
}

func (c *Conversation) describe(side device.Side, r *device.Result, accepted bool) {
	c.turn = Turn{Side: side, Heard: r.Heard, Confidence: r.Confidence, Accepted: accepted, Untranslated: c.turn.Untranslated[:0]}
	if !accepted {
		return
	}
	c.turn.Translation = r.Translation
	for _, segment := range r.Segments {
		if segment.Kind == microtrans.Gap {
			if len(c.turn.Untranslated) > 0 {
				c.turn.Untranslated = append(c.turn.Untranslated, ' ')
			}
			c.turn.Untranslated = append(c.turn.Untranslated, segment.Source...)
		}
	}
}

// engage notes an exchange with the guest.
func (c *Conversation) engage(expects string) {
	c.expects, c.engagedUntil, c.mayAsk = expects, c.now+engagement, true
}

func (c *Conversation) refuse(side device.Side, s *speech, r *device.Result, floor endpoint.Level) {
	height := s.peak - floor
	words := s.voiced >= shortestWords && height >= faintestWords && (s.human || r.Accepted)
	if side == wearer {
		// A protest at a read-back must stop the phrase even if it is not the word "cancel".
		if c.pending != none {
			c.cancel()
			words = true
		}
		if words {
			c.sound(tts.NotUnderstood)
		}
		return
	}
	engaged := s.start < c.engagedUntil
	approached := s.voiced >= shortestApproach && height >= faintestApproach && len(r.Heard) > 0
	if !words || !engaged && (!approached || !c.mayAsk && !c.guessing()) {
		return
	}
	c.sound(tts.NotUnderstood)
	// With one microphone and no exchange under way, it was more likely the wearer.
	if c.mayAsk && s.human && c.pending == none && !c.ears[wearer].open && c.pleaseRepeat != none && (engaged || !c.guessing()) {
		c.mayAsk, c.engagedUntil = false, c.now+engagement
		if !engaged {
			c.expects = ""
		}
		c.sayPhrase(guest, c.pleaseRepeat)
	}
}

// obey carries out a spoken command, and acknowledges it with the pack's reply.
func (c *Conversation) obey(command string, reply int) {
	switch command {
	case "cancel":
		c.cancel()
	case "repeat":
		c.repeat(reply)
		return
	case "louder":
		c.setVolume(c.Volume + 1)
	case "quieter":
		c.setVolume(c.Volume - 1)
	case "pause":
		c.cancel()
		c.paused = true
	case "resume":
		c.paused = false
	case "man":
		c.addressee = device.Man
	case "woman":
		c.addressee = device.Woman
	}
	c.translators[wearer].Address(c.addressee)
	c.sayPhrase(wearer, reply)
}

func (c *Conversation) cancel() {
	c.pending = none
	c.hush()
}

func (c *Conversation) repeat(reply int) {
	switch {
	case c.pending != none:
		c.sayPhrase(wearer, c.pending)
	case !c.repeatable:
		c.sound(tts.NotUnderstood)
	case len(c.lastText) > 0:
		c.say(c.lastText)
	default:
		c.sayPhrase(wearer, reply)
		c.tellGuest(c.lastPhrase)
	}
}

func (c *Conversation) setVolume(volume int) {
	if volume >= quietest && volume <= loudest {
		c.Volume = volume
		c.OnVolume(volume)
	}
}

// release plays the pending phrase to the guest once the wearer has let it stand.
func (c *Conversation) release() {
	if c.pending == none {
		return
	}
	if c.now-c.pendingSince > stale {
		c.pending = none
		c.sound(tts.NotUnderstood)
		return
	}
	waited := c.now - c.quietSince - cancelWindow
	if c.oldest != c.newest || waited < 0 || c.ears[wearer].stirring() ||
		c.ears[guest].stirring() && (c.guessing() || waited < courtesy) {
		return
	}
	c.tellGuest(c.pending)
	c.pending = none
}

// stirring reports whether a turn is open, or may be about to open.
func (e *ear) stirring() bool { return e.open || e.detector.Voiced > 0 }

func (c *Conversation) tellGuest(phrase int) {
	c.engage(c.phrase(phrase).Expects)
	c.repeatable, c.lastPhrase, c.lastText = true, phrase, c.lastText[:0]
	c.sayPhrase(guest, phrase)
}
