package lang

import "fmt"

// Negations lists how a language says no. An entry is a word, a short phrase,
// or a prefix with its mark. Where entries overlap, the longest counts.
type Negations struct {
	// Always are the entries that a translation must render by a negation.
	Always []string `toml:"always"`
	// Sometimes are those that it may: idioms, and words with another meaning too.
	Sometimes []string `toml:"sometimes"`
}

// Polarity says whether a text negates.
type Polarity uint8

// The polarities, from the least negative to the most.
const (
	Positive Polarity = iota
	MaybeNegative
	Negative
)

func (p *Profile) prepareNegations() error {
	for polarity, entries := range [...][]string{MaybeNegative: p.spec.Negations.Sometimes, Negative: p.spec.Negations.Always} {
		for _, entry := range entries {
			if err := p.negations.add(p.MarkedKeys(entry), Polarity(polarity)); err != nil {
				return fmt.Errorf("negations: %w", err)
			}
		}
	}
	// An idiom must also be found in text whose affixes have been split off.
	for _, entry := range p.spec.Negations.Sometimes {
		if tokens := p.Tokens(entry); len(tokens) > 1 && len(tokens) <= maxPhraseWords {
			_ = p.negations.add(tokens, MaybeNegative)
		}
	}
	return nil
}

// HasNegations reports whether the language lists its negations.
func (p *Profile) HasNegations() bool { return len(p.negations.meanings) > 0 }

// Polarity returns the polarity of keys or tokens. A whole word that may hide a
// negation, as its stem or in its first letters, is MaybeNegative.
func (p *Profile) Polarity(tokens []string) Polarity {
	polarity := Positive
	for words := byteWords(tokens); len(words) > 0; {
		found, n := p.negations.match(words[0], words[1:])
		if n == 0 && p.hidesNegation(words[0]) {
			found = MaybeNegative
		}
		polarity, words = max(polarity, found), words[max(n, 1):]
	}
	return polarity
}

func (p *Profile) hidesNegation(word []byte) (hides bool) {
	p.eachStem(word, func(stem, unprefixed []byte) {
		hides = hides || p.negations.meanings[string(stem)] != Positive
		for end := range string(unprefixed) {
			hides = hides || p.negations.meanings[string(unprefixed[:end])+Mark] != Positive
		}
	})
	return hides
}
