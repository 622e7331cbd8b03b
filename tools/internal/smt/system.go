// Package smt is the host's phrase-based translator, which bounds the quality of
// the headset's rules and drives the choice of sentences to translate.
//
// Train aligns a corpus, extracts and scores its phrase pairs (extract.go,
// score.go) and estimates a language model. Tune sets the feature weights on
// held-out pairs. A Decoder collects a sentence's options, searches with a beam
// (search.go) and reads derivations out of the search graph (nbest.go).
//
// Source sentences are the tokens of System.Source, with affixes split off, and
// target sentences are the words of System.Target.
package smt

import (
	"iter"
	"math"

	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/vocab"
)

// A System is a trained translator. Apart from Tune, its methods are safe for concurrent use.
type System struct {
	Languages
	Weights []float32 // see FeatureNames

	sourceWords, targetWords vocab.List
	tables                   []*table
	static, biased           fluencyModel
	bias                     *lm.Bias // nil unless the system was trained with one
	close                    func() error
}

// A fluencyModel is a language model with the numbers that it gives the system's target words.
type fluencyModel struct {
	model *lm.Model
	words []lm.Word // by target word plus one
	end   lm.Word
}

func (s *System) setModels(static *lm.Model, bias *lm.Bias) {
	adapt := func(model *lm.Model) fluencyModel {
		m := fluencyModel{model: model, words: make([]lm.Word, len(s.targetWords.Words)+1)}
		m.words[0], _ = model.Lookup(lm.Unknown)
		m.end, _ = model.Lookup(lm.End)
		for i, word := range s.targetWords.Words {
			m.words[i+1], _ = model.Lookup(word)
		}
		return m
	}
	s.static, s.bias = adapt(static), bias
	if bias != nil {
		s.biased = adapt(bias.Static())
	}
}

func (s *System) start() history {
	if s.bias == nil {
		return history{s.static.model.Start()}
	}
	return history{s.static.model.Start(), s.biased.model.Start()}
}

// LM returns the language model.
func (s *System) LM() *lm.Model { return s.static.model }

// Bias returns the biased language model, or nil.
func (s *System) Bias() *lm.Bias { return s.bias }

// Scores are what a phrase table says of a pair.
type Scores struct {
	Count                           int     // in the training corpus, up to 65,535
	Forward, Backward               float64 // the probability of the target given the source, and the reverse
	LexicalForward, LexicalBackward float64 // the same, word by word
}

func (e *entry) public() Scores {
	if e == nil || e == &copied {
		return Scores{}
	}
	p := func(i int) float64 { return math.Exp(float64(e.scores[i].value())) }
	return Scores{int(e.count), p(phraseForward), p(phraseBackward), p(lexicalForward), p(lexicalBackward)}
}

// An Entry is a row of a phrase table.
type Entry struct {
	Source, Target []string
	Scores
}

// Lookup returns the main table's translations of a phrase, the likeliest first.
func (s *System) Lookup(source []string) []Entry {
	ids := make([]int32, len(source))
	for i, word := range source {
		ids[i] = s.sourceWords.Find(word)
	}
	return s.spell(source, s.tables[0].lookup(ids))
}

// Phrases walks the main table: the translations of each source phrase, short phrases first.
func (s *System) Phrases() iter.Seq[[]Entry] {
	return func(yield func([]Entry) bool) {
		t := s.tables[0]
		for i, phrase := range t.sources {
			if !yield(s.spell(s.sourceWords.Spell(t.source(phrase)), t.entriesOf(i))) {
				return
			}
		}
	}
}

func (s *System) spell(source []string, entries []entry) []Entry {
	spelled := make([]Entry, len(entries))
	for i := range entries {
		spelled[i] = Entry{source, s.targetWords.Spell(s.tables[0].target(&entries[i])), entries[i].public()}
	}
	return spelled
}

// Size returns the number of phrase pairs in all tables.
func (s *System) Size() int {
	n := 0
	for _, t := range s.tables {
		n += len(t.entries)
	}
	return n
}

// MainTable returns the system without its auxiliary tables. The two share their memory.
func (s *System) MainTable() *System {
	main := *s
	main.tables, main.Weights, main.close = s.tables[:1], s.Weights[:featureTables+tableFeatures], nil
	return &main
}
