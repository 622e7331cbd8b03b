// Package lexicon says how words are pronounced. A word is looked up in the
// dictionaries first. For any other, letter-to-sound rules list the ways in
// which each letter may sound, and a guesser that has learned from the
// dictionaries ranks the combinations, as unvowelled spelling needs.
package lexicon

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"dragoman/internal/lang"
	"dragoman/packs"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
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

// A dictionary is indexed as written, and on demand in the looser forms.
type dictionary struct {
	entries []Entry
	exact   map[string][][]string
	loose   func() [2]map[string][][]string
}

// New returns a Lexicon without words or rules.
func New(profile *lang.Profile) *Lexicon { return &Lexicon{profile: profile} }

// Open reads a language's folder of a pack: lexicon.tsv, phones.tsv, letters.tsv
// and examples.tsv. Each may be missing.
func Open(dir string) (*Lexicon, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, err
	}
	profile, err := languages.Load(dir)
	if err != nil {
		return nil, err
	}
	return OpenFS(os.DirFS(dir), dir, profile)
}

// Builtin returns the Lexicon of a language of the packs that are built in.
func Builtin(code string) (*Lexicon, error) {
	found, _ := fs.Glob(packs.Languages, "*/*/letters.tsv")
	for _, file := range found {
		dir := path.Dir(file)
		if own := path.Base(dir); own == code || slices.Contains(languages.Find(own).Spec().Aliases, code) {
			files, err := fs.Sub(packs.Languages, dir)
			if err != nil {
				return nil, err
			}
			return OpenFS(files, dir, languages.Find(code))
		}
	}
	return nil, fmt.Errorf("no pronunciations are built in for %q", code)
}

// Files are the files of a language's folder that a Lexicon is made from, in the order of reading.
var Files = []string{"phones.tsv", "letters.tsv", "lexicon.tsv", "examples.tsv"}

// OpenFS is Open for a folder that need not be on disk; dir stands for it in errors.
func OpenFS(files fs.FS, dir string, profile *lang.Profile) (*Lexicon, error) {
	l := New(profile)
	for i, source := range []struct {
		columns []string
		read    func(*textio.Table) error
	}{
		{[]string{"phone"}, l.readPhones},
		{[]string{"letters", "before", "after", "phones"}, l.readLetters},
		{[]string{"word", "phones"}, l.readEntries},
		{[]string{"words"}, l.readExamples},
	} {
		name := filepath.Join(dir, Files[i])
		data, err := fs.ReadFile(files, Files[i])
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, errors.Unwrap(err))
		}
		table, err := textio.ParseTable(name, data, source.columns...)
		if err == nil {
			err = source.read(table)
		}
		if err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *Lexicon) readEntries(table *textio.Table) error {
	entries, err := tableEntries(table)
	for i, e := range entries {
		if err := l.checkPhones(e.Phones); err != nil {
			return table.Rows[i].Errorf("%v", err)
		}
	}
	l.Add(entries)
	return err
}

func (l *Lexicon) readExamples(table *textio.Table) error {
	for _, row := range table.Rows {
		l.Teach(Words(row.Get("words")))
	}
	return nil
}

// Add adds a dictionary, for the words that those added before it lack.
func (l *Lexicon) Add(entries []Entry) {
	index := func(form func(string) string) map[string][][]string {
		m := make(map[string][][]string, len(entries))
		for _, e := range entries {
			word := form(e.Word)
			m[word] = appendNew(m[word], e.Phones)
		}
		return m
	}
	l.dictionaries = append(l.dictionaries, &dictionary{entries, index(strings.ToLower),
		sync.OnceValue(func() [2]map[string][][]string {
			return [2]map[string][][]string{index(l.plain), index(l.key)}
		})})
}

func appendNew(list [][]string, phones []string) [][]string {
	if slices.ContainsFunc(list, func(p []string) bool { return slices.Equal(p, phones) }) {
		return list
	}
	return append(list, phones)
}

func (l *Lexicon) plain(word string) string { return strings.Join(l.profile.Words(word), " ") }

func (l *Lexicon) key(word string) string { return l.profile.Key(l.plain(word)) }

// Listed returns the dictionaries' pronunciations of a word, or nil. A word
// that is not there as written is sought without its marks, and then folded.
// Callers must not change the result.
func (l *Lexicon) Listed(word string) [][]string {
	for _, d := range l.dictionaries {
		if found := d.exact[strings.ToLower(word)]; found != nil {
			return found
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

// Guess pronounces a word by the rules alone. It returns at most n ways, the
// likeliest first, each at least odds times as likely as that one.
func (l *Lexicon) Guess(word string, n int, odds float64) (list [][]string, err error) {
	guesses, err := l.guess(word, everyday)
	for _, g := range guesses[:min(n, len(guesses))] {
		if g.share >= odds*guesses[0].share {
			list = append(list, g.phones)
		}
	}
	return list, err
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

// Teach gives the guesser words whose marks spell out their sounds, to learn
// how such words sound when they come without. It skips sparsely marked ones.
func (l *Lexicon) Teach(words []string) {
	for _, word := range words {
		marks, others := 0, 0
		for _, r := range norm.NFKC.String(word) {
			if isMark(r) {
				marks++
			} else {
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
		e := entries[i*len(entries)/n]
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

// Words cuts a transcript into words. Unlike a Profile, it keeps their vowel marks.
func Words(text string) []string {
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

// Spoken is Words, except that digits are spelled out and that a compound
// which no dictionary lists is cut into its parts.
func (l *Lexicon) Spoken(text string) []string {
	var words []string
	for _, word := range Words(text) {
		if parts := l.profile.Spoken(word); l.Listed(word) == nil && (len(parts) != 1 || strings.ContainsFunc(word, unicode.IsDigit)) {
			words = append(words, parts...)
		} else {
			words = append(words, word)
		}
	}
	return words
}
