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

// LetterMark ends the key of a letter that is said by its name, as those of "a.m." are.
const LetterMark = '.'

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
				s.endWord(true)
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
	afterLetter := false
	for rest := s.spoken; len(rest) > 0; {
		var word []byte
		word, rest, _ = bytes.Cut(rest, []byte{' '})
		s.keys = p.AppendKey(s.keys, word)
		beforeLetter := len(rest) == 1 || len(rest) > 1 && rest[1] == ' '
		if len(word) == 1 && (afterLetter || beforeLetter) {
			s.keys = append(s.keys, LetterMark)
		}
		s.endWord(false)
		afterLetter = len(word) == 1
	}
	s.breakAfterLast(BreakAfter(field))
}

// BreakAfter returns the break that the punctuation at the end of a field makes.
func BreakAfter(field []byte) (b Break) {
	for len(field) > 0 {
		r, size := utf8.DecodeLastRune(field)
		if !unicode.IsPunct(r) {
			break
		}
		if field = field[:len(field)-size]; unicode.Is(unicode.Sentence_Terminal, r) {
			b = FullStop
		} else if unicode.Is(unicode.Terminal_Punctuation, r) {
			b = max(b, Comma)
		}
	}
	return b
}

// endWord makes a word of what has been added to the keys since the last.
func (s *Script) endWord(gap bool) {
	from := 0
	if n := len(s.Words); n > 0 {
		from = s.Words[n-1].to + 1
	}
	s.Words = append(s.Words, ScriptWord{Gap: gap, from: from, to: len(s.keys)})
	s.keys = append(s.keys, ' ')
}

func (s *Script) breakAfterLast(b Break) {
	if n := len(s.Words); n > 0 {
		s.Words[n-1].Break = max(s.Words[n-1].Break, b)
	}
}
