package selection

import (
	"context"
	"math"
	"slices"

	"dragoman/tools/internal/mert"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/smt"
)

// An Opinion is what the systems make of one entry of the pool.
type Opinion struct {
	Best      [][]string // from each source language
	Consensus []string
}

var consensusSearch = smt.Search{Beam: 3, NBest: 3}

// The features of a proposal for the consensus (Haffari and Sarkar 2009).
const (
	proposalFluency = iota // per word
	proposalScore          // the decoder's, per word
	proposalRank
	proposalLanguage // then one for each source language
)

type proposal struct {
	words    []string
	features []float32
}

// Opinions translates the pool from every source language, and picks a consensus from the n-best lists.
func (t *Task) Opinions(ctx context.Context) ([]Opinion, error) {
	if t.opinions != nil {
		return t.opinions, nil
	}
	if err := t.tuneConsensus(ctx); err != nil {
		return nil, err
	}
	opinions := make([]Opinion, len(t.Candidates))
	err := t.propose(ctx, len(opinions), func(s *Source, i int) []string { return s.Pool[i] }, func(i int, proposals []proposal) {
		top := math.Inf(-1)
		for _, p := range proposals {
			if p.features[proposalRank] == 0 {
				opinions[i].Best = append(opinions[i].Best, p.words)
			}
			var score float64
			for k, w := range t.Consensus {
				score += float64(w * p.features[k])
			}
			if score > top {
				top, opinions[i].Consensus = score, p.words
			}
		}
	})
	if err == nil {
		t.opinions = opinions
	}
	return opinions, err
}

// tuneConsensus trains the weights for BLEU on the dev set, if there is one.
func (t *Task) tuneConsensus(ctx context.Context) error {
	if len(t.Consensus) == proposalLanguage+len(t.Sources) {
		return nil
	}
	weights := slices.Concat([]float32{1, 1, -0.1}, make([]float32, len(t.Sources)))
	dev := t.Sources[0].Dev
	lists := make([]mert.List, len(dev))
	err := t.propose(ctx, len(dev), func(s *Source, i int) []string { return s.Dev[i].Source }, func(i int, proposals []proposal) {
		for _, p := range proposals {
			lists[i].Add(p.features, metric.BLEU(p.words, dev[i].Target))
		}
	})
	// Each call takes bounded steps, and these lists, unlike a decoder's, hold for any weights.
	for round := uint64(0); round < 5 && err == nil; round++ {
		weights, err = mert.Optimize(ctx, lists, weights, round)
	}
	t.Consensus = weights
	return err
}

// propose calls use, from several goroutines, with the n-best lists of all languages for each of n entries.
func (t *Task) propose(ctx context.Context, n int, sentence func(s *Source, i int) []string, use func(i int, proposals []proposal)) error {
	decoders := make([][]*smt.Decoder, parallel.Workers())
	for _, source := range t.Sources {
		system, err := source.system(ctx)
		if err != nil {
			return err
		}
		for worker := range decoders {
			decoders[worker] = append(decoders[worker], system.NewDecoder(consensusSearch))
		}
	}
	return parallel.For(ctx, n, func(worker, i int) error {
		var proposals []proposal
		for language, source := range t.Sources {
			for rank, found := range decoders[worker][language].Translate(sentence(source, i)) {
				p := proposal{found.Words, make([]float32, proposalLanguage+len(t.Sources))}
				words := float32(max(len(found.Words), 1))
				p.features[proposalFluency], p.features[proposalScore] = found.Fluency()/words, found.Score/words
				p.features[proposalRank], p.features[proposalLanguage+language] = float32(rank), 1
				proposals = append(proposals, p)
			}
		}
		use(i, proposals)
		return nil
	})
}
