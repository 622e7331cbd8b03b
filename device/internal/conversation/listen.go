package conversation

import (
	"dragoman/device"
	"dragoman/internal/endpoint"
	"dragoman/tts"
)

const (
	// The recognizer gets a turn from lead frames before its first voiced one to
	// trail frames after its last. The rest of the closing pause is its time to catch up.
	lead  = 25
	trail = 40
	// remembered covers lead and the slowest onset that the detector accepts.
	remembered = 96

	// A close microphone hears its wearer at least this much louder than the
	// ambient one does. The guest is about as far from both.
	closeness = 6 * endpoint.DB
	// The microphones are compared by peaks that fall this much a frame, since
	// the cards are not in step and rooms ring.
	holdDecay = endpoint.DB / 2

	// A turn may have lost words if, within edge frames before it or at the end
	// of its pause, other sound came within hiding of its peak.
	edge   = 15
	hiding = 12 * endpoint.DB
)

// An ear follows one microphone.
type ear struct {
	meter    endpoint.Meter
	detector endpoint.Detector
	hold     endpoint.Level
	history  [remembered][endpoint.Frame]int16 // frame n is at n%remembered
	masks    [remembered]endpoint.Level        // of each frame that stood out but was not this side's
	echoEnd  int64                             // the frame after the last that was taken for echo

	open bool // the translator has been begun
	speech
}

// speech is what an ear knows of its turn, from the first voiced frame on.
type speech struct {
	start, end int64 // the first voiced frame, and the one after the last
	fed        int64 // the next frame for the translator
	voiced     int
	peak       endpoint.Level
	ambient    endpoint.Level // the peak at the guest's microphone meanwhile
	mask       endpoint.Level // the loudest other sound at its edges
	human      bool           // some of it cannot have been playback
	prompted   bool           // some of it came while the outer speakers played
	broken     bool           // the microphone lost some of it
}

// whole reports whether all of the turn was heard.
func (s *speech) whole() bool { return !s.broken && s.mask < s.peak-hiding }

// listen takes the frame that starts at an offset in a Tick.
func (c *Conversation) listen(t *Tick, offset int) {
	var stoodOut [2]bool
	for side := range c.ears {
		e, mic := &c.ears[side], side
		if c.OneCard {
			mic = int(wearer)
		}
		frame := e.history[c.now%remembered][:]
		copy(frame, t.Heard[mic][offset:])
		stoodOut[side] = e.meter.Hear(frame)
		e.hold = max(e.hold-holdDecay, e.meter.Level)
	}
	wearers := t.Button
	if !c.OneCard && !wearers {
		wearers = c.closer(c.ears[wearer].hold, c.ears[guest].hold)
	}

	for _, side := range [...]device.Side{wearer, guest} {
		e := &c.ears[side]
		voiced := c.judge(side, stoodOut[side], wearers == (side == wearer))
		var event endpoint.Event
		if side == wearer && c.PushToTalk {
			event = c.press(t.Button)
		} else {
			event = e.detector.Step(voiced)
			if voiced && e.detector.Voiced == 1 {
				e.speech = speech{start: c.now}
				if side == guest {
					c.echo.overlap = overlap{}
				}
			}
		}
		c.follow(side, event, voiced, t.Gap)
	}
}

// closer reports whether a sound with these levels at the two microphones is the wearer's voice.
func (c *Conversation) closer(near, ambient endpoint.Level) bool {
	return near-endpoint.Level(c.BalanceDB)*endpoint.DB >= ambient+closeness
}

// judge reports whether the newest frame at a side's microphone is that side's voice.
func (c *Conversation) judge(side device.Side, stoodOut, theirs bool) bool {
	e := &c.ears[side]
	expected, playing := c.echo.expected(side)
	echoed := playing && e.meter.Level < expected+echoMargin
	voiced := stoodOut && theirs && !echoed
	c.echo.observe(side, e.meter.Level, stoodOut)

	mask := &e.masks[c.now%remembered]
	*mask = 0
	if stoodOut && !voiced {
		if echoed {
			e.echoEnd = c.now + 1
		}
		// The wearer loses frames to ambient noise as a matter of course, and has the read-back.
		if echoed || side == guest {
			*mask = e.meter.Level
		}
		if !e.open {
			e.meter.Forget()
		}
	}
	return voiced
}

// press turns the button into the events of the wearer's turn.
func (c *Conversation) press(down bool) endpoint.Event {
	e := &c.ears[wearer]
	pressed := down && !c.button
	c.button = down
	switch {
	case pressed:
		e.speech = speech{start: c.now, end: c.now}
		if c.pending != none || c.addressingGuest() {
			c.cancel()
			c.sound(tts.NotUnderstood)
		}
		return endpoint.Start
	case e.open && (!down || c.now-e.start >= endpoint.Longest):
		return endpoint.End
	}
	return endpoint.None
}

// follow passes a side's turn to its translator as it is spoken.
func (c *Conversation) follow(side device.Side, event endpoint.Event, voiced, gap bool) {
	e := &c.ears[side]
	held := side == wearer && c.PushToTalk
	if voiced {
		e.voiced++
		e.end, e.peak = c.now+1, max(e.peak, e.meter.Level)
		_, playing := c.echo.expected(side)
		e.human = e.human || !playing
		e.prompted = e.prompted || c.echo.loud[guest] > 0
	}
	e.broken = e.broken || gap
	if c.now < e.end+edge {
		e.ambient = max(e.ambient, c.ears[guest].meter.Level)
	}
	if event == endpoint.Start {
		e.open = true
		e.fed = max(0, e.start-lead, min(e.echoEnd, e.start), c.now-remembered+1)
		for n := max(0, e.start-edge); n < e.start && !held; n++ {
			e.mask = max(e.mask, e.masks[n%remembered])
		}
		for _, t := range c.translatorsOf(side) {
			t.Begin()
		}
		if side == guest && c.now < c.engagedUntil {
			c.translators[guest].Expect(c.expects)
		}
	}
	if !e.open {
		return
	}
	for ; e.fed <= c.now && (held || e.fed < e.end+trail); e.fed++ {
		for _, t := range c.translatorsOf(side) {
			t.Write(e.history[e.fed%remembered][:])
		}
	}
	if event == endpoint.End {
		for n := e.fed; n <= c.now; n++ {
			e.mask = max(e.mask, e.masks[n%remembered])
		}
		e.open = false
		e.human = e.human || side == guest && !e.prompted && c.echo.overlap.provesVoice()
		// When the guest's card lags, their first syllable seems for a moment to be the wearer's.
		if side == wearer && !held && e.voiced < edge && !c.closer(e.peak, e.ambient) {
			e.voiced = 0
		}
		c.answer(side, &e.speech, e.meter.Floor)
	}
}

// guessing reports whether only the language can tell who speaks.
func (c *Conversation) guessing() bool { return c.OneCard && !c.PushToTalk }

// translatorsOf returns the translators that hear a side's ear.
func (c *Conversation) translatorsOf(side device.Side) []translator {
	if c.guessing() {
		return c.translators[:]
	}
	return c.translators[side : side+1]
}
