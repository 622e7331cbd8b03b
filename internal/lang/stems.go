package lang

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// A stemSet is the vocabulary that Learn finds. It allows every affix.
type stemSet map[string]bool

func newStemSet(stems []string) stemSet {
	set := make(stemSet, len(stems))
	for _, stem := range stems {
		set[stem] = true
	}
	return set
}

func (s stemSet) Has(token []byte) bool {
	return s[string(token)] || len(token) > 1 && (token[0] == Mark[0] || token[len(token)-1] == Mark[0])
}

// Learn returns a profile that splits affixes, having learned from the texts
// which words are stems. An affix table alone cannot tell a word that starts
// with a prefix from one that merely starts with its letters.
//
// A word is split if what remains is a stem that the texts use more often in
// other forms than in this one.
func (p *Profile) Learn(texts []string) *Profile {
	if p.affixes.count == 0 {
		return p
	}
	counts := map[string]int{}
	for _, text := range texts {
		for _, key := range p.Keys(text) {
			counts[key]++
		}
	}
	words := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(len(a)-len(b), strings.Compare(a, b))
	})

	family := map[string]int{} // by stem, the uses of all words that may be made from it
	for _, word := range words {
		p.eachStem([]byte(word), func(stem, _ []byte) { family[string(stem)] += counts[word] })
	}

	stems := p.stemsAfterArticles(words, counts)
	splitter := p.NewSplitter(stems)
	for _, word := range words {
		if splitter.search([]byte(word)) {
			stem := splitter.stemOf(&splitter.best)
			if p.isNumberWord(stem) || family[string(stem)] >= 2*counts[word] {
				continue
			}
		}
		stems[word] = true
	}
	return p.WithStems(slices.Collect(maps.Keys(stems)))
}

// stemsAfterArticles finds the stems that never stand alone, but do follow a
// prefix that takes no suffix. Such a prefix is an article, and a sure sign.
func (p *Profile) stemsAfterArticles(words []string, counts map[string]int) stemSet {
	stems := stemSet{}
	lister := p.NewSplitter(stems)
	lister.each = func(c *cut, stem []byte) {
		if c.count == 1 && c.affixes[0].noSuffix && counts[string(stem)] == 0 && utf8.RuneCount(stem) > p.affixes.minStem {
			stems[string(stem)] = true
		}
	}
	for _, word := range words {
		lister.search([]byte(word))
	}
	return stems
}

// eachStem shows the word itself, and then every stem that it could have, with
// the word from that stem on.
func (p *Profile) eachStem(word []byte, visit func(stem, unprefixed []byte)) {
	visit(word, word)
	if p.affixes.count > 0 {
		lister := p.NewSplitter(stemSet(nil))
		lister.each = func(c *cut, stem []byte) { visit(stem, word[c.start:]) }
		lister.search(word)
	}
}

// WithStems returns a profile that keeps the given keys whole, and splits other words into them.
func (p *Profile) WithStems(stems []string) *Profile {
	spec := p.spec
	spec.Stems = slices.Compact(slices.Sorted(slices.Values(stems)))
	ready, _ := New(spec) // stems cannot make a spec invalid
	return ready
}

// Tokens returns the keys of a text, with affixes split off and marked. Until
// the profile has learned its stems, it splits nothing.
func (p *Profile) Tokens(text string) []string {
	keys := p.Keys(text)
	if len(p.stems) == 0 {
		return keys
	}
	splitter := p.NewSplitter(p.stems)
	tokens := make([]string, 0, 2*len(keys))
	for _, key := range keys {
		var pieces [][]byte
		if !p.stems[key] {
			pieces = splitter.Split([]byte(key))
		}
		if pieces == nil {
			tokens = append(tokens, key)
		}
		for _, piece := range pieces {
			tokens = append(tokens, string(piece))
		}
	}
	return tokens
}
