package lexicon

import (
	"strings"
	"unicode"
)

// markedWords cuts a transcript into words. Unlike a Profile, it keeps their vowel marks.
func markedWords(text string) []string {
	const inner = "'’-.:,"
	var words []string
	for _, field := range strings.FieldsFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || (unicode.IsPunct(r) || unicode.IsSymbol(r)) && !strings.ContainsRune(inner, r)
	}) {
		if strings.ContainsFunc(field, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			words = append(words, strings.Trim(field, inner))
		}
	}
	return words
}

// Spoken cuts a transcript into the words that are said, with their vowel marks. Digits
// and the signs beside them are spelled out, and a compound is cut into its
// parts, unless a dictionary lists the whole.
func (l *Lexicon) Spoken(text string) (spoken []string) {
	for field := range strings.FieldsSeq(text) {
		words := markedWords(field)
		if len(words) == 0 || strings.ContainsFunc(field, unicode.IsDigit) {
			if len(words) != 1 || l.plain(words[0]) != l.plain(field) || l.Listed(words[0]) == nil {
				words = l.profile.Spoken(field)
			}
			spoken = append(spoken, words...)
			continue
		}
		for _, word := range words {
			if parts := l.profile.Spoken(word); len(parts) != 1 && l.Listed(word) == nil {
				spoken = append(spoken, parts...)
			} else {
				spoken = append(spoken, word)
			}
		}
	}
	return spoken
}
