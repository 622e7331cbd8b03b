// Package lang treats text as a language's data says it should be treated, in
// the same way on the host and on the board.
//
// Text moves through three steps. Words cleans it and leaves it readable; this
// is the form for output, lexicons and the voice. Keys also folds the letters
// that writers disagree on; this is the form for comparing. Tokens also splits
// off affixes; this is the form for the source side of a translator.
//
// Beside these, a Profile reads number words, spells out digits, and finds
// negations. The methods that the board calls append to the caller's buffers,
// and do not allocate.
package lang

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Spec is a language's data, as its folder in a pack gives it.
type Spec struct {
	Code    string   `toml:"-"`       // ISO 639-3
	Name    string   `toml:"name"`    // for people
	Aliases []string `toml:"aliases"` // other codes that share this treatment

	// Each of these is a pair of letters.
	Letters  [][2]string `toml:"letters"`  // the first is always written as the second
	Fold     [][2]string `toml:"fold"`     // the first is compared as the second
	Variants [][2]string `toml:"variants"` // in an unknown word, the first may stand for the second

	Affixes   Affixes   `toml:"affixes"`
	Negations Negations `toml:"negations"`
	Numbers   Numbers   `toml:"numbers"`

	Spelling []SpellingRule `toml:"-"`
	Stems    []string       `toml:"-"` // the keys that Learn found to be whole
}

// A Profile is a Spec made ready for use. It is safe for concurrent use.
type Profile struct {
	spec      Spec
	letters   letterMap
	fold      letterMap
	variants  [][2]rune
	affixes   affixTable
	stems     stemSet
	negations phraseSet[Polarity]
	numbers   phraseSet[numberWord]
	spelling  speller
}

// Generic returns the treatment of a language that has no data of its own.
func Generic(code string) *Profile {
	return &Profile{spec: Spec{Code: code}}
}

// New checks a Spec and prepares it.
func New(spec Spec) (*Profile, error) {
	p := &Profile{spec: spec, stems: newStemSet(spec.Stems)}
	var err error
	if p.letters, err = newLetterMap("letters", spec.Letters); err != nil {
		return nil, err
	}
	if p.fold, err = newLetterMap("fold", spec.Fold); err != nil {
		return nil, err
	}
	if p.variants, err = letterPairs("variants", spec.Variants); err != nil {
		return nil, err
	}
	for _, prepare := range []func() error{p.prepareAffixes, p.prepareNumbers, p.prepareNegations, p.prepareSpelling} {
		if err := prepare(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// Code returns the language's code.
func (p *Profile) Code() string { return p.spec.Code }

// Spec returns the data that the profile was made from. Its slices are shared, and must not be changed.
func (p *Profile) Spec() Spec { return p.spec }

func letterPairs(field string, pairs [][2]string) ([][2]rune, error) {
	out := make([][2]rune, len(pairs))
	for i, pair := range pairs {
		for side, letter := range pair {
			if !utf8.ValidString(letter) || utf8.RuneCountInString(letter) != 1 || strings.TrimSpace(letter) == "" {
				return nil, fmt.Errorf("%s: %q is not one letter", field, letter)
			}
			out[i][side], _ = utf8.DecodeRuneInString(letter)
		}
	}
	return out, nil
}

// A letterMap changes a few letters into others.
type letterMap struct {
	to    map[rune]rune
	maybe [256]bool // by a letter's low byte; it spares most letters the map
}

func newLetterMap(field string, pairs [][2]string) (letterMap, error) {
	list, err := letterPairs(field, pairs)
	m := letterMap{to: make(map[rune]rune, len(list))}
	for _, pair := range list {
		m.to[pair[0]], m.maybe[byte(pair[0])] = pair[1], true
	}
	return m, err
}

// change returns what a letter becomes, and whether the map lists it.
func (m *letterMap) change(r rune) (rune, bool) {
	if m.maybe[byte(r)] {
		if to, listed := m.to[r]; listed {
			return to, true
		}
	}
	return r, false
}
