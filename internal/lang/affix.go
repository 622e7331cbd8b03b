package lang

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Affixes is a language's affix table.
type Affixes struct {
	// Prefixes and Suffixes are lists of slots, in the order of writing. A word
	// takes at most one affix from each slot.
	Prefixes [][]string `toml:"prefixes"`
	Suffixes [][]string `toml:"suffixes"`
	// Endings are pairs: how a stem ends before a suffix, and how it ends alone.
	Endings [][2]string `toml:"endings"`
	// Before are pairs: a prefix, and the only letters that can follow it.
	Before [][2]string `toml:"before"`
	// NoSuffix lists the articles: prefixes that never share a word with a suffix.
	NoSuffix []string `toml:"no_suffix"`
	// Whole lists words that only look as if they had affixes.
	Whole []string `toml:"whole"`
	// MinStem is the fewest letters in a stem.
	MinStem int `toml:"min_stem"`
}

// Mark ends a prefix and starts a suffix that stands as a token: "un+ do +ing".
const Mark = "+"

const (
	maxSlots = 4 // on either side of the stem
	// maxPieces is the most tokens that a word splits into.
	maxPieces = 2*maxSlots + 1
	// maxStemBytes is the longest stem that is respelled; it sizes buffers.
	maxStemBytes = 64
)

type affix struct {
	text     []byte // as a key
	token    []byte // with its mark
	noSuffix bool
	before   []byte // if not empty, the letters that can follow
	index    int    // among all the language's affixes
}

func (a *affix) starts(word []byte) bool {
	rest, ok := bytes.CutPrefix(word, a.text)
	if !ok || len(a.before) == 0 {
		return ok
	}
	next, _ := utf8.DecodeRune(rest)
	return bytes.ContainsRune(a.before, next)
}

type affixTable struct {
	prefixes, suffixes [][]affix // slots, from the edge of the word inward
	endings            [][2][]byte
	whole              map[string]bool
	minStem, count     int
}

func (p *Profile) prepareAffixes() error {
	spec, t := p.spec.Affixes, &p.affixes
	if len(spec.Prefixes) > maxSlots || len(spec.Suffixes) > maxSlots {
		return fmt.Errorf("affixes: at most %d slots fit on either side of a stem", maxSlots)
	}
	t.minStem = max(spec.MinStem, 1)
	t.whole = p.keySet(spec.Whole)
	noSuffix := p.keySet(spec.NoSuffix)
	slot := func(texts []string, before, after string) (slot []affix, err error) {
		for _, text := range texts {
			keys := p.Keys(text)
			if len(keys) != 1 {
				return nil, fmt.Errorf("affixes: %q is not part of one word", text)
			}
			a := affix{text: []byte(keys[0]), token: []byte(before + keys[0] + after), noSuffix: noSuffix[keys[0]], index: t.count}
			for _, pair := range spec.Before {
				if p.Key(pair[0]) == keys[0] {
					a.before = []byte(p.Key(pair[1]))
				}
			}
			slot = append(slot, a)
			t.count++
		}
		if len(slot) > maxSlotAffixes {
			return nil, fmt.Errorf("affixes: a slot holds at most %d affixes", maxSlotAffixes)
		}
		return slot, nil
	}
	for _, texts := range spec.Prefixes {
		s, err := slot(texts, "", Mark)
		if err != nil {
			return err
		}
		t.prefixes = append(t.prefixes, s)
	}
	for i := range spec.Suffixes {
		s, err := slot(spec.Suffixes[len(spec.Suffixes)-1-i], Mark, "")
		if err != nil {
			return err
		}
		t.suffixes = append(t.suffixes, s)
	}
	for _, e := range spec.Endings {
		t.endings = append(t.endings, [2][]byte{[]byte(p.Key(e[0])), []byte(p.Key(e[1]))})
	}
	return nil
}

const maxSlotAffixes = 64

func (p *Profile) keySet(words []string) map[string]bool {
	set := make(map[string]bool, len(words))
	for _, word := range words {
		set[strings.Join(p.Keys(word), " ")] = true
	}
	return set
}

// A Vocabulary says which tokens a word may be split into.
type Vocabulary interface {
	Has(token []byte) bool
}

// A cut is one way to split a word.
type cut struct {
	affixes    [2 * maxSlots]*affix // prefixes from the left, then suffixes from the right
	prefixes   int
	count      int
	start, end int // of the stem in the word
	ending     *[2][]byte
}

// better orders cuts: the longest stem, then the fewest affixes. The order does
// not depend on the vocabulary, so every part of a vocabulary that still has a
// word's pieces splits it as the whole vocabulary does.
func (c *cut) better(than *cut) bool {
	if a, b := c.end-c.start, than.end-than.start; a != b {
		return a > b
	}
	return c.count < than.count
}

// A Splitter splits words without allocating. It is not safe for concurrent use.
type Splitter struct {
	profile    *Profile
	vocabulary Vocabulary
	has        []bool // by affix, whether the vocabulary has it
	word       []byte
	now, best  cut
	found      bool
	each       func(c *cut, stem []byte) // if set, is shown every cut, and none is chosen
	stem       [maxStemBytes]byte
	pieces     [maxPieces][]byte
}

// NewSplitter returns a Splitter that splits into the tokens of v.
func (p *Profile) NewSplitter(v Vocabulary) *Splitter {
	s := &Splitter{profile: p, vocabulary: v, has: make([]bool, p.affixes.count)}
	for _, slots := range [][][]affix{p.affixes.prefixes, p.affixes.suffixes} {
		for _, slot := range slots {
			for _, a := range slot {
				s.has[a.index] = v.Has(a.token)
			}
		}
	}
	return s
}

