package smt

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/progress"
)

const lmOrder = 4

// MaxTables bounds the phrase tables of a system. Tuning more would need a larger dev set than anyone has.
const MaxTables = 8

// Options adjust Train. The zero value is the best choice for one corpus.
type Options struct {
	// Auxiliary corpora are aligned together with the main one, and each gets a
	// phrase table with weights of its own. They do not enter the language model.
	Auxiliary [][]align.Pair
	// Align.Known counts whole source words, however they were split into tokens.
	Align align.Options
	// Links, if not nil, replaces alignment: the links of the main corpus and then of each auxiliary one.
	Links [][]align.Link
	// Text is more of the target language, for the language models.
	Text [][]string
	// LM, if not nil, replaces the estimated language model.
	LM *lm.Model
	// Bias adds a second language model that is biased towards each source sentence.
	Bias Biasing
}

// Biasing chooses how a biased language model compares sentences; see lm.EstimateBias.
type Biasing int

// The choices of Biasing.
const (
	NoBias Biasing = iota
	WeightedBias
	RawBias
)

// ErrNoPhrases means that there was nothing to learn from.
var ErrNoPhrases = errors.New("no pair has words on both sides that could be aligned")

// Train makes a system with default weights from pairs that langs.Tokenize made.
// The result does not depend on the number of cores.
func Train(ctx context.Context, langs Languages, pairs []align.Pair, opt Options) (*System, error) {
	corpora := append([][]align.Pair{pairs}, opt.Auxiliary...)
	if len(corpora) > MaxTables {
		return nil, fmt.Errorf("%d corpora are too many; a system has at most %d phrase tables", len(corpora), MaxTables)
	}
	links, err := opt.links(ctx, slices.Concat(corpora...))
	if err != nil {
		return nil, err
	}
	s := &System{Languages: langs, Weights: defaultWeights(len(corpora), opt.Bias != NoBias)}
	stage := progress.Start(ctx, "extracting phrases", len(corpora))
	rest := links
	for _, corpus := range corpora {
		if err := s.addTable(ctx, corpus, rest[:len(corpus)]); err != nil {
			return nil, err
		}
		rest = rest[len(corpus):]
		stage.Add(1)
	}
	stage.Done()
	if len(s.tables[0].entries) == 0 {
		return nil, ErrNoPhrases
	}
	progress.Printf(ctx, "estimating the language model")
	return s, s.estimateModels(ctx, pairs, links, opt)
}

func (opt Options) links(ctx context.Context, pairs []align.Pair) ([][]align.Link, error) {
	if opt.Links == nil {
		return alignTokens(ctx, pairs, opt.Align)
	}
	if len(opt.Links) != len(pairs) {
		return nil, fmt.Errorf("there are links for %d pairs, and %d pairs", len(opt.Links), len(pairs))
	}
	for i, links := range opt.Links {
		for _, l := range links {
			if l.Source < 0 || l.Source >= len(pairs[i].Source) || l.Target < 0 || l.Target >= len(pairs[i].Target) {
				return nil, &align.PairError{Pair: i, Cause: fmt.Sprintf("the link %d-%d is outside the pair", l.Source, l.Target)}
			}
		}
	}
	return opt.Links, nil
}

func (s *System) addTable(ctx context.Context, pairs []align.Pair, links [][]align.Link) error {
	b := &bitext{}
	for i, pair := range pairs {
		if len(links[i]) > 0 {
			b.source.add(pair.Source, &s.sourceWords)
			b.target.add(pair.Target, &s.targetWords)
			b.links = append(b.links, links[i])
		}
	}
	t, err := buildTable(ctx, b, b.lexicon(len(s.sourceWords.Words), len(s.targetWords.Words)))
	s.tables = append(s.tables, t)
	return err
}

func (s *System) estimateModels(ctx context.Context, pairs []align.Pair, links [][]align.Link, opt Options) (err error) {
	_, text := Sides(pairs)
	text = append(text, opt.Text...)
	model := opt.LM
	if model == nil {
		if model, err = lm.Estimate(text, lm.Options{Order: lmOrder}); err != nil {
			return err
		}
	} else if fit := model.Fit(text...); fit.Unknown > fit.Scored {
		progress.Printf(ctx, "the language model lacks most words of the translations; its words must be in lower case and without punctuation")
	}
	var bias *lm.Bias
	if opt.Bias != NoBias {
		counts := lm.Links{}
		for i, pair := range pairs {
			for _, link := range links[i] {
				counts[[2]string{pair.Source[link.Source], pair.Target[link.Target]}]++
			}
		}
		if bias, err = lm.EstimateBias(ctx, text, counts, opt.Bias == RawBias); err != nil {
			return err
		}
	}
	s.setModels(model, bias)
	return ctx.Err()
}
