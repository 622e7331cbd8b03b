package packcheck

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/textio"
)

// Coverage says how much of a text the guest's side of a pack can cope with.
type Coverage struct {
	File       string
	Words      int     // running words
	Translated int     // those that a rule or a number covers
	Audible    int     // those in the recognizer's vocabulary
	BLEU       float64 // against the text's own translations; negative if it has none
}

func (c Coverage) String() string {
	percent := func(n int) float64 { return 100 * float64(n) / float64(max(c.Words, 1)) }
	line := fmt.Sprintf("%s: of %d words, %.1f%% have a rule and %.1f%% can be heard", c.File, c.Words, percent(c.Translated), percent(c.Audible))
	if c.BLEU >= 0 {
		line += fmt.Sprintf("; BLEU %.1f", c.BLEU)
	}
	return line
}

func (c *checker) coverage(heard *packbuild.Vocabulary, paths []string) error {
	if len(c.src.Test) > 0 {
		sources, references := packsrc.Sides(c.src.Test)
		c.cover(heard, packsrc.TestFile, sources, references)
	}
	for _, path := range paths {
		sources, references, err := c.readText(path)
		if err != nil {
			return err
		}
		c.cover(heard, path, sources, references)
	}
	return nil
}

// readText reads lines of the guest's language, or a corpus with that language in its first column.
func (c *checker) readText(path string) (sources, references []string, err error) {
	if strings.EqualFold(filepath.Ext(path), ".txt") {
		sources, err = textio.ReadLines(path)
		return sources, nil, err
	}
	corpus, err := textio.ReadCorpus(path, "", "")
	if err != nil {
		return nil, nil, err
	}
	if corpus.From == c.src.Wearer {
		return corpus.Targets(), corpus.Sources(), nil
	}
	return corpus.Sources(), corpus.Targets(), nil
}

func (c *checker) cover(heard *packbuild.Vocabulary, name string, sources, references []string) {
	result := Coverage{File: name, BLEU: -1}
	translations := make([]string, len(sources))
	for i, source := range sources {
		words := c.src.Profiles[c.src.Guest].Words(source)
		turn := c.translator.Text(source)
		translations[i] = string(turn.Translation)
		// A word counts only if all its pieces are covered.
		missed := make([]bool, len(words))
		for _, s := range turn.Segments {
			for at := s.First; isGap(s) && at < min(s.End, len(words)); at++ {
				missed[at] = true
			}
		}
		result.Words += len(words)
		result.Translated += len(slices.DeleteFunc(missed, func(m bool) bool { return m }))
		result.Audible += len(slices.DeleteFunc(words, func(word string) bool { return !heard.Has(word) }))
	}
	if references != nil {
		result.BLEU = metric.CorpusBLEU(translations, references)
	}
	c.Coverage = append(c.Coverage, result)
}
