// Package lexicon says how words are pronounced. A word is looked up in the
// dictionaries first. For any other, letter-to-sound rules list the ways in
// which each letter may sound, and a guesser that has learned from the
// dictionaries ranks the combinations, as unvowelled spelling needs.
package lexicon

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"dragoman/internal/lang"
)

// A Lexicon pronounces the words of one language. Once dictionaries have been
// added and words taught, it is safe for concurrent use.
type Lexicon struct {
	Phones []Phone // nil without a phones.tsv

	profile      *lang.Profile
	dictionaries []*dictionary
	letters      *letters // nil without a letters.tsv
	examples     []string // words whose marks spell out their sounds

	learn   sync.Once
	guesser *guesser
}

// A dictionary is indexed as written and bare, and on demand in the looser forms.
type dictionary struct {
	entries []Entry
	exact   map[string][][]string
	loose   func() [2]map[string][][]string
}

// New returns a Lexicon without words or rules.
func New(profile *lang.Profile) *Lexicon { return &Lexicon{profile: profile} }

// Add adds a dictionary, for the words that those added before it lack.
func (l *Lexicon) Add(entries []Entry) { l.dictionaries = append(l.dictionaries, l.index(entries)) }

// Override adds a dictionary whose words lose the pronunciations that they had.
func (l *Lexicon) Override(entries []Entry) {
	l.dictionaries = slices.Insert(l.dictionaries, 0, l.index(entries))
}

func (l *Lexicon) index(entries []Entry) *dictionary {
	by := func(forms ...func(string) string) map[string][][]string {
		m := make(map[string][][]string, len(entries))
		for _, e := range entries {
			for _, form := range forms {
				word := form(e.Word)
				m[word] = appendNew(m[word], e.Phones)
			}
		}
		return m
	}
	return &dictionary{entries, by(strings.ToLower, l.Bare), sync.OnceValue(func() [2]map[string][][]string {
		return [2]map[string][][]string{by(l.plain), by(l.key)}
	})}
}

// maxWays bounds the pronunciations of a word in one dictionary, each of which is compared with all before it.
const maxWays = 64

func appendNew(list [][]string, phones []string) [][]string {
	if len(list) == maxWays || slices.ContainsFunc(list, func(p []string) bool { return slices.Equal(p, phones) }) {
		return list
	}
	return append(list, phones)
}

// Bare returns a word in lower case, without marks, and with the plain forms of its letters.
// In ASCII it keeps the punctuation, by which dictionaries tell "a." from "a" and "'em" from "em".
func (l *Lexicon) Bare(word string) string {
	if !strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(word)
	}
	return cmp.Or(l.plain(word), word)
}

func (l *Lexicon) plain(word string) string { return strings.Join(l.profile.Words(word), " ") }

func (l *Lexicon) key(word string) string { return l.profile.Key(l.plain(word)) }

// Listed returns the dictionaries' pronunciations of a word, or nil. A word
// that is not there as written is sought without its marks, and then folded.
// Callers must not change the result.
func (l *Lexicon) Listed(word string) [][]string {
	forms := []string{strings.ToLower(word), l.Bare(word)}
	for _, d := range l.dictionaries {
		for _, form := range forms {
			if found := d.exact[form]; found != nil {
				return found
			}
		}
	}
	for i, form := range []string{l.plain(word), l.key(word)} {
		for _, d := range l.dictionaries {
			if found := d.loose()[i][form]; found != nil && form != "" {
				return found
			}
		}
	}
	return nil
}

// Pronounce returns the listed pronunciations of a word or else a few guesses, the likeliest first.
func (l *Lexicon) Pronounce(word string) ([][]string, error) {
	if found := l.Listed(word); found != nil {
		return found, nil
	}
	return l.extend(nil, word, everyday, 4, 0.06)
}

// Broadly is Pronounce for text whose style is not known. It adds how the word
// may sound in formal speech, if the language has examples of that.
func (l *Lexicon) Broadly(word string) ([][]string, error) {
	list, err := l.Pronounce(word)
	if err != nil || l.examples == nil {
		return list, err
	}
	return l.extend(list, word, formal, 6, 0.04)
}