// Split returns the affixes and the stem of a key, in the order of writing, or
// nil if it is not made of the vocabulary's tokens. Number words count as
// stems in any vocabulary. The result is valid until the next call.
func (s *Splitter) Split(key []byte) [][]byte {
	if !s.search(key) {
		return nil
	}
	c, pieces := &s.best, s.pieces[:0]
	for _, a := range c.affixes[:c.prefixes] {
		pieces = append(pieces, a.token)
	}
	pieces = append(pieces, s.stemOf(c))
	for i := c.count - 1; i >= c.prefixes; i-- {
		pieces = append(pieces, c.affixes[i].token)
	}
	return pieces
}

func (s *Splitter) search(key []byte) bool {
	s.word, s.found, s.now = key, false, cut{end: len(key)}
	if len(key) <= maxStemBytes && !s.profile.staysWhole(key) {
		s.stripPrefixes(0)
	}
	return s.found
}

func (p *Profile) staysWhole(key []byte) bool {
	return p.affixes.whole[string(key)] || p.isNumberWord(key) || p.negations.meanings[string(key)] != Positive
}

func (s *Splitter) stripPrefixes(slot int) {
	c, slots := &s.now, s.profile.affixes.prefixes
	c.prefixes = c.count
	if c.count > 0 && c.affixes[c.count-1].noSuffix {
		s.try(nil)
	} else {
		s.stripSuffixes(0)
	}
	for ; slot < len(slots); slot++ {
		for i := range slots[slot] {
			if a := &slots[slot][i]; s.has[a.index] && a.starts(s.word[c.start:]) {
				c.affixes[c.count] = a
				c.count, c.start = c.count+1, c.start+len(a.text)
				s.stripPrefixes(slot + 1)
				c.count, c.start = c.count-1, c.start-len(a.text)
			}
		}
	}
}

func (s *Splitter) stripSuffixes(slot int) {
	c, table := &s.now, &s.profile.affixes
	if c.count > 0 {
		s.try(nil)
	}
	if c.count > c.prefixes {
		for i := range table.endings {
			if bytes.HasSuffix(s.word[c.start:c.end], table.endings[i][0]) {
				s.try(&table.endings[i])
			}
		}
	}
	for ; slot < len(table.suffixes); slot++ {
		for i := range table.suffixes[slot] {
			if a := &table.suffixes[slot][i]; c.end > c.start && s.word[c.end-1] == a.text[len(a.text)-1] &&
				s.has[a.index] && bytes.HasSuffix(s.word[c.start:c.end], a.text) {
				c.affixes[c.count] = a
				c.count, c.end = c.count+1, c.end-len(a.text)
				s.stripSuffixes(slot + 1)
				c.count, c.end = c.count-1, c.end+len(a.text)
			}
		}
	}
}

// try weighs the present cut, with the stem's ending restored if one is given.
func (s *Splitter) try(ending *[2][]byte) {
	c := &s.now
	c.ending = ending
	if s.found && !c.better(&s.best) || utf8.RuneCount(s.word[c.start:c.end]) < s.profile.affixes.minStem {
		return
	}
	stem := s.stemOf(c)
	switch {
	case s.each != nil:
		s.each(c, stem)
	case s.profile.isNumberWord(stem):
		// A suffix would hide the number from the reader of numbers.
		if c.count == c.prefixes {
			s.best, s.found = *c, true
		}
	case s.vocabulary.Has(stem):
		s.best, s.found = *c, true
	}
}

func (s *Splitter) stemOf(c *cut) []byte {
	stem := s.word[c.start:c.end]
	if c.ending == nil || len(stem)+len(c.ending[1]) > len(s.stem) {
		return stem
	}
	return append(append(s.stem[:0], stem[:len(stem)-len(c.ending[0])]...), c.ending[1]...)
}

// IsPrefix reports whether a token is a prefix with its mark.
func IsPrefix(token string) bool { return len(token) > 1 && strings.HasSuffix(token, Mark) }

// IsSuffix reports whether a token is a suffix with its mark.
func IsSuffix(token string) bool { return len(token) > 1 && strings.HasPrefix(token, Mark) }

// AppendPiece adds a word or a marked piece to a text, joining pieces into
// words again. A prefix keeps its mark only until something follows it.
func AppendPiece(text []byte, piece string) []byte {
	switch open := len(text) > 0 && text[len(text)-1] == Mark[0]; {
	case open:
		text = text[:len(text)-1]
	case len(text) > 0 && !IsSuffix(piece):
		text = append(text, ' ')
	}
	return append(text, strings.TrimPrefix(piece, Mark)...)
}

// MarkedWords is Words for a text in which affixes may already stand apart, with their marks.
func (p *Profile) MarkedWords(text string) []string {
	var tokens []string
	for field := range strings.FieldsSeq(text) {
		words := p.Words(field)
		switch {
		case len(words) != 1 || isNumeral([]byte(words[0])):
		case IsPrefix(field):
			words[0] += Mark
		case IsSuffix(field):
			words[0] = Mark + words[0]
		}
		tokens = append(tokens, words...)
	}
	return tokens
}

// MarkedKeys is Keys for such a text.
func (p *Profile) MarkedKeys(text string) []string {
	return strings.Fields(p.Key(strings.Join(p.MarkedWords(text), " ")))
}
