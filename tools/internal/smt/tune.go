package smt

import (
	"context"
	"errors"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/mert"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/progress"
)

// tuningSearch is narrower than the default, since the rounds gather variety between them.
var tuningSearch = Search{Beam: 20, NBest: 60}

// tuningRounds are all run, whatever their BLEU. A step overshoots when the lists lack
// the bad translations that its weights favour, and it can take five rounds to recover.
const tuningRounds = 8

// Tune sets the weights for the best BLEU on held-out pairs, and returns that BLEU.
// Each round decodes them, adds the n-best lists to those of earlier rounds, and optimises on all.
func (s *System) Tune(ctx context.Context, dev []align.Pair) (float64, error) {
	dev = slices.DeleteFunc(slices.Clone(dev), func(p align.Pair) bool { return len(p.Source) == 0 || len(p.Target) == 0 })
	if len(dev) == 0 {
		return 0, errors.New("no pair has words on both sides to tune on")
	}
	sources, references := Sides(dev)
	if s.bias != nil {
		s.bias.Tune(sources, references)
	}
	lists := make([]mert.List, len(dev))
	winners := make([]metric.BLEUStats, len(dev))
	var best metric.BLEUStats
	bestWeights := s.Weights
	defer func() { s.Weights = bestWeights }()
	for round := 0; ; round++ {
		err := s.Each(ctx, sources, tuningSearch, func(i int, found []Translation) {
			for _, t := range slices.Backward(found) {
				winners[i] = metric.BLEU(t.Words, references[i])
				lists[i].Add(t.Features, winners[i])
			}
		})
		if err != nil {
			return 0, err
		}
		var sum metric.BLEUStats
		for _, stats := range winners {
			sum.Add(stats)
		}
		progress.Printf(ctx, "tuning round %d of %d: BLEU %.2f on the dev set", round+1, tuningRounds, sum.Score())
		if sum.Smoothed() > best.Smoothed() {
			best, bestWeights = sum, s.Weights
		}
		if round+1 == tuningRounds {
			return best.Score(), nil
		}
		if s.Weights, err = mert.Optimize(ctx, lists, s.Weights, uint64(round)); err != nil {
			return 0, err
		}
	}
}
