package endpoint

// The timing of a turn, in frames.
const (
	// closingPause is the silence that ends a turn. Pauses inside a sentence are
	// shorter, and the answer must still start within a second.
	closingPause = 60
	// Longest is the length at which a turn is cut. From softLimit on, a
	// breath is enough to end it, so that the cut rarely falls inside a word.
	Longest   = 1500
	softLimit = 1200
	breath    = 15

	onsetVoiced = 8 // voiced frames that start a turn; a click or a knock has fewer
	onsetGap    = 6 // a longer silence among them starts the count again
)

// An Event is what a frame did to the turn.
type Event int

// The events.
const (
	None Event = iota
	Start
	End
)

// A Detector groups frames into turns. The zero value is ready for use. Its
// fields describe the open turn, and after End the one that has just ended.
type Detector struct {
	Open   bool
	Length int // frames since the first voiced one, inclusive
	Voiced int // how many of those were voiced
	Quiet  int // frames since the last voiced one

	ended bool
}

// Step takes the verdict on the next frame.
func (d *Detector) Step(voiced bool) Event {
	if d.ended || !d.Open && d.Quiet > onsetGap {
		*d = Detector{}
	}
	if !voiced && d.Voiced == 0 {
		return None
	}
	d.Length++
	d.Quiet++
	if voiced {
		d.Voiced++
		d.Quiet = 0
	}
	switch {
	case !d.Open && d.Voiced >= onsetVoiced:
		d.Open = true
		return Start
	case d.Open && (d.Quiet >= closingPause || d.Length >= softLimit && d.Quiet >= breath || d.Length >= Longest):
		d.Open, d.ended = false, true
		return End
	}
	return None
}
