package soundcard

const (
	// Every driftBlocks a microphone may slip by a 320th of that, which is 0.3%: thirty
	// times what two crystals differ by.
	driftBlocks = 10
	slip        = block * driftBlocks / 320
)

// correctDrift keeps the cards' clocks from walking apart. The slowest
// microphone sets the pace. Left alone, the other would fill up and overrun
// within the hour, and a speaker would run dry or lag ever more.
func (c *Cards) correctDrift() {
	var waiting [2]int // in blocks
	late := bufferBlocks
	for side, m := range c.microphones[:c.names.Sides] {
		waiting[side] = m.available() / m.blockFrames()
		late = min(late, waiting[side])
	}
	for side, m := range c.microphones[:c.names.Sides] {
		if waiting[side] > late+1 {
			c.check(m.line, m.transfer(m.frames[:slip*m.blockFrames()/block*m.channels]))
		}
	}
	for _, s := range c.speakers[:c.names.Sides] {
		if !s.primed {
			continue
		}
		// Just before a write the queue is as it was primed, less what the microphones are read late by.
		switch short := (s.available()-s.room)/s.blockFrames() - late; {
		case short > 1 && s.quiet, short > 2: // a gap in a word is better than running dry
			c.check(s.line, s.put(silence[:]))
		case short < 0:
			s.skip = true
		}
	}
}
