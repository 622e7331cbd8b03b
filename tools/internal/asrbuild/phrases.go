package asrbuild

import (
	"slices"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lexicon"
)

// A Phrase is one wording. The recognizer reports its ID, which is not negative.
type Phrase struct {
	Words []string
	ID    int
}

// FromTexts returns the input for choosing among texts as people type them. A
// phrase's ID is the index of its text; a text without words gives none. Spellings
// that differ only in case, marks or forms of letters become one plain word, or they
// would compete and share the confidence. Marks add to its pronunciations.
func FromTexts(m *acoustic.Model, words *lexicon.Lexicon, texts []string) Input {
	in, spellings := Input{Acoustic: m}, map[string][]string{}
	for id, text := range texts {
		spoken := words.Spoken(text)
		for i, typed := range spoken {
			plain := words.Bare(typed)
			if spoken[i] = plain; !slices.Contains(spellings[plain], typed) {
				spellings[plain] = append(spellings[plain], typed)
			}
		}
		if len(spoken) > 0 {
			in.Phrases = append(in.Phrases, Phrase{spoken, id})
		}
	}
	in.Pronounce = func(word string) (all [][]string, err error) {
		for _, typed := range slices.Compact(append([]string{word}, spellings[word]...)) {
			ways, err := words.Broadly(typed)
			if err != nil {
				return nil, err
			}
			all = append(all, ways...)
		}
		return all, nil
	}
	return in
}
