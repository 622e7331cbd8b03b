// Package elicit chooses the word links that are most worth asking a person
// about, after Ambati, Vogel and Carbonell (2010).
//
// A question shows a source word and its likeliest target, and is answered with
// all of that word's targets. Select trains the aligner under the answers so
// far, has a strategy say how doubtful each unanswered word is, and returns the
// most doubtful. A Simulation repeats this with gold links in place of the person.
package elicit

import (
	"cmp"
	"context"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/progress"
)

// A Question asks which words a source word aligns to. Target is the aligner's best guess.
type Question struct{ Pair, Source, Target int }

// Options adjust the choice. The zero value is the best one.
type Options struct {
	Align    align.Options // its Known words are never asked about
	Strategy Strategy
	// Decay, between 0 and 1, is the part of its doubt that a word loses for each
	// word of its pair that is ahead of it in the batch.
	Decay float64
	Seed  uint64 // of the random strategy
	// Skip, if not nil, names the pairs that nobody can be asked about.
	Skip func(pair int) bool
}

// Select returns the n best questions about pairs, the best first, or all if there are fewer.
func Select(ctx context.Context, pairs []align.Pair, n int, options Options) ([]Question, error) {
	a, err := align.Train(ctx, pairs, options.Align)
	if err != nil {
		return nil, err
	}
	ranked, err := rank(ctx, a, pairs, options)
	return ranked[:min(n, len(ranked))], err
}

// rank returns every open question, the best first. The alignment is that of pairs.
func rank(ctx context.Context, a *align.Alignment, pairs []align.Pair, options Options) ([]Question, error) {
	stage := progress.Start(ctx, "ranking words", len(pairs))
	defer stage.Done()
	answered := map[[2]int]bool{}
	for _, answer := range options.Align.Known {
		answered[[2]int{answer.Pair, answer.Source}] = true
	}
	type candidate struct {
		Question
		doubt float64
	}
	byDoubt := func(x, y candidate) int {
		return cmp.Or(cmp.Compare(y.doubt, x.doubt), x.Pair-y.Pair, x.Source-y.Source)
	}
	doubt := options.Strategy.prepare(a, pairs, options.Seed)
	var candidates []candidate
	for pair, text := range pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		stage.Add(1)
		if len(text.Target) == 0 || options.Skip != nil && options.Skip(pair) {
			continue
		}
		first := len(candidates)
		for _, w := range words(a, pair, text) {
			if !answered[[2]int{pair, w.Source}] {
				candidates = append(candidates, candidate{w.Question, doubt(&w)})
			}
		}
		slices.SortFunc(candidates[first:], byDoubt)
		for k, left := first, 1.0; k < len(candidates); k, left = k+1, left*(1-options.Decay) {
			candidates[k].doubt *= left
		}
	}
	slices.SortFunc(candidates, byDoubt)
	questions := make([]Question, len(candidates))
	for k, c := range candidates {
		questions[k] = c.Question
	}
	return questions, ctx.Err()
}

// A word is what the aligner believes about one source word.
type word struct {
	Question
	cells []cell // for each target word
}

type cell struct {
	forward, backward float64 // the posteriors of the link
	linked            bool    // whether the aligner makes it
	directions        int     // how many of the two directions make it on their own
}

func words(a *align.Alignment, pair int, text align.Pair) []word {
	all := make([]word, len(text.Source))
	for i := range all {
		w := word{Question{pair, i, 0}, make([]cell, len(text.Target))}
		for j := range w.cells {
			c, best := &w.cells[j], &w.cells[w.Target]
			c.forward, c.backward = a.Posterior(pair, align.Link{Source: i, Target: j})
			if c.forward+c.backward > best.forward+best.backward {
				w.Target = j
			}
		}
		all[i] = w
	}
	for _, l := range a.Links(pair, align.Posterior) {
		all[l.Source].cells[l.Target].linked = true
	}
	for _, l := range slices.Concat(a.Links(pair, align.Forward), a.Links(pair, align.Backward)) {
		all[l.Source].cells[l.Target].directions++
	}
	return all
}
