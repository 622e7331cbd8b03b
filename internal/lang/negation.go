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
	return nil
}

// HasNegations reports whether the language lists its negations.
func (p *Profile) HasNegations() bool { return len(p.negations.meanings) > 0 }

// Polarity returns the polarity of keys or tokens. A whole word that may be a
// negation with affixes, or may start with a negating prefix, is MaybeNegative.
func (p *Profile) Polarity(tokens []string) Polarity {
	polarity, words := Positive, byteWords(tokens)
	lister := p.NewSplitter(stemSet(nil))
	lister.each = func(c *cut, stem []byte) {
		hidden := p.negations.meanings[string(stem)]
		for _, a := range c.affixes[:c.count] {
			hidden = max(hidden, p.negations.meanings[string(a.token)])
		}
		polarity = max(polarity, min(hidden, MaybeNegative))
	}
	for len(words) > 0 {
		found, n := p.negations.match(words[0], words[1:])
		if n == 0 {
			lister.search(words[0])
		}
		polarity, words = max(polarity, found), words[max(n, 1):]
	}
	return polarity
}
