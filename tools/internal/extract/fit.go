package extract

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"dragoman/rules"
)

// A packer makes rule files of the author's rules and some picks.
type packer struct {
	*text
	language []byte
	author   []rules.Rule
	capitals map[string]string
}

func newPacker(t *text, targets []string) *packer {
	return &packer{text: t, language: t.source.ForRules().Marshal(), capitals: capitals(targets)}
}

func (p *packer) pack(list []rules.Rule) ([]byte, error) {
	return rules.PackSorted(&rules.Set{From: p.source.Code(), To: p.target.Code(), Language: p.language, Rules: list})
}

func (p *packer) packPicks(picks []pick) ([]byte, error) {
	list := slices.Grow(slices.Clone(p.author), len(picks))
	for _, pick := range picks {
		target := p.words.Spell(pick.target)
		for i, word := range target {
			target[i] = cmp.Or(p.capitals[word], word)
		}
		list = append(list, rules.Rule{
			Source: strings.Join(p.tokens.Spell(p.phraseTokens(pick.phrase)), " "),
			Target: cmp.Or(strings.Join(target, " "), rules.Nothing),
		})
	}
	return p.pack(list)
}

// least returns the file without any picks.
func (p *packer) least(budget int) ([]byte, error) {
	file, err := p.packPicks(nil)
	if len(file) > budget {
		return nil, fmt.Errorf("the language's data and the author's %d rules take %d bytes, more than the budget of %d", len(p.author), len(file), budget)
	}
	return file, err
}

// fit returns the file with as many of the first picks as the budget holds, and their number.
func (p *packer) fit(picks []pick, budget int) (file []byte, kept int, err error) {
	if file, err = p.least(budget); err != nil {
		return nil, 0, err
	}
	// Size is nearly linear in the number of rules, so interpolation needs few tries.
	over, overSize := len(picks)+1, 0
	for n := len(picks); n > kept && n < over && budget-len(file) > budget/2000; {
		trial, err := p.packPicks(picks[:n])
		if err != nil {
			return nil, 0, err
		}
		if len(trial) <= budget {
			file, kept = trial, n
		} else {
			over, overSize = n, len(trial)
		}
		if overSize > 0 {
			n = kept + max(int(int64(over-kept)*int64(budget-len(file))/int64(overSize-len(file))), 1)
		}
	}
	return file, kept, nil
}

// capitals finds the words that texts mostly write with capitals, other than at the start of a sentence.
func capitals(texts []string) map[string]string {
	counts := map[string]int{}
	for _, text := range texts {
		starts := true
		for field := range strings.FieldsSeq(strings.ReplaceAll(text, "’", "'")) {
			if word := strings.TrimFunc(field, unicode.IsPunct); !starts && strings.HasPrefix(field, word) {
				counts[word]++
			}
			starts = strings.ContainsAny(field, ".?!:")
		}
	}
	written := map[string]string{}
	for word, count := range counts {
		lower := strings.ToLower(word)
		rival := cmp.Or(written[lower], lower)
		if word != lower && count > counts[lower] && (count > counts[rival] || count == counts[rival] && word < rival) {
			written[lower] = word
		}
	}
	return written
}
