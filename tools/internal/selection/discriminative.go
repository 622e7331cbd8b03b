package selection

import (
	"context"
	"iter"
	"math"
	"slices"

	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/smt"
)

// discriminative is the error-driven selection of Ananthakrishnan, Prasad,
// Stallard and Natarajan (2010): it learns from the dev set which n-grams go with
// translation errors, and prefers sentences that hold them.
type discriminative struct{}

// maxCompared bounds the dev sentences used, since training compares every two.
const maxCompared = 2500

// devSearch decodes a dev set whose errors a strategy learns from.
var devSearch = smt.Search{Beam: 8}

func (discriminative) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	source := t.Sources[0]
	if len(source.Dev) == 0 {
		return nil, errNoDev
	}
	system, err := source.system(ctx)
	if err != nil {
		return nil, err
	}
	dev, references := smt.Sides(source.Dev[:min(len(source.Dev), maxCompared)])
	edits := make([]int, len(dev))
	err = system.Each(ctx, dev, devSearch, func(i int, best []smt.Translation) {
		errors, _ := metric.TER(best[0].Words, references[i])
		edits[i] = errors.Edits() - errors.Shifts
	})
	if err != nil {
		return nil, err
	}
	c, err := trainComparator(ctx, dev, edits)
	if err != nil {
		return nil, err
	}
	return c.rank(source.Pool), nil
}

// A comparator is a maximum-entropy model of whether one sentence has more errors
// than another. The first triggers standard features and the second complementary ones.
type comparator struct {
	index                   *ngramIndex
	standard, complementary []float64
}

// features returns the n-grams of a sentence that the dev set has. The value of each is its length.
func (c *comparator) features(sentence []string) []feature {
	var features []feature
	c.index.walk(sentence, func(id int32, _, length int) {
		if f := (feature{id, float64(length)}); id != unseen && !slices.Contains(features, f) {
			features = append(features, f)
		}
	})
	return features
}

// trainComparator learns from both orders of every two sentences with different
// numbers of edits. An example's log odds are a sum of one term for each sentence,
// so the examples are never built.
func trainComparator(ctx context.Context, dev [][]string, edits []int) (*comparator, error) {
	c := &comparator{index: newNgramIndex(3)}
	c.index.count(dev)
	n := c.index.size()
	features := make([][]feature, len(dev))
	for i, sentence := range dev {
		features[i] = c.features(sentence)
	}
	// Odds are multiplied in runs of this many, to take one logarithm for a run; the bound on a term keeps that finite.
	const run, maxLogOdds = 8, 20
	odds := func(weights []float64, i int) float64 {
		return math.Exp(min(max(weigh(weights, features[i]), -maxLogOdds), maxLogOdds))
	}
	second, secondSlope := make([]float64, len(dev)), make([]float64, len(dev))
	// A sentence is in as many examples as there are sentences, and the prior grows in step.
	precision := float64(len(dev)) / 4
	weights, err := minimize(ctx, make([]float64, 2*n), precision, 30, func(weights, gradient []float64) (loss float64) {
		for v := range dev {
			second[v], secondSlope[v] = odds(weights[n:], v), 0
		}
		for u := range dev {
			first, firstSlope, likelihood := odds(weights, u), 0.0, 1.0
			for v := range dev {
				if edits[u] != edits[v] {
					no := 1 / (1 + first*second[v])
					yes := first * second[v] * no
					p, slope := no, yes
					if edits[u] > edits[v] {
						p, slope = yes, -no
					}
					likelihood *= p
					firstSlope += slope
					secondSlope[v] += slope
				}
				if v%run == run-1 || v == len(dev)-1 {
					loss, likelihood = loss-math.Log(likelihood), 1
				}
			}
			accumulate(gradient, features[u], firstSlope)
		}
		for v := range dev {
			accumulate(gradient[n:], features[v], secondSlope[v])
		}
		return loss
	})
	if err != nil {
		return nil, err
	}
	c.standard, c.complementary = weights[:n], weights[n:]
	return c, nil
}

// rank is the paper's greedy selection, which retires the features of each
// sentence that it takes. The comparator prefers u to v if p(u, v) > p(v, u),
// which holds exactly if standard less complementary weights sum higher for u.
// So the paper's minimum under the comparator is the maximum of one score.
func (c *comparator) rank(pool [][]string) iter.Seq[int] {
	worth := func(f feature) float64 { return f.value * (c.standard[f.id] - c.complementary[f.id]) }
	holders := make([][]int32, c.index.size())
	scores := make([]float64, len(pool))
	for i, sentence := range pool {
		for _, f := range c.features(sentence) {
			scores[i] += worth(f)
			holders[f.id] = append(holders[f.id], int32(i))
		}
	}
	board := newLeaderboard(scores)
	return board.drain(func(taken int) {
		for _, f := range c.features(pool[taken]) {
			for _, i := range holders[f.id] {
				board.set(i, scores[i]-worth(f))
			}
			holders[f.id] = nil
		}
	})
}
