package selection

import (
	"context"
	"iter"
	"slices"

	"dragoman/tools/internal/smt"
)

type random struct{}

func (random) Rank(_ context.Context, t *Task) (iter.Seq[int], error) {
	return slices.Values(t.random().Perm(len(t.Candidates))), nil
}

type longest struct{}

func (longest) Rank(_ context.Context, t *Task) (iter.Seq[int], error) {
	scores := make([]float64, len(t.Candidates))
	for i, c := range t.Candidates {
		scores[i] = float64(c.Words)
	}
	return slices.Values(byScore(scores)), nil
}

// overlap ranks by the share of a sentence's n-grams, up to trigrams, that the seed has, or lacks.
type overlap struct{ sign float64 }

func (o overlap) Rank(_ context.Context, t *Task) (iter.Seq[int], error) {
	source, index := t.Sources[0], newNgramIndex(3)
	seed, _ := smt.Sides(source.Seed)
	index.count(seed)
	scores := make([]float64, len(source.Pool))
	for i, sentence := range source.Pool {
		var seen, all float64
		index.walk(sentence, func(id int32, _, _ int) {
			if all++; id != unseen {
				seen++
			}
		})
		scores[i] = o.sign * seen / max(all, 1)
	}
	return slices.Values(byScore(scores)), nil
}
