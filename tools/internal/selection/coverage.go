package selection

import (
	"context"
	"iter"
	"slices"

	"dragoman/tools/internal/smt"
)

// coverage prefers sentences with n-grams that users will often say and the seed
// has seldom seen. It needs no translation system, so it is fast and can choose
// a first batch.
//
// A dev set is too small to say how common most n-grams are. The pool is large
// enough, once each of its sentences is weighted by its relevance to the dev set.
type coverage struct{}

func (coverage) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	d, err := estimateDemand(ctx, t)
	if err != nil {
		return nil, err
	}
	return d.rank(t, d.frequency), nil
}

// demand is what the pool and the dev set say of each n-gram's future use.
type demand struct {
	index     *ngramIndex
	ngrams    [][]int32 // of each candidate, distinct
	relevance []float64 // of each candidate
	frequency tally
	seen      tally // in the seed, and in sentences that are already chosen
}

func estimateDemand(ctx context.Context, t *Task) (*demand, error) {
	source := t.Sources[0]
	d := &demand{index: newNgramIndex(3), ngrams: make([][]int32, len(source.Pool))}
	var err error
	if d.relevance, err = relevance(ctx, t); err != nil {
		return nil, err
	}
	dev, _ := smt.Sides(source.Dev)
	seed, _ := smt.Sides(source.Seed)
	d.frequency, d.seen = d.index.count(dev), d.index.count(slices.Concat(seed, source.Pending))
	for i, sentence := range source.Pool {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		d.ngrams[i] = slices.Compact(d.index.add(sentence))
		for _, id := range d.ngrams[i] {
			d.frequency.add(id, d.relevance[i]*float64(t.Candidates[i].Count))
		}
	}
	// An n-gram that has occurred once will mostly not occur again (Good and Turing).
	for id, n := range d.frequency {
		d.frequency[id] = max(n-0.8, n/5)
	}
	return d, nil
}

// rank takes the sentences that add the most worth, for each word if words are
// what is paid for. An n-gram's worth falls with the cube of the times that it has
// been seen; gentler slopes did worse on held-out training text.
func (d *demand) rank(t *Task, worth tally) iter.Seq[int] {
	left := make([]float64, d.index.size())
	update := func(id int32) {
		times := 1 + d.seen.of(id)
		left[id] = worth.of(id) / (times * times * times)
	}
	for id := range left {
		update(int32(id))
	}
	return diminishing(len(d.ngrams), func(i int) (gain float64) {
		for _, id := range d.ngrams[i] {
			gain += left[id]
		}
		if t.perWord {
			gain /= float64(t.Candidates[i].Words)
		}
		return gain * d.relevance[i]
	}, func(i int) {
		for _, id := range d.ngrams[i] {
			d.seen.add(id, 1)
			update(id)
		}
	})
}
