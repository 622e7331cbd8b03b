package forced

import (
	"math"
	"slices"

	"dragoman/tools/internal/gmm"
)

// A Visit is the probability that a frame was spoken in a state.
type Visit struct {
	Frame       int32
	Probability float32
	Stay        float32 // the probability that the next frame was too
	State
}

// Occupancy is how an utterance was spent.
type Occupancy struct {
	Visits     []Visit // in order of time, without the improbable ones
	Likelihood float64 // the logarithm
}

// A cell is a state that is within the beam at some frame.
type cell struct {
	state    int32
	forward  float64 // relative to the best of the frame
	emission float64 // on that same scale
}

// beams, in nats, are tried in turn until a path reaches the end. The last is near the range of a float64.
var beams = []float64{70, 200, 600}

const minVisit = 0.02

// Occupy runs forward-backward. It returns false if the words cannot be fitted to the frames.
func (a *Aligner) Occupy(frames []gmm.Frame, words []Word) (Occupancy, bool) {
	if len(frames) == 0 {
		return Occupancy{}, false
	}
	g := newGraph(a.model, newNetwork(a.model.Silence, [][]Word{words}, false))
	for _, beam := range beams {
		bounds, likelihood := a.forward(g, frames, beam)
		end := 0.0
		for _, c := range a.cells[bounds[len(frames)-1]:] {
			end += c.forward * g.states[c.state].final
		}
		if end > 0 {
			return Occupancy{a.backward(g, bounds, end), likelihood + math.Log(end)}, true
		}
	}
	return Occupancy{}, false
}

// forward fills a.cells; those of frame t lie between bounds t and t+1. It also
// returns the logarithm of the last frame's scale.
func (a *Aligner) forward(g *graph, frames []gmm.Frame, beam float64) (bounds []int, scale float64) {
	a.cells, bounds = a.cells[:0], make([]int, 1, len(frames)+1)
	arriving := make([]float64, len(g.states))
	var reached []int32
	spread := func(links []link, probability float64) {
		for _, l := range links {
			if arriving[l.to] == 0 {
				reached = append(reached, l.to)
			}
			arriving[l.to] += probability * l.probability
		}
	}
	spread(g.starts, 1)
	threshold := math.Exp(-beam)
	for t := range frames {
		a.scorer.Next(&frames[t])
		loudest := math.Inf(-1)
		for _, s := range reached {
			loudest = max(loudest, a.scorer.Score(int(g.states[s].senone)))
		}
		first, best := len(a.cells), 0.0
		for _, s := range reached {
			// The limit keeps one freak frame from ending every path.
			emission := math.Exp(max(a.scorer.Score(int(g.states[s].senone))-loudest, -50))
			a.cells = append(a.cells, cell{s, arriving[s] * emission, emission})
			best, arriving[s] = max(best, arriving[s]*emission), 0
		}
		reached, scale = reached[:0], scale+loudest+math.Log(best)
		kept := a.cells[:first]
		for _, c := range a.cells[first:] {
			if c.forward /= best; c.forward > threshold {
				c.emission /= best
				kept = append(kept, c)
				spread(g.states[c.state].links, c.forward)
			}
		}
		a.cells, bounds = kept, append(bounds, len(kept))
	}
	return bounds, scale
}

// backward turns the cells into visits. Its scales are those of the forward
// pass, and end is the forward probability of finishing.
func (a *Aligner) backward(g *graph, bounds []int, end float64) []Visit {
	last := len(bounds) - 2
	// onward is the backward probability of a state at the next frame, emission included.
	onward, now := make([]float64, len(g.states)), make([]float64, len(g.states))
	var visits []Visit
	for t := last; t >= 0; t-- {
		first := len(visits)
		for _, c := range a.cells[bounds[t]:bounds[t+1]] {
			s, backward := &g.states[c.state], 0.0
			if t == last {
				backward = s.final / end
			}
			for _, l := range s.links {
				backward += l.probability * onward[l.to]
			}
			now[c.state] = backward * c.emission
			p := float32(c.forward * backward)
			if p < minVisit/10 {
				continue
			}
			stay := float32(c.forward * s.links[0].probability * onward[c.state])
			if i := slices.IndexFunc(visits[first:], func(v Visit) bool { return v.State == s.State }); i >= 0 {
				visits[first+i].Probability += p
				visits[first+i].Stay += stay
			} else {
				visits = append(visits, Visit{int32(t), p, stay, s.State})
			}
		}
		if t < last {
			for _, c := range a.cells[bounds[t+1]:bounds[t+2]] {
				onward[c.state] = 0
			}
		}
		onward, now = now, onward
	}
	visits = slices.DeleteFunc(visits, func(v Visit) bool { return v.Probability < minVisit })
	slices.Reverse(visits)
	return slices.Clone(visits)
}
