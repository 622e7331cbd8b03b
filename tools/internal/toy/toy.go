// Package toy makes parallel text in small invented languages, for the tests of
// translation and selection. The right translation of every sentence is known:
// word for word, except that an adjective moves in front of its noun.
package toy

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"dragoman/tools/internal/textio"
)

// Target is the code of the target language. Like the sources', it is from ISO 639's private range.
const Target = "qtt"

// Sources are the codes of the source languages.
var Sources = []string{"qaa", "qab"}

// Corpus returns n pairs for a source language. With the same seed, the languages have the same targets.
func Corpus(source string, n int, seed uint64) *textio.Corpus {
	c := &textio.Corpus{Path: "toy", From: source, To: Target}
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		var from, to []string
		word := func(kind string, choices int) (string, string) {
			// Low numbers are commoner, as some words are.
			k := random.IntN(1 + random.IntN(choices))
			return fmt.Sprintf("%s%c%c", source[2:], kind[0], 'a'+k), fmt.Sprintf("%s%c", kind, 'z'-k)
		}
		for phrase := range 2 + random.IntN(2) {
			if phrase > 0 {
				verb, translation := word("verb", 12)
				from, to = append(from, verb), append(to, translation)
			}
			noun, translation := word("noun", 26)
			from = append(from, noun)
			if random.IntN(2) == 0 {
				adjective, translation := word("quality", 10)
				from, to = append(from, adjective), append(to, translation)
			}
			to = append(to, translation)
		}
		c.Pairs = append(c.Pairs, textio.Pair{Source: strings.Join(from, " "), Target: strings.Join(to, " "), Line: i + 2})
	}
	return c
}

// TSV returns the text of a corpus with the columns of the first source, the target and the second source.
func TSV(n int, seed uint64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\t%s\t%s\n", Sources[0], Target, Sources[1])
	second := Corpus(Sources[1], n, seed)
	for i, pair := range Corpus(Sources[0], n, seed).Pairs {
		fmt.Fprintf(&text, "%s\t%s\t%s\n", pair.Source, pair.Target, second.Pairs[i].Source)
	}
	return text.String()
}
