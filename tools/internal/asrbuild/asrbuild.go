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

	"dragoman/internal/asrfile"
	"dragoman/internal/fixed"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// Input is what a recognizer is made of. It has either an LM or Phrases.
type Input struct {
	Acoustic *acoustic.Model
	// Pronounce returns a word's pronunciations, as names of the model's phones.
	// It is called from several goroutines.
	Pronounce func(word string) ([][]string, error)
	LM        *lm.Model
	Phrases   []Phrase
	// Expectations lists, for each kind of reply, the words that it may begin with.
	// A word counts as often as it is listed. Words that the LM lacks are ignored.
	Expectations map[string][]string
	Tuning       Tuning
}

// Build returns a recognizer file. The same input gives the same bytes.
func Build(ctx context.Context, in Input) ([]byte, error) {
	if (in.LM == nil) == (len(in.Phrases) == 0) {
		return nil, errors.New("a recognizer needs either a language model or some phrases")
	}
	err := in.Tuning.Check()
	if err != nil {
		return nil, err
	}
	tuning := in.Tuning.complete(in.LM == nil)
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
	pronunciations, err := pronounce(ctx, in, language.words)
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
	if err := parallel.For(ctx, len(books), func(_, b int) error {
		books[b].reduce(tuning.Gaussians)
		return nil
	}); err != nil {
		return nil, err
	}
	storeWeights(f, books)
	if err := storeGaussians(ctx, f, books, &tuning); err != nil {
		return nil, err
	}

	data, err := f.Encode()
	if err == nil {
		_, err = asrfile.Parse(data)
	}
	return data, err
}

// startStage reports work that has enough steps to keep the user waiting.
func startStage(ctx context.Context, name string, steps int) progress.Stage {
	const few = 1000
	if steps < few {
		return progress.Stage{}
	}
	return progress.Start(ctx, name, steps)
}

// pronounce returns each word's distinct pronunciations as phone numbers.
func pronounce(ctx context.Context, in Input, words []string) ([][][]uint8, error) {
	all := make([][][]uint8, len(words))
	stage := startStage(ctx, fmt.Sprintf("pronouncing %d words", len(words)), len(words))
	defer stage.Done()
	return all, parallel.For(ctx, len(words), func(_, w int) error {
		defer stage.Add(1)
		ways, err := in.Pronounce(words[w])
		if err == nil {
			all[w], err = in.Acoustic.Number(words[w], ways)
		}
		if err != nil {
			return &WordError{words[w], err}
		}
		return nil
	})
}

// A WordError is the failure to pronounce a word, whose place the caller may know.
type WordError struct {
	Word string
	error
}

func (e *WordError) Unwrap() error { return e.error }

// toCost converts from nats.
func toCost(nats float64) asrfile.Cost {
	return asrfile.Cost(math.Round(nats * float64(fixed.LogOne)))
}

// coarse converts from nats to the cost of a step, a root or an arc.
func coarse(nats float64) uint16 {
	return uint16(min(max(math.Round(nats*float64(fixed.LogOne>>asrfile.CoarseShift)), 0), asrfile.MaxArcCost))
}
