// Package linkfile reads the files of word alignment: a corpus as the words that
// link indices count, a corpus with gold links, and a person's answers. It checks
// every index against the corpus, and its errors name the file and the line.
package linkfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

// A Format says how to find words in a corpus.
type Format struct {
	From, To  string // the columns; the first two if empty
	Tokenized bool   // words are what stands between spaces
}

// A Corpus is a file's pairs as words.
type Corpus struct {
	*textio.Corpus
	Words []align.Pair // as a person reads them
	Keys  []align.Pair // the same words, folded as the aligner compares them
}

// ReadText reads a corpus without cutting it into words.
func (f Format) ReadText(path string) (*textio.Corpus, error) {
	if f.Tokenized {
		return textio.ReadTokenized(path, f.From, f.To)
	}
	return textio.ReadCorpus(path, f.From, f.To)
}

// ReadCorpus reads a corpus. Columns other than the two languages are not looked at.
func (f Format) ReadCorpus(path string) (*Corpus, error) {
	text, err := f.ReadText(path)
	if err != nil {
		return nil, err
	}
	c := &Corpus{Corpus: text}
	source, target := f.splitter(languages.Find(text.From)), f.splitter(languages.Find(text.To))
	for _, pair := range text.Pairs {
		var words, keys align.Pair
		words.Source, keys.Source = source(pair.Source)
		words.Target, keys.Target = target(pair.Target)
		if n := max(len(words.Source), len(words.Target)); n > align.MaxWords {
			return nil, fmt.Errorf("%s:%d: a sentence has %d words and the limit is %d; split it", path, pair.Line, n, align.MaxWords)
		}
		c.Words, c.Keys = append(c.Words, words), append(c.Keys, keys)
	}
	return c, nil
}

func (f Format) splitter(p *lang.Profile) func(sentence string) (words, keys []string) {
	folded := map[string]string{}
	return func(sentence string) (words, keys []string) {
		if f.Tokenized {
			words = tokens(sentence)
		} else {
			words = p.Words(sentence)
		}
		keys = make([]string, len(words))
		for k, word := range words {
			key, seen := folded[word]
			if !seen {
				// A token of punctuation has no key, and stands for itself.
				if key = strings.Join(p.Keys(word), " "); key == "" {
					key = word
				}
				folded[word] = key
			}
			keys[k] = key
		}
		return words, keys
	}
}

func tokens(sentence string) []string {
	return strings.FieldsFunc(sentence, func(r rune) bool { return r == ' ' })
}

// Locate puts the file and the line in front of an error that is about one of the corpus's pairs.
func (c *Corpus) Locate(err error) error {
	if fault := new(align.PairError); errors.As(err, &fault) {
		return fmt.Errorf("%s:%d: %s", c.Path, c.Pairs[fault.Pair].Line, fault.Cause)
	}
	return err
}

// ReadLabelled reads a corpus that has a column "links" in Pharaoh's notation.
// A pair whose cell is empty has no links in the result.
func (f Format) ReadLabelled(path string) (align.Labelled, error) {
	table, err := textio.ReadTable(path, "links")
	if err != nil {
		return align.Labelled{}, err
	}
	if others := slices.DeleteFunc(slices.Clone(table.Header), func(h string) bool { return h == "links" }); f.From+f.To == "" && table.Column("links") < 2 {
		if len(others) < 2 {
			return align.Labelled{}, fmt.Errorf("%s: the header must name two languages beside links", path)
		}
		f.From, f.To = others[0], others[1]
	}
	c, err := f.ReadCorpus(path)
	if err != nil {
		return align.Labelled{}, err
	}
	links := map[int]string{}
	for _, row := range table.Rows {
		links[row.Line] = row.Get("links")
	}
	labelled := align.Labelled{Pairs: c.Keys, Gold: make([]align.Gold, len(c.Keys))}
	for k, pair := range c.Pairs {
		if labelled.Gold[k], err = align.ParseGold(links[pair.Line], c.Keys[k]); err != nil {
			hint := ""
			if !f.Tokenized {
				hint = "; if the links count punctuation, give --tokenized"
			}
			return align.Labelled{}, fmt.Errorf("%s:%d: %w%s", path, pair.Line, err, hint)
		}
	}
	return labelled, nil
}
