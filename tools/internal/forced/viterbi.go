package forced

import (
	"context"
	"math"
	"slices"

	"dragoman/tools/internal/gmm"
)

// A span is a stretch of frames spent in one word, pause or aside.
type span struct {
	word       int32
	start, end int
	// shortfall is how much less likely, in nats, the frames are here than each in the state that suits it best.
	shortfall float64
}

// A trace is the last change of word on a path. Paths share their older traces.
type trace struct {
	word     int32
	start    int
	score    float64 // of the path before start
	previous *trace
}

type token struct {
	state int32
	score float64 // minus the shortfall so far
	trace *trace
}

const (
	viterbiBeam = 400  // wide, since a misread line must not lose the place
	maxTokens   = 3000 // the beam narrows while there are more
	// asideShortfall is what a frame of an aside costs: more than the right words do, and less than wrong ones.
	asideShortfall = 5.0
)

// bestPath returns the spans of the likeliest path, or nil if none reaches the end.
func (a *Aligner) bestPath(ctx context.Context, g *graph, frames []gmm.Frame, step func()) ([]span, error) {
	var tokens, arriving []token
	slot := make([]int32, len(g.states)) // one more than a state's index in arriving
	offer := func(l link, from token) {
		next := token{l.to, from.score - float64(l.cost), from.trace}
		if i := slot[l.to]; i == 0 {
			arriving = append(arriving, next)
			slot[l.to] = int32(len(arriving))
		} else if next.score > arriving[i-1].score {
			arriving[i-1] = next
		}
	}
	for _, l := range g.starts {
		offer(l, token{})
	}
	beam := float64(viterbiBeam)
	for t := range frames {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		step()
		tokens, arriving = arriving, tokens[:0]
		a.scorer.Next(&frames[t])
		free, best := a.freeScore(), math.Inf(-1)
		for i := range tokens {
			k := &tokens[i]
			s := &g.states[k.state]
			if slot[k.state] = 0; k.trace == nil || k.trace.word != s.word {
				k.trace = &trace{s.word, t, k.score, k.trace}
			}
			if s.word == aside {
				k.score -= asideShortfall
			} else {
				k.score += a.scorer.Score(int(s.senone)) - free
			}
			best = max(best, k.score)
		}
		for _, k := range tokens {
			if k.score > best-beam {
				for _, l := range g.states[k.state].links {
					offer(l, k)
				}
			}
		}
		if len(arriving) > maxTokens {
			beam *= 0.9
		} else {
			beam = min(beam*1.05, viterbiBeam)
		}
	}
	return traceBack(g, tokens, len(frames)), nil
}

// freeScore is the current frame's score in the state, regardless of context, that suits it best.
func (a *Aligner) freeScore() float64 {
	best := math.Inf(-1)
	for i := range a.model.Phones {
		for _, s := range a.model.Phones[i].Senones {
			best = max(best, a.scorer.Score(s))
		}
	}
	return best
}

func traceBack(g *graph, tokens []token, end int) (spans []span) {
	best := token{score: math.Inf(-1)}
	for _, k := range tokens {
		if k.score += math.Log(g.states[k.state].final); k.score > best.score {
			best = k
		}
	}
	score := best.score
	for at := best.trace; at != nil; at = at.previous {
		spans = append(spans, span{at.word, at.start, end, at.score - score})
		end, score = at.start, at.score
	}
	slices.Reverse(spans)
	return spans
}
