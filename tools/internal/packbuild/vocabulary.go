package packbuild

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"dragoman/internal/lang"
	"dragoman/tools/internal/packsrc"
)

// A Vocabulary is the words that one side's recognizer can hear. Spellings that
// the language compares as equal are one word, written as it first appeared.
type Vocabulary struct {
	Words map[string]*Word // by spelling

	language *Language
	byKey    map[string]*Word
	written  map[string]bool
}

// A Word is an entry of a Vocabulary.
type Word struct {
	Text           string
	Place          packsrc.Place // where it first appeared
	Pronunciations [][]string
	Listed         bool // its pronunciations are a dictionary's, and no guesses
}

func newVocabulary(l *Language) *Vocabulary {
	return &Vocabulary{Words: map[string]*Word{}, language: l, byKey: map[string]*Word{}, written: map[string]bool{}}
}

// add takes in the words of a text, and returns them as the recognizer spells them.
func (v *Vocabulary) add(at packsrc.Place, words []string) ([]string, error) {
	spelled := make([]string, len(words))
	for i, text := range words {
		key := v.language.Profile.Key(text)
		word := v.byKey[key]
		if word == nil {
			found, err := v.language.Lexicon.Pronounce(text)
			if err != nil {
				return nil, at.Errorf("%w", err)
			}
			word = &Word{Text: text, Place: at, Pronunciations: slices.Clone(found), Listed: v.language.Lexicon.Listed(text) != nil}
			v.byKey[key], v.Words[text] = word, word
		} else if !v.written[text] {
			for _, phones := range v.language.Lexicon.Listed(text) {
				if !slices.ContainsFunc(word.Pronunciations, func(p []string) bool { return slices.Equal(p, phones) }) {
					word.Pronunciations = append(word.Pronunciations, phones)
				}
			}
		}
		v.written[text], spelled[i] = true, word.Text
	}
	return spelled, nil
}

// Has reports whether the vocabulary has a word, in any spelling.
func (v *Vocabulary) Has(word string) bool { return v.byKey[v.language.Profile.Key(word)] != nil }

// Sorted returns the words in the order of their spelling.
func (v *Vocabulary) Sorted() []*Word {
	return slices.SortedFunc(maps.Values(v.Words), func(a, b *Word) int { return strings.Compare(a.Text, b.Text) })
}

func (v *Vocabulary) pronounce(word string) ([][]string, error) {
	if w := v.Words[word]; w != nil {
		return w.Pronunciations, nil
	}
	return v.language.Lexicon.Pronounce(word)
}

// A Wording is one way of saying an entry, as the recognizer spells it.
type Wording struct {
	Entry int // index into the source's entries
	Words []string
}

// WearerWordings returns all that the wearer's recognizer listens for.
func WearerWordings(src *packsrc.Source, l *Language) (*Vocabulary, []Wording, error) {
	v := newVocabulary(l)
	var wordings []Wording
	for i, e := range src.Entries {
		for _, text := range e.Wordings {
			words, err := v.add(e.Place, l.Profile.Spoken(text))
			if err != nil {
				return nil, nil, err
			}
			wordings = append(wordings, Wording{i, words})
		}
	}
	return v, wordings, nil
}

// GuestText is what the guest's recognizer learns its words and their order from.
type GuestText struct {
	*Vocabulary
	Sentences [][]string
	Replies   map[string][]string // the first word of each reply, by kind
}

// ReadGuestText gathers the lexicon, the replies, the training sentences and the
// author's rules. The sentences that are set aside play no part.
func ReadGuestText(src *packsrc.Source, l *Language) (*GuestText, error) {
	g := &GuestText{Vocabulary: newVocabulary(l), Replies: map[string][]string{}}
	listed, err := listedWords(src)
	if err != nil {
		return nil, err
	}
	for _, word := range listed {
		if _, err := g.addText(word, 0); err != nil {
			return nil, err
		}
	}
	// People mostly answer in a word or two, which a corpus of sentences understates.
	for _, kind := range src.ReplyKinds() {
		for _, reply := range src.Replies[kind] {
			words, err := g.addText(reply, src.NGram.ReplyWeight)
			if err != nil {
				return nil, err
			}
			g.Replies[kind] = append(g.Replies[kind], words[:min(len(words), 1)]...)
		}
	}
	for _, pair := range src.Train {
		if _, err := g.addText(packsrc.Text{Place: pair.Place, Text: pair.Guest}, 1); err != nil {
			return nil, err
		}
	}
	for _, rule := range src.Rules {
		if strings.Contains(rule.Guest, lang.Mark) {
			continue // an affix is never said alone
		}
		// A phrase shows which words go together. A single word shows only that it exists.
		text := WithoutSlots(rule.Guest)
		if _, err := g.addText(packsrc.Text{Place: rule.Place, Text: text}, min(strings.Count(text, " "), 1)); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// addText counts a text so many times as a sentence. Digits that the language cannot spell out are left out.
func (g *GuestText) addText(text packsrc.Text, times int) ([]string, error) {
	words, err := g.add(text.Place, slices.DeleteFunc(g.language.Profile.Spoken(text.Text), func(word string) bool {
		return strings.ContainsFunc(word, unicode.IsDigit)
	}))
	for i := 0; i < times && len(words) > 0; i++ {
		g.Sentences = append(g.Sentences, words)
	}
	return words, err
}

// listedWords returns each word of the guest's lexicon.tsv once.
func listedWords(src *packsrc.Source) (words []packsrc.Text, err error) {
	entries, path, err := ownLexicon(src, src.Guest)
	seen := map[string]bool{}
	for _, e := range entries {
		if !seen[e.Word] && !strings.Contains(e.Word, lang.Mark) {
			seen[e.Word] = true
			words = append(words, packsrc.Text{Place: packsrc.Place{File: path}, Text: e.Word})
		}
	}
	return words, err
}
