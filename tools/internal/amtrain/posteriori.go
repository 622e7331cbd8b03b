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

// familyBlend is the part of a senone's prior that is its state's mixture over all contexts.
const familyBlend = 0.1

// mapWeights re-estimates mixture weights in two steps. First, every context
// of a state favours the Gaussians that the state has used more than prior
// expected, which carries what is learned to contexts that were never heard.
// Then each senone moves towards its own counts.
func mapWeights(m, prior *acoustic.Model, st *statistics) {
	eachFamily(m, func(senones []int, stream int) {
		mapSiblings(m, prior, st, senones, stream, st.pool(senones, stream))
	})
}

func mapSiblings(m, prior *acoustic.Model, st *statistics, senones []int, stream int, pooled []float64) {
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
	slack := familyPrior / float64(len(pooled))
	blend := familyBlend * heard / (heard + familyPrior)
	for _, s := range senones {
		weights := m.Senones[s].Weights[stream]
		for g, w := range prior.Senones[s].Weights[stream] {
			weights[g] = w * float32((pooled[g]+slack)/(expected[g]+slack))
		}
		acoustic.Normalize(weights)
		for g, w := range weights {
			weights[g] = float32(senonePrior*((1-blend)*float64(w)+blend*pooled[g]/heard) + st.counts[s][stream][g])
		}
		acoustic.Normalize(weights)
	}
}
