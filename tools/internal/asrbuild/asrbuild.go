// Package asrbuild compiles an acoustic model, pronunciations, and an n-gram
// model or a phrase list into the file that package asr runs.
//
// The language becomes a weighted automaton, whose first states each grow a
// lexical tree of HMMs. Only the senones that those trees reach are kept. Their
// Gaussians and weights are brought to fixed point, and a quantiser is built that
// tells the decoder which few Gaussians are worth scoring in a frame.
package asrbuild

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/internal/fixed"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lm"
)

// Input is what a recognizer is made of. It has either an LM or Phrases.
type Input struct {
	Acoustic *acoustic.Model
	// Pronounce returns a word's pronunciations, as names of the model's phones.
	Pronounce func(word string) ([][]string, error)
	LM        *lm.Model
	Phrases   []Phrase
	// Expectations lists, for each kind of reply, the words that it may begin with.
	// A word counts as often as it is listed. Words that the LM lacks are ignored.
	Expectations map[string][]string
	Tuning       Tuning
}

// A Phrase is one wording. The recognizer reports its ID, which is not negative.
type Phrase struct {
	Words []string
	ID    int
}

// Build returns a recognizer file. The same input gives the same bytes.
func Build(ctx context.Context, in Input) ([]byte, error) {
	if (in.LM == nil) == (len(in.Phrases) == 0) {
		return nil, errors.New("a recognizer needs either a language model or some phrases")
	}
	tuning, err := in.Tuning.complete(in.LM == nil)
	if err != nil {
		return nil, err
	}
	f := &asrfile.File{Header: tuning.header(in.LM == nil)}
	f.Phones, f.Silence = len(in.Acoustic.Phones), in.Acoustic.Silence
	if f.Front, err = in.Acoustic.Front.WarpingTables(); err != nil {
		return nil, err
	}
	f.Front.Hold = uint32(tuning.Hold)

	var language *automaton
	if in.LM != nil {
		language, err = fromNgrams(in.LM, in.Expectations, &tuning)
	} else {
		language, err = fromPhrases(in.Phrases, &tuning)
	}
	if err != nil {
		return nil, err
	}
	f.Language = language.Language
	pronunciations, err := pronounce(in, language.words)
	if err != nil {
		return nil, err
	}
	models := newModelSet(in.Acoustic)
	if err := buildGraph(ctx, f, language, pronunciations, models, &tuning); err != nil {
		return nil, err
	}
	books, err := models.store(f)
	if err != nil {
		return nil, err
	}
	for b := range books {
		books[b].reduce(tuning.Gaussians)
	}
	storeWeights(f, books)
	storeGaussians(f, books, &tuning)

	data, err := f.Encode()
	if err == nil {
		_, err = asrfile.Parse(data)
	}
	return data, err
}

// pronounce returns each word's distinct pronunciations as phone numbers.
func pronounce(in Input, words []string) ([][][]uint8, error) {
	all := make([][][]uint8, len(words))
	for w, word := range words {
		ways, err := in.Pronounce(word)
		if err != nil {
			return nil, err
		}
		for _, names := range ways {
			phones := make([]uint8, len(names))
			for i, name := range names {
				phone := in.Acoustic.PhoneIndex(name)
				if phone < 0 {
					return nil, fmt.Errorf("%q is pronounced with %q, which is no phone of the acoustic model", word, name)
				}
				phones[i] = uint8(phone)
			}
			if len(phones) > 0 && !slices.ContainsFunc(all[w], func(p []uint8) bool { return slices.Equal(p, phones) }) {
				all[w] = append(all[w], phones)
			}
		}
		if len(all[w]) == 0 {
			return nil, fmt.Errorf("%q has no pronunciation", word)
		}
	}
	return all, nil
}

// toCost converts from nats.
func toCost(nats float64) asrfile.Cost {
	return asrfile.Cost(math.Round(nats * float64(fixed.LogOne)))
}

// coarse converts from nats to the cost of a step, a root or an arc.
func coarse(nats float64) uint16 {
	return uint16(min(max(math.Round(nats*float64(fixed.LogOne>>asrfile.CoarseShift)), 0), asrfile.MaxArcCost))
}
