package smt

import (
	"fmt"
	"strings"
	"unicode"
)

// String returns the translation for a person to read. As on the headset, a word
// that could not be translated stands in brackets, unless it is a number.
func (t Translation) String() string {
	texts := make([]string, len(t.Phrases))
	for i, p := range t.Phrases {
		if texts[i] = p.String(); p.Unknown && strings.ContainsFunc(texts[i], unicode.IsLetter) {
			texts[i] = "[" + texts[i] + "]"
		}
	}
	return strings.Join(texts, " ")
}

// String returns the target words.
func (p Phrase) String() string { return strings.Join(p.Target, " ") }

// Trace returns the translation as Moses traces it: each phrase is followed by
// the first and the last source token that it translates.
func (t Translation) Trace() string {
	parts := make([]string, len(t.Phrases))
	for i, p := range t.Phrases {
		parts[i] = fmt.Sprintf("%s |%d-%d|", p, p.Start, p.End-1)
	}
	return strings.Join(parts, " ")
}

// NBestLine returns a line of a Moses n-best list for the sentence of a given number.
func (s *System) NBestLine(sentence int, text string, t Translation) string {
	var line strings.Builder
	fmt.Fprintf(&line, "%d ||| %s |||", sentence, text)
	for i, name := range s.FeatureNames() {
		fmt.Fprintf(&line, " %s= %.6g", name, t.Features[i])
	}
	fmt.Fprintf(&line, " ||| %.6g", t.Score)
	return line.String()
}
