package mert

import (
	"math"
	"math/rand/v2"
	"testing"

	"dragoman/tools/internal/metric"
)

// In these lists the candidate that is best under hidden weights is the only good one.
func TestOptimizeFindsHiddenWeights(t *testing.T) {
	hidden, reference := []float32{0.6, -0.3, 0.1}, []int{1, 2, 3, 4, 5}
	random := rand.New(rand.NewPCG(1, 2))
	lists := make([]List, 300)
	for i := range lists {
		var candidates [8][]float32
		best, top := 0, float32(math.Inf(-1))
		for j := range candidates {
			// The last feature is the same for all candidates.
			f := []float32{random.Float32(), random.Float32(), random.Float32(), 1}
			if score := f[0]*hidden[0] + f[1]*hidden[1] + f[2]*hidden[2]; score > top {
				best, top = j, score
			}
			candidates[j] = f
		}
		for j, f := range candidates {
			words := []int{1, 2, 0, 0, 0}
			if j == best {
				words = reference
			}
			lists[i].Add(f, metric.BLEU(words, reference))
			lists[i].Add(f, metric.BLEU(words, reference))
		}
		if len(lists[i].stats) != len(candidates) {
			t.Fatal("a repeated candidate was kept")
		}
	}
	weights := []float32{0.3, 0.3, 0.3, 0}
	for round := range uint64(4) {
		var err error
		if weights, err = Optimize(t.Context(), lists, weights, round); err != nil {
			t.Fatal(err)
		}
	}
	for k, want := range append(hidden, 0) {
		if got := weights[k] / size(weights); math.Abs(float64(got-want)) > 0.03 {
			t.Errorf("weight %d is %.3f, want %.1f", k, got, want)
		}
	}
}
