// Package metric scores recognised or translated text against a reference.
//
// Text passes through Words, so that case, punctuation and optional spelling
// marks do not count. Each metric turns one pair of sentences into counts that
// add up over a corpus; the score is a function of the sum, which is what lets
// the bootstrap and weight tuning recombine sentences cheaply.
package metric

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Words returns the words of text as every benchmark scores them: in lower
// case, without apostrophes, tatweel or Arabic vowel marks, with the forms of
// alef, alef maqsura and ta marbuta folded, and split at other punctuation.
// The rule is fixed apart from any pack, so editing a pack cannot move a score.
func Words(text string) []string {
	return strings.Fields(strings.Map(fold, norm.NFC.String(text)))
}

func fold(r rune) rune {
	switch {
	case r == '\'' || r == '’' || r == '\u0640', '\u064B' <= r && r <= '\u065F', r == '\u0670', unicode.Is(unicode.Cf, r):
		return -1
	case r == '\u0622' || r == '\u0623' || r == '\u0625' || r == '\u0671':
		return '\u0627'
	case r == '\u0649':
		return '\u064A'
	case r == '\u0629':
		return '\u0647'
	case unicode.In(r, unicode.L, unicode.N, unicode.M):
		return unicode.ToLower(r)
	}
	return ' '
}
