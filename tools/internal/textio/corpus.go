package textio

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Corpus is sentences beside their translations.
type Corpus struct {
	Path     string
	From, To string // ISO 639-3 codes; empty if neither the file nor the caller names them
	Pairs    []Pair
}

// A Pair is a sentence and its translation. Either may be empty:
// such pairs stay, so that results can be given a line for each pair.
type Pair struct {
	Source, Target string
	Line           int
}

// ErrOneLanguage is returned for a file that has sentences without translations.
var ErrOneLanguage = errors.New("there is only one column; a corpus has sentences beside their translations, with a tab between")

// ReadCorpus reads a table, a translation memory, lines with ||| between the
// two sides, or a pair of files that differ in their language endings. It takes markup out.
//
// From and to name the columns; where a name is empty, the first column is the
// source and the second the target. In a file without a header they say what
// the languages are.
func ReadCorpus(path, from, to string) (*Corpus, error) { return readCorpus(path, from, to, Plain) }

// ReadTokenized is ReadCorpus for text whose tokens someone has counted. It leaves markup in, so that no index moves.
func ReadTokenized(path, from, to string) (*Corpus, error) {
	return readCorpus(path, from, to, strings.TrimSpace)
}

func readCorpus(path, from, to string, clean func(string) string) (c *Corpus, err error) {
	from, to = label(from), label(to)
	if c, err = readTwins(path, from, to); c == nil && err == nil {
		c, err = readParallel(path, from, to)
	}
	if err != nil {
		return nil, err
	}
	for i, pair := range c.Pairs {
		c.Pairs[i].Source, c.Pairs[i].Target = clean(pair.Source), clean(pair.Target)
		for _, side := range [2]string{pair.Source, pair.Target} {
			if len(side) > maxSentenceWords {
				if n := len(strings.Fields(side)); n > maxSentenceWords {
					return nil, fmt.Errorf("%s:%d: a sentence has %d words, more than the limit of %d; split it", path, pair.Line, n, maxSentenceWords)
				}
			}
		}
	}
	return c, nil
}

func readParallel(path, from, to string) (*Corpus, error) {
	data, err := ReadBytes(path, MaxFileBytes)
	if err != nil {
		return nil, err
	}
	t, text, err := findTable(path, data, func(header []string, above int) bool {
		if from != "" && to != "" && slices.Contains(header, from) && slices.Contains(header, to) {
			return true
		}
		// Short words look like codes, so a header below what may be data must name a language beyond doubt.
		columns := textColumns(header)
		if len(columns) < 2 || languageCode(header[columns[0]]) == "" || languageCode(header[columns[1]]) == "" {
			return false
		}
		return above == 0 || slices.ContainsFunc(header, func(h string) bool { return len(h) > 2 && wellKnown[h] != "" })
	})
	if errors.Is(err, errNoHeader) {
		return readHeadless(path, text, from, to)
	} else if err != nil {
		return nil, err
	}

	var chosen [2]int
	for side, name := range [2]string{from, to} {
		if chosen[side] = -1; name == "" {
			continue
		}
		if chosen[side] = t.Column(name); chosen[side] < 0 {
			chosen[side] = slices.IndexFunc(t.Header, func(h string) bool { return h != "" && languageCode(h) == cmp.Or(languageCode(name), name) })
		}
		if chosen[side] < 0 {
			return nil, fmt.Errorf("%s: no column is named %q; the header has %s", path, name, strings.Join(t.Header, ", "))
		}
	}
	columns := textColumns(t.Header)
	for side := range chosen {
		if chosen[side] < 0 {
			if chosen[side] = columns[side]; chosen[side] == chosen[1-side] {
				chosen[side] = columns[1-side]
			}
		}
	}
	if chosen[0] == chosen[1] {
		return nil, fmt.Errorf("%s: the source and the target are both the column %q", path, t.Header[chosen[0]])
	}
	c := &Corpus{Path: path, From: codeOf(t.Header[chosen[0]]), To: codeOf(t.Header[chosen[1]]), Pairs: make([]Pair, len(t.Rows))}
	for i, row := range t.Rows {
		c.Pairs[i] = Pair{row.Cells[chosen[0]], row.Cells[chosen[1]], row.Line}
	}
	return c, nil
}

func codeOf(label string) string { return cmp.Or(languageCode(label), label) }

// textColumns returns the columns other than those that number the rows.
func textColumns(header []string) (columns []int) {
	for i, h := range header {
		if h != "" && (filled(header) < 3 || !slices.Contains([]string{"id", "n", "no", "no.", "index", "row"}, h)) {
			columns = append(columns, i)
		}
	}
	return columns
}

// readHeadless reads lines with ||| between the sides or, if the caller names both languages, a tab.
func readHeadless(path, text, from, to string) (*Corpus, error) {
	delimiter := tripleBar
	bars, tabs := strings.Count(text, tripleBar), strings.Count(text, "\t")
	switch {
	case bars > 0 && 2*bars >= tabs:
	case tabs > 0 && from != "" && to != "":
		delimiter = "\t"
	case text != "" && tabs == 0 && !onEveryLine(text, ",") && !onEveryLine(text, ";"):
		return nil, fmt.Errorf("%s: %w", path, ErrOneLanguage)
	default:
		return nil, fmt.Errorf("%s: no header names the languages; make the first row two codes, such as acm and eng", path)
	}
	records, err := splitCells(path, text, 1, delimiter)
	if err != nil {
		return nil, err
	}
	c := &Corpus{Path: path, From: codeOf(from), To: codeOf(to)}
	for _, r := range records {
		switch {
		case len(r.cells) == 2:
			c.Pairs = append(c.Pairs, Pair{r.cells[0], r.cells[1], r.line})
		case len(r.cells) > 2 || strings.TrimSpace(r.cells[0]) != "":
			return nil, fmt.Errorf("%s:%d: the line must have %q once, between the sentence and its translation", path, r.line, delimiter)
		}
	}
	return c, nil
}

func onEveryLine(text, delimiter string) bool {
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) != "" && !strings.Contains(line, delimiter) {
			return false
		}
	}
	return true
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
