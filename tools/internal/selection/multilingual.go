package selection

import (
	"context"
	"iter"
	"slices"

	"dragoman/tools/internal/metric"
)

// The strategies of Haffari and Sarkar (2009) for a pool that exists in several
// source languages, where one translation serves them all. The languages weigh the same.

// perLanguage is the scoring that the paper found best for one language.
var perLanguage = phraseModel{scoring: elpr}

// alternate serves one language in each round.
type alternate struct{}

func (alternate) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	scores, err := perLanguage.scores(ctx, t, t.Round%len(t.Sources))
	return slices.Values(byScore(scores)), err
}

// combinedRank sums an entry's ranks in all languages.
type combinedRank struct{}

func (combinedRank) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	sums := make([]float64, len(t.Candidates))
	for language := range t.Sources {
		scores, err := perLanguage.scores(ctx, t, language)
		if err != nil {
			return nil, err
		}
		for rank, i := range byScore(scores) {
			sums[i] -= float64(rank)
		}
	}
	return slices.Values(byScore(sums)), nil
}

// disagreement prefers entries whose translations differ from their consensus, or from each other.
type disagreement struct{ pairwise bool }

func (d disagreement) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	opinions, err := t.Opinions(ctx)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, len(opinions))
	for i, o := range opinions {
		scores[i] = d.among(o)
	}
	return slices.Values(byScore(scores)), nil
}

func (d disagreement) among(o Opinion) (sum float64) {
	others := [][]string{o.Consensus}
	if d.pairwise {
		others = o.Best
	}
	for _, own := range o.Best {
		for _, other := range others {
			sum += 1 - metric.BLEU(own, other).Smoothed()/100
		}
	}
	return sum / float64(len(o.Best))
}
