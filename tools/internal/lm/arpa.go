package lm

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"dragoman/tools/internal/textio"
)

var errStopped = errors.New("the parser wants no more lines")

// WriteARPA writes the model as text that ReadARPA turns back into the same model.
func (m *Model) WriteARPA(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, `\data\`)
	for order := 1; order <= m.Order(); order++ {
		fmt.Fprintf(out, "ngram %d=%d\n", order, m.Count(order))
	}
	var line []byte
	for order := 1; order <= m.Order(); order++ {
		fmt.Fprintf(out, "\n\\%d-grams:\n", order)
		for g := range m.Ngrams(order) {
			line = strconv.AppendFloat(line[:0], float64(g.LogProb), 'f', -1, 32)
			separator := byte('\t')
			for _, word := range g.Words {
				line = append(append(line, separator), m.words[word]...)
				separator = ' '
			}
			if g.Backoff != 0 {
				line = strconv.AppendFloat(append(line, '\t'), float64(g.Backoff), 'f', -1, 32)
			}
			line = append(line, '\n')
			if _, err := out.Write(line); err != nil {
				return err
			}
		}
	}
	fmt.Fprintln(out, "\n\\end\\")
	return out.Flush()
}

// ReadARPA reads a model; name stands for it in errors. Where pruning has removed
// the prefix of an n-gram, the prefix is put back with the probability that
// backing off gave it.
func ReadARPA(r io.Reader, name string) (*Model, error) {
	return readARPA(name, func(visit func(int, string) error) error { return textio.EachLine(r, name, visit) })
}

// ReadFile is ReadARPA for a file, which may be gzipped.
func ReadFile(path string) (*Model, error) {
	return readARPA(path, func(visit func(int, string) error) error { return textio.EachFileLine(path, visit) })
}

func readARPA(name string, each func(visit func(int, string) error) error) (*Model, error) {
	var cause error
	lines, stop := iter.Pull(func(yield func(string) bool) {
		cause = each(func(_ int, line string) error {
			if !yield(line) {
				return errStopped
			}
			return nil
		})
	})
	defer stop()
	p := arpaParser{lines: lines, ids: map[string]Word{}}
	switch err := p.parse(); {
	case cause != nil:
		return nil, cause
	case err != nil && p.ended:
		return nil, fmt.Errorf("%s: %w", name, err)
	case err != nil:
		return nil, fmt.Errorf("%s:%d: %w", name, p.line, err)
	}
	m, err := p.build()
	if err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	return m, nil
}

type arpaParser struct {
	lines func() (string, bool)
	line  int
	text  string // the current line, trimmed
	ended bool

	ids   map[string]Word // in the file's order, until build sorts them
	grams [][]arpaGram    // by order, from 0
}

type arpaGram struct {
	words            []Word
	logProb, backoff float32
	line             int // 0 for a prefix that the file lacks
}

// next moves to the next line that is not blank.
func (p *arpaParser) next() bool {
	for line, ok := p.lines(); ok; line, ok = p.lines() {
		p.line++
		if p.text = strings.Trim(line, " \t\r"); p.text != "" {
			return true
		}
	}
	p.text, p.ended = "", true
	return false
}

func (p *arpaParser) parse() error {
	for p.text != `\data\` {
		if !p.next() {
			return errors.New(`not an ARPA language model: it has no \data\ line`)
		}
	}
	var declared []int
	for p.next() && strings.HasPrefix(p.text, "ngram") {
		order, size, _ := strings.Cut(p.text[len("ngram"):], "=")
		n, err := strconv.Atoi(strings.TrimSpace(size))
		if strings.TrimSpace(order) != strconv.Itoa(len(declared)+1) || err != nil || n < 0 {
			return fmt.Errorf("found %.40q; expected \"ngram %d=COUNT\"", p.text, len(declared)+1)
		}
		if declared = append(declared, n); len(declared) > MaxOrder {
			return fmt.Errorf("the order is above the limit of %d", MaxOrder)
		}
	}
	if len(declared) == 0 || declared[0] == 0 {
		return errors.New(`the \data\ section declares no words`)
	}
	for i, want := range declared {
		if err := p.expect(fmt.Sprintf(`\%d-grams:`, i+1)); err != nil {
			return err
		}
		p.grams = append(p.grams, nil)
		for p.next() && p.text[0] != '\\' {
			if err := p.parseGram(i + 1); err != nil {
				return err
			}
		}
		if got := len(p.grams[i]); got != want {
			return fmt.Errorf("found %d %d-grams where the header declares %d; the file is cut short or damaged", got, i+1, want)
		}
	}
	return p.expect(`\end\`)
}

func (p *arpaParser) expect(marker string) error {
	switch {
	case p.ended:
		return fmt.Errorf("the file is cut short: it ends before %s", marker)
	case p.text != marker:
		return fmt.Errorf("found %.40q; expected %s", p.text, marker)
	}
	return nil
}

func (p *arpaParser) parseGram(order int) error {
	fields := strings.FieldsFunc(p.text, func(r rune) bool { return r == ' ' || r == '\t' || r == '\r' })
	if len(fields) != order+1 && len(fields) != order+2 {
		return fmt.Errorf("found %d fields; a %d-gram has a probability, its words, and perhaps a back-off weight", len(fields), order)
	}
	g := arpaGram{words: make([]Word, order), line: p.line}
	var err error
	// Some toolkits round a certainty to just above zero.
	if g.logProb, err = parseLog(fields[0], 1e-3); err != nil {
		return err
	}
	if len(fields) == order+2 {
		if g.backoff, err = parseLog(fields[order+1], 2*-Never); err != nil {
			return err
		}
	}
	for i, word := range fields[1 : order+1] {
		if word == upperUnknown {
			word = Unknown
		}
		id, known := p.ids[word]
		if !known && order > 1 {
			return fmt.Errorf("%.40q is not among the 1-grams", word)
		}
		if !known {
			id = Word(len(p.ids))
			p.ids[word] = id
		}
		g.words[i] = id
	}
	p.grams[order-1] = append(p.grams[order-1], g)
	return nil
}

func parseLog(field string, most float64) (float32, error) {
	v, err := strconv.ParseFloat(field, 32)
	if err != nil || math.IsNaN(v) || v > most {
		return 0, fmt.Errorf("%.40q is not a base-10 log probability", field)
	}
	return float32(max(v, Never)), nil
}

// build makes the trie. Its errors begin with a line number.
func (p *arpaParser) build() (*Model, error) {
	words := make([]string, len(p.ids))
	for word, id := range p.ids {
		words[id] = word
	}
	m := newModel(slices.Sorted(slices.Values(words)))
	renumbered := make([]Word, len(words))
	for i, word := range words {
		renumbered[i] = m.ids[word]
	}
	for _, level := range p.grams {
		for _, g := range level {
			for i, w := range g.words {
				g.words[i] = renumbered[w]
			}
		}
	}
	if err := p.sortAndClose(); err != nil {
		return nil, err
	}
	for i, level := range p.grams {
		if i > 0 {
			keys := make([]uint64, len(level))
			for j, g := range level {
				var parent State
				for _, w := range g.words[:i] {
					parent = m.child(parent, w)
				}
				keys[j] = key(parent, g.words[i])
			}
			m.addLevel(keys)
		}
		for j, g := range level {
			n := &m.nodes[int(m.levels[i+1])+j]
			n.logProb = g.logProb
			if i+1 < len(p.grams) {
				n.backoff = g.backoff
			}
			if g.line == 0 {
				n.logProb = m.nodes[n.suffix].logProb
				for s := n.parent; s != m.nodes[n.suffix].parent; s = m.nodes[s].suffix {
					n.logProb += m.nodes[s].backoff
				}
				n.logProb = min(max(n.logProb, Never), 0)
			}
		}
	}
	m.finish()
	return m, nil
}

// sortAndClose sorts each order, refuses repeats, and adds missing prefixes.
func (p *arpaParser) sortAndClose() error {
	byWords := func(a, b arpaGram) int { return slices.Compare(a.words, b.words) }
	var above []arpaGram
	for i, level := range slices.Backward(p.grams) {
		slices.SortFunc(level, func(a, b arpaGram) int { return cmp.Or(byWords(a, b), a.line-b.line) })
		for j := 1; j < len(level); j++ {
			if byWords(level[j-1], level[j]) == 0 {
				return fmt.Errorf("%d: the %d-gram repeats line %d", level[j].line, i+1, level[j-1].line)
			}
		}
		listed := len(level)
		for j, g := range above {
			prefix := arpaGram{words: g.words[:i+1]}
			if j > 0 && slices.Equal(prefix.words, above[j-1].words[:i+1]) {
				continue
			}
			if _, found := slices.BinarySearchFunc(level[:listed], prefix, byWords); !found {
				level = append(level, prefix)
			}
		}
		if len(level) > listed {
			slices.SortFunc(level, byWords)
		}
		p.grams[i], above = level, level
	}
	return nil
}
