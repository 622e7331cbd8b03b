package voicefile

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"dragoman/internal/lang"
)

// A Break is what follows a word.
type Break uint8

// The breaks, from the shortest.
const (
	NoBreak Break = iota
	Comma
	FullStop
)

// A Script is a text as the words to be said. The builder and the synthesizer
// both use it, so that a phrase is found under the keys that it was stored with.
// Its zero value is ready for use, and it reuses its memory.
type Script struct {
	Words         []ScriptWord
	keys          []byte // with a space after each
	clean, spoken []byte
}

// A ScriptWord is a word to be said, or a gap in a translation.
type ScriptWord struct {
	Gap      bool
	Break    Break
	from, to int
}

// Keys returns the keys of the words from i up to j, with spaces between them.
func (s *Script) Keys(i, j int) []byte { return s.keys[s.Words[i].from:s.Words[j-1].to] }

// Grow makes room for a text of n bytes.
func (s *Script) Grow(n int) {
	s.Words, s.keys = make([]ScriptWord, 0, n/4), make([]byte, 0, 2*n)
	s.clean, s.spoken = make([]byte, 0, MaxKey), make([]byte, 0, MaxKey)
}

// Set replaces the script with a text. Digits are spelled out, and what stands in square brackets is a gap.
func (s *Script) Set(p *lang.Profile, text []byte) {
	s.Words, s.keys = s.Words[:0], s.keys[:0]
	for {
		if text = bytes.TrimLeftFunc(text, unicode.IsSpace); len(text) == 0 {
			break
		}
		if text[0] == '[' {
			if end := 1 + bytes.IndexAny(text[1:], "[]"); text[end] == ']' {
				s.add(p, text[:1], true)
				text = text[end+1:]
				continue
			}
		}
		_, size := utf8.DecodeRune(text)
		field := text
		if end := bytes.IndexFunc(text[size:], endsField); end >= 0 {
			field = text[:size+end]
		}
		s.addField(p, field)
		text = text[len(field):]
	}
	s.breakAfterLast(FullStop)
}

func endsField(r rune) bool { return r == '[' || unicode.IsSpace(r) }

func (s *Script) addField(p *lang.Profile, field []byte) {
	s.clean = p.AppendWords(s.clean[:0], field)
	s.spoken = s.spoken[:0]
	for word := range bytes.FieldsSeq(s.clean) {
		s.spoken = p.AppendSpelled(s.spoken, word)
	}
	for word := range bytes.FieldsSeq(s.spoken) {
		s.add(p, word, false)
	}
	for len(field) > 0 {
		r, size := utf8.DecodeLastRune(field)
		if !unicode.IsPunct(r) {
			break
		}
		if field = field[:len(field)-size]; unicode.Is(unicode.Sentence_Terminal, r) {
			s.breakAfterLast(FullStop)
		} else if unicode.Is(unicode.Terminal_Punctuation, r) {
			s.breakAfterLast(Comma)
		}
	}
}

func (s *Script) add(p *lang.Profile, word []byte, gap bool) {
	from := len(s.keys)
	s.keys = append(p.AppendKey(s.keys, word), ' ')
	s.Words = append(s.Words, ScriptWord{Gap: gap, from: from, to: len(s.keys) - 1})
}

func (s *Script) breakAfterLast(b Break) {
	if n := len(s.Words); n > 0 {
		s.Words[n-1].Break = max(s.Words[n-1].Break, b)
	}
}
