package amtrain

import (
	"gonum.org/v1/gonum/floats"

	"dragoman/tools/internal/acoustic"
)

// mapGaussians sets each Gaussian of m to its maximum a posteriori estimate,
// in which the same Gaussian of prior weighs as much as strength frames.
func mapGaussians(m, prior *acoustic.Model, st *statistics, strength float64, floor *floors) {
	for book := range m.Codebooks {
		for stream, gaussians := range m.Codebooks[book] {
			for g, moments := range st.moments[book][stream] {
				if moments.Count > 0 {
					moments.AddGaussian(&prior.Codebooks[book][stream][g], strength)
					gaussians[g] = moments.Gaussian(&floor[stream])
				}
			}
		}
	}
}

// weightPriors say, in frames, how firmly mixture weights are held.
type weightPriors struct {
	shared float64 // against the change that all contexts of a phone's state share
	own    float64 // against a senone's own frames
	blend  float64 // the part of a senone's prior that is the state's mixture over all contexts
}

// mapWeights re-estimates mixture weights in two steps. First, every context
// of a state favours the Gaussians that the state has used more than prior
// expected, which carries what is learned to contexts that were never heard.
// Then each senone moves towards its own counts.
func mapWeights(m, prior *acoustic.Model, st *statistics, p weightPriors) {
	eachFamily(m, func(senones []int, stream int) {
		mapSiblings(m, prior, st, senones, stream, st.pool(senones, stream), p)
	})
}

func mapSiblings(m, prior *acoustic.Model, st *statistics, senones []int, stream int, pooled []float64, p weightPriors) {
	heard := floats.Sum(pooled)
	if heard == 0 {
		return
	}
	expected := make([]float64, len(pooled))
	for _, s := range senones {
		n := floats.Sum(st.counts[s][stream])
		for g, w := range prior.Senones[s].Weights[stream] {
			expected[g] += n * float64(w)
		}
	}
	slack := p.shared / float64(len(pooled))
	blend := p.blend * heard / (heard + p.shared)
	for _, s := range senones {
		weights := m.Senones[s].Weights[stream]
		for g, w := range prior.Senones[s].Weights[stream] {
			weights[g] = w * float32((pooled[g]+slack)/(expected[g]+slack))
		}
		acoustic.Normalize(weights)
		for g, w := range weights {
			weights[g] = float32(p.own*((1-blend)*float64(w)+blend*pooled[g]/heard) + st.counts[s][stream][g])
		}
		acoustic.Normalize(weights)
	}
}
