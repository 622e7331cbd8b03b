package amtrain

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/parallel"
)

const (
	streams = acoustic.Streams
	states  = acoustic.States
)

// statistics say how the corpus's frames fall on a model's Gaussians. Counts
// are in frames of real speech, however many altered copies there are.
type statistics struct {
	moments [][streams][]gmm.Moments // by codebook
	counts  [][streams][]float64     // by senone
}

// gather collects statistics under the last alignment. Neighbouring frames say
// much the same, so each is taken from only draws of its copies, in rotation.
func (c *corpus) gather(ctx context.Context, m *acoustic.Model, draws int) (*statistics, error) {
	type sample struct {
		frame  *gmm.Frame
		senone int32
		weight float32
	}
	samples := make([][]sample, len(m.Codebooks))
	for _, u := range c.utterances {
		for _, v := range u.visits {
			senone, n := v.Senone(m), min(draws, len(u.copies))
			if int(v.Phone) == m.Silence { // plentiful
				n = 1
			}
			book := m.Senones[senone].Codebook
			for k := range n {
				frame := u.copies[(int(v.Frame)*n+k)%len(u.copies)].at(v.Frame)
				samples[book] = append(samples[book], sample{frame, int32(senone), v.Probability / float32(n)})
			}
		}
	}

	st := &statistics{make([][streams][]gmm.Moments, len(m.Codebooks)), make([][streams][]float64, len(m.Senones))}
	for stream := range streams {
		for i, book := range m.Codebooks {
			st.moments[i][stream] = make([]gmm.Moments, len(book[stream]))
		}
		for i, s := range m.Senones {
			st.counts[i][stream] = make([]float64, len(s.Weights[stream]))
		}
	}
	mixtures := gmm.Compile(m)
	scorers := make([]*gmm.Scorer, parallel.Workers())
	return st, parallel.For(ctx, len(samples), func(worker, book int) error {
		if scorers[worker] == nil {
			scorers[worker] = mixtures.NewScorer()
		}
		var last *gmm.Frame
		for _, s := range samples[book] {
			if s.frame != last {
				scorers[worker].Next(s.frame)
				last = s.frame
			}
			scorers[worker].Credit(int(s.senone), float64(s.weight), &st.counts[s.senone], &st.moments[book])
		}
		return nil
	})
}

// eachFamily visits, for each stream, the senones that share a state of a phone and a codebook.
func eachFamily(m *acoustic.Model, visit func(senones []int, stream int)) {
	for phone := range m.Phones {
		for state := range states {
			byBook := map[int][]int{}
			for _, s := range m.SenonesOf(phone, state) {
				byBook[m.Senones[s].Codebook] = append(byBook[m.Senones[s].Codebook], s)
			}
			for _, senones := range byBook {
				for stream := range streams {
					visit(senones, stream)
				}
			}
		}
	}
}

// pool returns the sum of a family's counts.
func (st *statistics) pool(family []int, stream int) []float64 {
	pooled := make([]float64, len(st.counts[family[0]][stream]))
	for _, s := range family {
		floats.Add(pooled, st.counts[s][stream])
	}
	return pooled
}

// discount lowers the weight of visits wherever those of one kind add up to
// much, so that a kind with n frames counts for n·limit/(n+limit).
func discount[Kind comparable](c *corpus, limit float64, kind func(speaker int, s forced.State) Kind) {
	totals := map[Kind]float64{}
	for _, u := range c.utterances {
		for _, v := range u.visits {
			totals[kind(u.speaker, v.State)] += float64(v.Probability)
		}
	}
	for _, u := range c.utterances {
		for i := range u.visits {
			v := &u.visits[i]
			factor := float32(limit / (limit + totals[kind(u.speaker, v.State)]))
			v.Probability, v.Stay = v.Probability*factor, v.Stay*factor
		}
	}
}

// estimateTransitions counts how long states last. The present values weigh as much as prior frames.
func (c *corpus) estimateTransitions(m *acoustic.Model, prior float64) {
	var frames, stays [acoustic.MaxPhones][states]float64
	for _, u := range c.utterances {
		for _, v := range u.visits {
			frames[v.Phone][v.Index] += float64(v.Probability)
			stays[v.Phone][v.Index] += float64(v.Stay)
		}
	}
	for p := range m.Transitions {
		for i, t := range m.Transitions[p] {
			stay := float32(min(max((stays[p][i]+prior*float64(t[0]))/(frames[p][i]+prior), 0.05), 0.98))
			m.Transitions[p][i] = [2]float32{stay, 1 - stay}
		}
	}
}

// floors are the least variances of each stream.
type floors [streams]gmm.Vector

func newFloors(spread [streams]acoustic.Gaussian) (f floors) {
	const share = 0.01
	for stream, g := range spread {
		for d, v := range g.Var {
			f[stream][d] = share * v
		}
	}
	return f
}
