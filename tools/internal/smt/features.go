package smt

import (
	"errors"
	"fmt"
	"slices"
)

// A translation's score is the weighted sum of these features. Probabilities
// enter as natural logarithms.
const (
	featureLM = iota
	featureBiasedLM
	featureWords
	featureDistortion
	featureUnknown
	featureOrder                                  // each orientation towards the phrase before, then the phrase after
	featureTables = featureOrder + 2*orientations // then tableFeatures for each phrase table
)

// The features of a table, after its translation probabilities.
const (
	featureRarity = translationScores + iota // one over the count of the pair
	featurePhrases
	tableFeatures
)

// The weights before tuning are rounded from systems tuned on the dev sets of several languages.
var (
	sharedWeights = [featureTables]float32{0.35, 0, 0.6, -0.1, -0.8, 0.4, 0.05, 0.15, 0.2, 0.15, 0.15}
	tableWeights  = [tableFeatures]float32{0.3, 0.25, 0.1, 0.15, -0.05, -0.1}
)

// auxiliaryHandicap makes an untuned system prefer its main table.
const auxiliaryHandicap = -0.5

func defaultWeights(tables int, biased bool) []float32 {
	weights := append([]float32(nil), sharedWeights[:]...)
	if biased {
		weights[featureBiasedLM] = weights[featureLM] / 3
		weights[featureLM] -= weights[featureBiasedLM]
	}
	for i := range tables {
		weights = append(weights, tableWeights[:]...)
		if i > 0 {
			weights[featureTables+i*tableFeatures+featurePhrases] += auxiliaryHandicap
		}
	}
	return weights
}

// maxWeight is far above any tuned weight, and keeps every score finite.
const maxWeight = 1e6

// SetWeights gives the system weights that were tuned for one with as many tables.
func (s *System) SetWeights(weights []float32) error {
	if len(weights) != featureTables+len(s.tables)*tableFeatures ||
		slices.ContainsFunc(weights, func(w float32) bool { return !(w >= -maxWeight && w <= maxWeight) }) {
		return errors.New("the weights do not suit the system's features")
	}
	s.Weights = weights
	return nil
}

// FeatureNames names the elements of Weights and of Translation.Features.
func (s *System) FeatureNames() []string {
	names := []string{"lm", "biased_lm", "words", "distortion", "unknown",
		"monotone_before", "swap_before", "jump_before", "monotone_after", "swap_after", "jump_after"}
	for i := range s.tables {
		for _, name := range []string{"phrase_forward", "phrase_backward", "lexical_forward", "lexical_backward", "rarity", "phrases"} {
			names = append(names, fmt.Sprintf("%s%d", name, i))
		}
	}
	return names
}

// features returns the values that an entry adds to its table's features.
func (e *entry) features() (f [tableFeatures]float32) {
	for i, score := range e.scores {
		f[i] = score.value()
	}
	f[featureRarity], f[featurePhrases] = 1/float32(max(e.count, 1)), 1
	return f
}

// orient says how the source words from start to end lie relative to those translated just before.
func orient(lastStart, lastEnd, start, end int32) int {
	switch {
	case start == lastEnd:
		return monotone
	case end == lastStart:
		return swapped
	}
	return discontinuous
}

func distance(a, b int32) float32 { return float32(max(a-b, b-a)) }

func dot(a, b []float32) (sum float32) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// Fluency returns the language model's natural log probability of the translation.
func (t Translation) Fluency() float32 { return t.Features[featureLM] }

// Unknown returns the number of source tokens that were copied, not translated.
func (t Translation) Unknown() int { return int(t.Features[featureUnknown]) }