// Candidates is Broadly with many more guesses, for a caller that has a recording of the word to choose by.
func (l *Lexicon) Candidates(word string) ([][]string, error) {
	list, err := l.extend(l.Listed(word), word, everyday, 6, 0.02)
	if err != nil || l.examples == nil {
		return list, err
	}
	return l.extend(list, word, formal, 14, 0.003)
}

// extend adds guesses to a list. A word that the rules cannot read is an error only if the list is empty.
func (l *Lexicon) extend(list [][]string, word string, s style, n int, minSaving float64) ([][]string, error) {
	guesses, err := l.guess(word, s)
	switch {
	case err == nil:
		return cover(list, guesses, n, minSaving), nil
	case list != nil:
		return list, nil
	}
	return nil, err
}

func (l *Lexicon) guess(word string, s style) ([]guess, error) {
	if l.letters == nil {
		return nil, fmt.Errorf("%q has no pronunciation; add it to the dictionary", word)
	}
	steps, err := l.letters.steps(l.spelling(word))
	if err != nil {
		return nil, fmt.Errorf("%q has no pronunciation (%w); add it to lexicon.tsv", word, err)
	}
	l.learn.Do(l.train)
	guesses := l.guesser.rank(steps, s)
	if guesses == nil {
		return nil, fmt.Errorf("%q has no pronunciation (its letters are silent); add it to lexicon.tsv", word)
	}
	return guesses, nil
}

// spelling is the word as the rules see it: plain, but with its marks, and
// with any letter that they do not know folded.
func (l *Lexicon) spelling(word string) string {
	var b strings.Builder
	for _, r := range norm.NFKC.String(word) {
		letter := string(r)
		if !isMark(r) {
			if letter = l.plain(letter); !l.letters.knows(letter) {
				letter = l.profile.Key(letter)
			}
		}
		b.WriteString(letter)
	}
	return norm.NFC.String(b.String())
}

func isMark(r rune) bool { return unicode.Is(unicode.Mn, r) }

// Teach gives the guesser the words of a text whose marks spell out their sounds, to learn
// how such words sound when they come without. It skips sparsely marked ones.
func (l *Lexicon) Teach(text string) {
	for _, word := range markedWords(text) {
		marks, others := 0, 0
		for _, r := range norm.NFKC.String(word) {
			if isMark(r) {
				marks++
			} else if !unicode.Is(unicode.Lm, r) { // which only stretches the word
				others++
			}
		}
		if 2*marks >= others {
			l.examples = append(l.examples, word)
		}
	}
}

// train teaches the guesser known words, as written and as folded, since it may meet either.
func (l *Lexicon) train() {
	var lessons []lesson
	add := func(word string, phones []string, s style) {
		for _, form := range slices.Compact([]string{l.plain(word), l.key(word)}) {
			if steps, err := l.letters.steps(form); err == nil {
				if choices := explain(steps, phones); choices != nil {
					lessons = append(lessons, lesson{steps, choices, s})
				}
			}
		}
	}
	var entries []Entry
	for _, d := range l.dictionaries {
		entries = append(entries, d.entries...)
	}
	n := min(len(entries), maxLessons)
	for i := range n {
		e := entries[int64(i)*int64(len(entries))/int64(n)]
		add(e.Word, e.Phones, everyday)
	}
	for _, word := range l.examples[:min(len(l.examples), maxLessons)] {
		if steps, err := l.letters.steps(l.spelling(word)); err == nil && steps != nil {
			// A word is also taught with the second way of its last step, which is how it ends before a pause.
			choices, last := make([]uint8, len(steps)), len(steps)-1
			add(word, sounds(steps, choices), formal)
			choices[last] = uint8(min(1, len(steps[last].ways)-1))
			add(word, sounds(steps, choices), formal)
		}
	}
	l.guesser = newGuesser(lessons)
}
