package smt

import (
	"cmp"
	"math"
	"slices"
)

// logUnit is the step in which a table stores natural logarithms. Sixteen bits
// then reach down to e^-128.
const logUnit = 1.0 / 256

type logProb int16

func quantize(log float64) logProb { return logProb(math.Round(max(log/logUnit, math.MinInt16))) }

func (p logProb) value() float32 { return float32(p) * logUnit }

// How a phrase lies in the source relative to its neighbour in the target.
const (
	monotone = iota
	swapped
	discontinuous
	orientations
)

// The translation probabilities of an entry.
const (
	phraseForward = iota
	phraseBackward
	lexicalForward
	lexicalBackward
	translationScores
)

// A table maps source phrases to their translations. Phrases are stretches of
// the training text, which is far smaller than a list of them would be. The
// slices have the layout that they have in a file.
type table struct {
	sourceText, targetText []int32
	sources                []sourcePhrase // by length and then by words
	entries                []entry        // grouped by source phrase, the likeliest first
}

type sourcePhrase struct {
	start, length int32 // in sourceText
	end           int32 // its entries stop here, and begin where those of the phrase before stop
}

type entry struct {
	start  int32 // in targetText
	length uint16
	count  uint16 // saturates
	scores [translationScores]logProb
	order  [2][orientations]logProb // towards the phrase before, and the phrase after
}

func (t *table) source(p sourcePhrase) []int32 { return t.sourceText[p.start:][:p.length] }

func (t *table) target(e *entry) []int32 { return t.targetText[e.start:][:e.length] }

func (t *table) entriesOf(phrase int) []entry {
	if phrase == 0 {
		return t.entries[:t.sources[0].end]
	}
	return t.entries[t.sources[phrase-1].end:t.sources[phrase].end]
}

func (t *table) lookup(words []int32) []entry {
	i, found := slices.BinarySearchFunc(t.sources, words, func(p sourcePhrase, words []int32) int {
		if int(p.length) != len(words) {
			return cmp.Compare(int(p.length), len(words))
		}
		return slices.Compare(t.source(p), words)
	})
	if !found {
		return nil
	}
	return t.entriesOf(i)
}
