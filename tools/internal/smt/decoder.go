package smt

import (
	"cmp"
	"context"

	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/parallel"
)

// DefaultBeam is the width beyond which BLEU on the dev sets stops rising.
const DefaultBeam = 40

// Search says how to decode. The zero value finds the one best translation with DefaultBeam.
type Search struct {
	Beam     int  // hypotheses kept for each number of words translated
	NBest    int  // distinct translations wanted
	Monotone bool // keep phrases in source order, as the headset does
}

// A Translation is one reading of a sentence with its derivation.
type Translation struct {
	Words    []string
	Phrases  []Phrase // in target order; together they cover each source word once
	Features []float32
	Score    float32
}

// A Phrase is one step of a derivation.
type Phrase struct {
	Start, End int // the source words from Start up to End
	Target     []string
	Unknown    bool // no table has the source word, and Target is a copy of it
	entry      *entry
}

// Scores returns what the table says of the pair, which is nothing if it is Unknown.
func (p Phrase) Scores() Scores { return p.entry.public() }

// A Decoder translates one sentence at a time and reuses its memory.
type Decoder struct {
	system *System
	search Search
	reach  int32
	biased *lm.Biased // nil unless the system has a biased model

	sentence    []string
	ids, copies []int32 // the words in the source and in the target vocabulary
	options     []option
	spans       [][maxPhrase]span // by start and length less one
	gaps        [][maxDistortion + 1]float32
	tails       []float32

	hypotheses []hypothesis // the first is the empty one
	kept       []int32      // those that are extended
	stacks     []span       // of kept, by words covered
	extensions []extension
	queue      queue
	signatures []signature // of the stack being made
	lastRival  []int32

	detours []detour
	steps   []int32
	seen    map[uint64]bool
}

// NewDecoder returns a decoder for one goroutine.
func (s *System) NewDecoder(search Search) *Decoder {
	search.Beam, search.NBest = cmp.Or(max(search.Beam, 0), DefaultBeam), max(search.NBest, 1)
	d := &Decoder{system: s, search: search, reach: maxDistortion, seen: map[uint64]bool{}}
	if search.Monotone {
		d.reach = 0
	}
	if s.bias != nil {
		d.biased = s.bias.NewBiased()
	}
	return d
}

// Translate returns the best translations of a sentence of tokens, best first.
// There is always one, and time grows in proportion to the sentence's length.
func (d *Decoder) Translate(sentence []string) []Translation {
	d.sentence = sentence
	if d.biased != nil {
		d.biased.Towards(sentence)
	}
	d.collectOptions()
	d.estimateFuture()
	d.run()
	return d.translations()
}

// Each translates sentences on all cores. It calls use once for each, in no
// order and from several goroutines.
func (s *System) Each(ctx context.Context, sentences [][]string, search Search, use func(i int, best []Translation)) error {
	decoders := make([]*Decoder, parallel.Workers())
	return parallel.For(ctx, len(sentences), func(worker, i int) error {
		if decoders[worker] == nil {
			decoders[worker] = s.NewDecoder(search)
		}
		use(i, decoders[worker].Translate(sentences[i]))
		return nil
	})
}

// Translate returns the best translation of each sentence of tokens.
func (s *System) Translate(ctx context.Context, sentences [][]string, search Search) ([]Translation, error) {
	all := make([]Translation, len(sentences))
	return all, s.Each(ctx, sentences, search, func(i int, best []Translation) { all[i] = best[0] })
}
