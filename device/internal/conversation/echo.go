package conversation

import (
	"dragoman/device"
	"dragoman/internal/endpoint"
)

const (
	// echoTail is how long after a sound has left the speaker it may still arrive, in frames.
	echoTail = 30
	maxEcho  = 64 // Blocks remembered, for an output that lags by up to a second

	audible    = 20 * endpoint.DB // softer playback is a pause
	unmeasured = 40 * endpoint.DB // a coupling that hides every voice, until the real one is known
	echoMargin = 9 * endpoint.DB  // by which a voice must top the echo to be heard over it
)

// echo predicts how loudly each pair of speakers reaches each microphone. It
// cancels nothing: the board has no instructions to spare for that.
type echo struct {
	levels [2][maxEcho]endpoint.Level // lately played by each pair of speakers
	at     int
	window int // Blocks that an echo can lag by

	loud   [2]endpoint.Level // the highest of levels
	peak   [2]endpoint.Level // of the current burst of playback
	landed [2]endpoint.Level // of that part of the burst whose echo must have come by now
	paths  [2][2]path        // by speaker and microphone

	overlap overlap // of the guest's latest turn with what the wearer hears
}

// A path is the way from one pair of speakers to one microphone.
type path struct {
	coupling endpoint.Level // the echo's level less the playback's

	// During the current burst of playback:
	peak     endpoint.Level // at the microphone
	stoodOut bool           // something was above the noise
}

func (e *echo) init(delay int) {
	*e = echo{window: min(maxEcho, (delay+echoTail)/framesInBlock)}
	for i := range 4 {
		e.paths[i/2][i%2].coupling = unmeasured
	}
}

// play notes what went to the speakers during a Tick. One card's speaker counts as the outer pair.
func (e *echo) play(cue Cue, oneCard bool) {
	if oneCard {
		cue.To = guest
	}
	if e.at++; e.at == e.window {
		e.at = 0
	}
	for from := range e.levels {
		levels := e.levels[from][:e.window]
		e.landed[from] = max(e.landed[from], levels[e.at])
		levels[e.at] = 0
		if device.Side(from) == cue.To && cue.level >= audible {
			levels[e.at] = cue.level
			e.peak[from] = max(e.peak[from], cue.level)
		}
		if e.peak[from] == 0 {
			continue
		}
		e.loud[from] = 0
		for _, level := range levels {
			e.loud[from] = max(e.loud[from], level)
		}
		e.learn(device.Side(from))
	}
}

// learn lowers a coupling as soon as the microphone shows it to be too high, and
// sets it afresh when a burst has died away.
func (e *echo) learn(from device.Side) {
	ended := e.loud[from] == 0
	for mic := range e.paths[from] {
		p := &e.paths[from][mic]
		measured := p.peak - e.landed[from]
		if !p.stoodOut {
			measured -= echoMargin // it is somewhere under the noise
		}
		switch {
		case !ended:
			if e.landed[from] > 0 {
				p.coupling = min(p.coupling, measured)
			}
		case from == wearer && device.Side(mic) == guest && e.overlap.provesVoice() && p.peak <= e.overlap.peak:
			*p = path{coupling: p.coupling}
		default:
			*p = path{coupling: measured}
		}
	}
	if ended {
		e.peak[from], e.landed[from] = 0, 0
	}
}

// expected returns the level of echo that a microphone may hold now, and whether there can be any.
func (e *echo) expected(mic device.Side) (level endpoint.Level, playing bool) {
	for from, loud := range e.loud {
		if loud > 0 {
			level, playing = max(level, loud+e.paths[from][mic].coupling), true
		}
	}
	return level, playing
}

// observe notes what a microphone held during playback.
func (e *echo) observe(mic device.Side, level endpoint.Level, stoodOut bool) {
	for from, loud := range e.loud {
		if p := &e.paths[from][mic]; loud > 0 {
			p.peak, p.stoodOut = max(p.peak, level), p.stoodOut || stoodOut
		}
	}
}
