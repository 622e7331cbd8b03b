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

	"dragoman/internal/lang"

	"golang.org/x/text/unicode/norm"
)

// Words returns the words of text as every benchmark scores them: in lower
// case, without apostrophes, tatweel or Arabic vowel marks, with the forms of
// alef, kaf, yeh and ta marbuta folded, with plain letters for presentation
// forms and ASCII digits, and split at other punctuation.
// The rule is fixed apart from any pack, so editing a pack cannot move a score.
func Words(text string) []string {
	form := norm.NFC
	if strings.ContainsFunc(text, func(r rune) bool { return r >= 0xFB00 && r < 0xFEFF }) {
		form = norm.NFKC
	}
	return strings.Fields(strings.Map(fold, form.String(text)))
}

func fold(r rune) rune {
	switch {
	case r == '\'' || r == '’' || r == '\u0640', '\u064B' <= r && r <= '\u065F', r == '\u0670', unicode.Is(unicode.Cf, r):
		return -1
	case r == '\u0622' || r == '\u0623' || r == '\u0625' || r == '\u0671':
		return '\u0627'
	case r == '\u06A9':
		return '\u0643'
	case r == '\u0649' || r == '\u06CC':
		return '\u064A'
	case r == '\u0629':
		return '\u0647'
	case unicode.In(r, unicode.L, unicode.N, unicode.M):
		return unicode.ToLower(lang.PlainDigit(r))
	}
	return ' '
}
