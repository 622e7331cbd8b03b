// Package align finds which words of a sentence pair translate each other.
//
// A pair is a grid of cells, one for each source word and target word. Two
// models explain it: the forward one generates each target word from a source
// word or from nothing, and the backward one does the reverse. A round of EM
// turns the lexicon into a lattice of scores for each direction, removes what
// known links forbid, and has a position model (Model 1, the HMM, Model 3 or
// Model 4) compute each cell's posterior. The lexicon is then counted anew from
// what both directions agree on. Links are read from the last posteriors.
//
// Boost uses the same parts to mix that model with one counted from pairs that a
// person has labelled in full. All constants were chosen on the dev splits of
// the gold corpora that docs/benchmarks.md names.
package align

import (
	"context"
	"fmt"
)

// MaxWords is the length of the longest sentence that can be aligned. A pair
// costs the cube of its length, and real sentences stay below a fifth of this.
const MaxWords = 1000

// maxCells bounds the sum over pairs of the product of their lengths. It is about
// 2.5 million pairs of 20 words, needs over 8 GB, and keeps indices within 32 bits.
const maxCells = 1 << 30

// A Pair is a sentence and its translation, as normalised tokens. A pair with
// an empty side gets no links.
type Pair struct{ Source, Target []string }

// A Link joins two words of a pair. Indices count from 0.
type Link struct{ Source, Target int }

// Options adjust training. The zero value gives the best unsupervised links.
type Options struct {
	Model Model    // the last model to train
	Known []Answer // links that a person has given
}

// Align trains on pairs and returns each one's links, sorted by source and then target.
func Align(ctx context.Context, pairs []Pair, options Options, how Symmetrisation) ([][]Link, error) {
	a, err := Train(ctx, pairs, options)
	if err != nil {
		return nil, err
	}
	return a.AllLinks(how), nil
}

// An Alignment holds the link posteriors of a corpus. It is safe for concurrent use.
type Alignment struct {
	*corpus
	known answers
	// posterior is each direction's belief in each cell of the corpus.
	posterior [2][]belief
	weights   []float64 // how much each pair counts in training; nil for 1 each
}

func newAlignment(c *corpus, known answers) *Alignment {
	cells := c.cells[c.pairs()]
	return &Alignment{corpus: c, known: known, posterior: [2][]belief{make([]belief, cells), make([]belief, cells)}}
}

// Train learns from pairs and aligns them. The result does not depend on the number of cores.
func Train(ctx context.Context, pairs []Pair, options Options) (*Alignment, error) {
	known, err := indexAnswers(pairs, options.Known)
	if err != nil {
		return nil, err
	}
	c, err := newCorpus(pairs)
	if err != nil {
		return nil, err
	}
	a := newAlignment(c, known)
	if _, err := a.train(ctx, newVocabulary(c), options.Model); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Alignment) weight(pair int) float64 {
	if a.weights == nil {
		return 1
	}
	return a.weights[pair]
}

// beliefs returns the forward and the backward posteriors of a pair's cells.
func (a *Alignment) beliefs(pair int) (fwd, bwd []belief) {
	first, end := a.cells[pair], a.cells[pair+1]
	return a.posterior[forward][first:end], a.posterior[backward][first:end]
}

// Posterior returns the probability of a link under the forward model, in which
// each target word has at most one source word, and under the backward model.
func (a *Alignment) Posterior(pair int, link Link) (float64, float64) {
	cell := a.cell(pair, link)
	return float64(a.posterior[forward][cell].value()), float64(a.posterior[backward][cell].value())
}

// A PairError is a fault in one pair of the corpus.
type PairError struct {
	Pair  int
	Cause string
}

func (e *PairError) Error() string { return fmt.Sprintf("pair %d: %s", e.Pair, e.Cause) }

// A belief is a probability in units of 1/65535. Large corpora have hundreds of
// millions of cells, and the lexicon's smoothing is far coarser than this.
type belief uint16

const certain belief = 1<<16 - 1

func believe(p float64) belief { return belief(p*float64(certain) + 0.5) }

func (b belief) value() float32 { return float32(b) * (1 / float32(certain)) }
