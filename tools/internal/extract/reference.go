package extract

import (
	"slices"
	"strings"

	"dragoman/internal/lang"
)

// setReferences gives each sentence its translation, or else the decoder's.
func (t *text) setReferences(targets []string, derivations []derivation) {
	numbers := t.target.NewNumberReader()
	for i := range t.sentences {
		s := &t.sentences[i]
		var words []string
		if targets != nil {
			words = t.target.Words(targets[i])
		} else {
			for _, pair := range derivations[i] {
				words = append(words, pair.target...)
			}
		}
		// The headset prints a number of several words as digits, and that is right.
		for j, tok := range s.tokens {
			if int(tok.numberEnd) > j+1 {
				digits := t.words.Words[tok.digits]
				words, _ = t.replaceNumber(numbers, words, digits, digits)
			}
		}
		s.reference = t.words.AddAll(words[:min(len(words), maxReferenceWords)])
	}
}

// replaceNumber returns target words with the first number that has these digits replaced.
func (t *text) replaceNumber(numbers *lang.NumberReader, words []string, digits, with string) ([]string, bool) {
	var keys [][]byte
	for key := range strings.FieldsSeq(t.target.Key(strings.Join(words, " "))) {
		keys = append(keys, []byte(key))
	}
	for at := 0; at < len(keys); at++ {
		n := numbers.Read(keys, at)
		if n.Words > 0 && len(n.Prefixes) == 0 && string(n.Digits) == digits {
			return slices.Concat(words[:at], []string{with}, words[at+n.Words:]), true
		}
		at += max(n.Words-1, 0)
	}
	return words, false
}
