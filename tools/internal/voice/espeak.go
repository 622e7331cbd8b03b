package voice

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/internal/voicefile"
)

// wordsAMinute is below espeak-ng's 175, for a listener who does not expect a machine to speak.
const wordsAMinute = "150"

func espeakClip(voice, input string) *clip {
	c := &clip{budget: espeakBudget}
	c.Hash = hashOf("espeak-ng", voice, input, c.budget)
	c.produce = func(ctx context.Context, _ *entry) ([]int16, error) {
		out, err := run(ctx, input, "espeak-ng", "-v", voice, "-s", wordsAMinute, "-b", "1", "--stdin", "--stdout")
		if err != nil {
			return nil, err
		}
		r, err := pcm.NewReader("espeak-ng's output", bytes.NewReader(out))
		if err != nil {
			return nil, err
		}
		samples, err := r.ReadAll()
		if err == nil {
			samples, err = condition(samples)
		}
		if err != nil {
			return nil, fmt.Errorf("espeak-ng's reading of %q: %w", input, err)
		}
		return samples, nil
	}
	return c
}

// phonemes returns a text in espeak-ng's notation for phonemes, with its punctuation.
func (spec *PromptSpec) phonemes(text string) (string, error) {
	var out strings.Builder
	for field := range strings.FieldsSeq(text) {
		for _, word := range spec.Language.Spoken(field) {
			ways, err := spec.Pronounce(word)
			if err != nil {
				return "", err
			} else if len(ways) == 0 {
				return "", fmt.Errorf("%q has no pronunciation; add it to lexicon.tsv", word)
			}
			phones := make([]Phone, len(ways[0]))
			for i, name := range ways[0] {
				if phones[i] = spec.Phones[name]; phones[i].Espeak == "" {
					return "", fmt.Errorf("the phone %s of %q has nothing in the espeak column of phones.tsv", name, word)
				}
			}
			symbols, stressed := make([]string, len(phones)), stressByWeight(phones)
			for i, p := range phones {
				if symbols[i] = p.Espeak; i == stressed {
					symbols[i] = "'" + p.Espeak
				}
			}
			// The bar keeps t and S, say, from being read as tS.
			fmt.Fprintf(&out, " [[%s]]", strings.Join(symbols, "|"))
		}
		if isQuestion(field) {
			out.WriteString("?")
		} else {
			out.WriteString([...]string{"", ",", "."}[voicefile.BreakAfter([]byte(field))])
		}
	}
	if !strings.Contains(out.String(), "[[") {
		return "", fmt.Errorf("%q has no word to say", text)
	}
	return strings.TrimSpace(out.String()), nil
}

// stressByWeight returns the vowel that bears a word's stress, or -1. It is for
// pronunciations that mark none, since espeak-ng adds none to phonemes. Stress
// falls on the last syllable if it is overlong, or else on the one before if
// that is heavy, or else on the third from the end.
func stressByWeight(phones []Phone) int {
	var vowels []int
	for i, p := range phones {
		if strings.Contains(p.Espeak, "'") {
			return -1
		} else if p.Vowel {
			vowels = append(vowels, i)
		}
	}
	n := len(vowels)
	// weight counts a long vowel, and the consonants before the next vowel or the end.
	weight := func(k, next int) int { return strings.Count(phones[vowels[k]].Espeak, ":") + next - vowels[k] - 1 }
	switch {
	case n == 0:
		return -1
	case n == 1 || weight(n-1, len(phones)) >= 2:
		return vowels[n-1]
	case n == 2 || weight(n-2, vowels[n-1]) >= 2:
		return vowels[n-2]
	}
	return vowels[n-3]
}
