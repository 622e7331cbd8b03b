package asr

import "dragoman/internal/asrfile"

// horizon is how many frames the filler model has heard, from the one that the search is at.
const horizon = 4

// lookahead tells how badly each phone would fit if it began now, from the
// filler's costs for the next few frames. Most paths that enter a phone die
// within those frames; the search saves their work by not entering it.
type lookahead struct {
	// sums[t%horizon] gathers each phone's cost if it begins at frame t.
	sums      [horizon][asrfile.MaxPhones]cost
	penalties [asrfile.MaxPhones]cost
}

// hear takes the senone costs of a frame.
func (l *lookahead) hear(f *asrfile.File, frame uint, costs []cost) {
	now, second := &l.sums[frame%horizon], &l.sums[(frame-1)%horizon]
	third, fourth := &l.sums[(frame-2)%horizon], &l.sums[(frame-3)%horizon]
	costs = costs[:3*f.Phones]
	for phone := 0; len(costs) >= 3; phone, costs = (phone+1)%asrfile.MaxPhones, costs[3:] {
		early := min(costs[0], costs[1])
		anywhere := min(early, costs[2])
		now[phone] = costs[0]
		second[phone] += early
		third[phone] += anywhere
		fourth[phone] += anywhere
	}
}

// turnTo sets the penalties for phones that begin at a frame.
func (l *lookahead) turnTo(f *asrfile.File, frame uint) {
	sums, best := l.sums[frame%horizon][:f.Phones], dead
	for _, sum := range sums {
		best = min(best, sum)
	}
	penalties := l.penalties[:len(sums)]
	for phone, sum := range sums {
		penalties[phone] = (sum - best) * f.Search.Foresight >> 8
	}
}
