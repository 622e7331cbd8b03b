package lang

import (
	"fmt"
	"strings"
)

// maxPhraseWords bounds the phrases in a language's lists.
const maxPhraseWords = 4

// A phraseSet maps short phrases, as keys with spaces between them, to what they mean.
type phraseSet[T any] struct {
	meanings map[string]T
	longest  map[string]int // by first word, the most words in a phrase
}

func (s *phraseSet[T]) add(keys []string, meaning T) error {
	if len(keys) == 0 || len(keys) > maxPhraseWords {
		return fmt.Errorf("%q must have 1 to %d words", strings.Join(keys, " "), maxPhraseWords)
	}
	if s.meanings == nil {
		s.meanings, s.longest = map[string]T{}, map[string]int{}
	}
	s.meanings[strings.Join(keys, " ")] = meaning
	s.longest[keys[0]] = max(s.longest[keys[0]], len(keys))
	return nil
}

// match returns the meaning and the length of the longest phrase that is first
// followed by the start of rest. The length is 0 if there is none.
func (s *phraseSet[T]) match(first []byte, rest [][]byte) (meaning T, words int) {
	var space [96]byte
	phrase := space[:0]
	for n := range min(s.longest[string(first)], 1+len(rest)) {
		word := first
		if n > 0 {
			word = rest[n-1]
		}
		if len(phrase)+len(word) >= len(space) {
			break
		}
		phrase = append(phrase, word...)
		if m, ok := s.meanings[string(phrase)]; ok {
			meaning, words = m, n+1
		}
		phrase = append(phrase, ' ')
	}
	return meaning, words
}

func byteWords(words []string) [][]byte {
	out := make([][]byte, len(words))
	for i, word := range words {
		out[i] = []byte(word)
	}
	return out
}
