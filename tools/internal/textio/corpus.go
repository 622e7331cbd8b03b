package textio

import "fmt"

// A Corpus is sentences beside their translations.
type Corpus struct {
	Path     string
	From, To string // language codes, in lower case; empty if the file names none
	Pairs    []Pair
}

// A Pair is a sentence and its translation, as written. Either may be empty:
// such pairs stay, so that results can be given a line for each pair.
type Pair struct {
	Source, Target string
	Line           int
}

// ReadCorpus reads the columns named from and to; where a name is empty, the
// first column is the source and the second the target.
func ReadCorpus(path, from, to string) (*Corpus, error) {
	t, err := ReadTable(path)
	if err != nil {
		return nil, err
	}
	source, target := 0, 1
	if from != "" {
		source = t.Column(from)
	}
	if to != "" {
		target = t.Column(to)
	}
	if source < 0 || target < 0 || len(t.Header) < 2 {
		return nil, fmt.Errorf("%s: the header lacks the two languages", path)
	}
	c := &Corpus{Path: path, From: t.Header[source], To: t.Header[target]}
	for _, row := range t.Rows {
		c.Pairs = append(c.Pairs, Pair{row.Cells[source], row.Cells[target], row.Line})
	}
	return c, nil
}

// Sources returns the source sentences.
func (c *Corpus) Sources() []string {
	out := make([]string, len(c.Pairs))
	for i, pair := range c.Pairs {
		out[i] = pair.Source
	}
	return out
}

// Targets returns the target sentences.
func (c *Corpus) Targets() []string {
	out := make([]string, len(c.Pairs))
	for i, pair := range c.Pairs {
		out[i] = pair.Target
	}
	return out
}
