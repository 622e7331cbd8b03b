package extract

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"html"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

// Moses holds what a Moses system knows of one text: the part of its phrase
// table that the text can use, its decoder's trace of the text, or both.
type Moses struct {
	langs       smt.Languages
	text        []string
	table       map[string][]smt.Entry
	derivations []derivation
}

// maxMosesTargets is how many translations of a phrase are kept.
const maxMosesTargets = 20

// maxMosesCount keeps the sum over a phrase's translations within 32 bits.
const maxMosesCount = math.MaxInt32 / maxMosesTargets

// ReadMoses reads phrase tables and traces, which it tells apart by their first
// lines. The text is the decoder's input, tokenised as the decoder saw it.
func ReadMoses(ctx context.Context, langs smt.Languages, text []string, paths ...string) (*Moses, error) {
	m := &Moses{langs: langs, text: text}
	for _, path := range paths {
		var read func(line string) error
		trace := &traceReader{Moses: m}
		err := textio.EachFileLine(path, func(_ int, line string) error {
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case read != nil:
			case strings.TrimSpace(line) == "":
				trace.derivations = append(trace.derivations, nil)
				return nil
			case strings.HasPrefix(line, detailsStart):
				trace.derivations, read = nil, trace.readDetails
			case segmentEnd.MatchString(line):
				read = trace.readSegments
			case strings.Count(line, "|||") >= 2:
				trace, read = nil, m.tableReader()
			default:
				return errors.New("this is neither a trained system, a Moses phrase table nor a Moses trace")
			}
			return read(line)
		})
		switch {
		case err != nil:
			return nil, err
		case read == nil:
			return nil, fmt.Errorf("%s: the file is empty", path)
		case trace != nil && len(trace.derivations) != len(text):
			return nil, fmt.Errorf("%s: the trace has %d sentences and the text has %d; give the text that was decoded", path, len(trace.derivations), len(text))
		case trace != nil:
			m.derivations = trace.derivations
		}
	}
	if m.table == nil {
		m.tabulateTrace()
	}
	for source, entries := range m.table {
		m.table[source] = likeliest(entries)
	}
	return m, nil
}

var (
	factors    = regexp.MustCompile(`([^\s|])\|\S*`)
	apostrophe = regexp.MustCompile(`(\pL) ('\pL)`)
)

// Detokenize undoes what Moses's tokeniser does to words: "don &apos;t" is "don't" again.
func Detokenize(text string) string {
	if strings.Contains(text, "|") {
		text = factors.ReplaceAllString(text, "$1")
	}
	if text = html.UnescapeString(text); strings.Contains(text, " '") {
		text = apostrophe.ReplaceAllString(text, "$1$2")
	}
	return text
}

// pair returns a phrase pair in our tokens. One that starts inside a word is of no use.
func (m *Moses) pair(source, target string) (p usedPair, ok bool) {
	source, target = Detokenize(strings.TrimSpace(source)), Detokenize(strings.TrimSpace(target))
	p = usedPair{m.langs.Source.Keys(source), m.langs.Target.Words(target)}
	return p, len(p.source) > 0 && len(p.target) > 0 && source[0] != '\'' && target[0] != '\''
}

// tableReader returns a reader of lines "source ||| target ||| scores ||| links ||| counts".
// A table can be larger than memory, so it keeps only phrases whose word pairs the text has.
func (m *Moses) tableReader() func(string) error {
	neighbours := map[[2]string]bool{}
	for _, sentence := range m.text {
		keys := m.langs.Source.Keys(Detokenize(sentence))
		for i := 1; i < len(keys); i++ {
			neighbours[[2]string{keys[i-1], keys[i]}] = true
		}
	}
	if m.table == nil {
		m.table = map[string][]smt.Entry{}
	}
	return func(line string) error {
		if strings.TrimSpace(line) == "" {
			return nil
		}
		fields := strings.Split(line, "|||")
		if len(fields) < 3 {
			return errors.New("a phrase table's line must be: source ||| target ||| scores")
		}
		scores, err := mosesScores(fields[2:])
		if err != nil {
			return err
		}
		pair, ok := m.pair(fields[0], fields[1])
		for i := 1; ok && i < len(pair.source); i++ {
			ok = i < maxPhraseTokens && neighbours[[2]string{pair.source[i-1], pair.source[i]}]
		}
		if ok {
			source := strings.Join(pair.source, " ")
			if m.table[source] = append(m.table[source], smt.Entry{Source: pair.source, Target: pair.target, Scores: scores}); len(m.table[source]) > 4*maxMosesTargets {
				m.table[source] = likeliest(m.table[source])
			}
		}
		return nil
	}
}

// mosesScores reads the scores: backward, lexical backward, forward and lexical
// forward. A table with fewer than four has the forward one last.
func mosesScores(fields []string) (s smt.Scores, err error) {
	var values []float64
	for text := range strings.FieldsSeq(fields[0]) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 1) {
			return s, fmt.Errorf("the score %.40q is not a number", text)
		}
		if v < 0 {
			v = math.Exp(v)
		}
		values = append(values, min(v, 1))
	}
	switch n := len(values); {
	case n == 0:
		return s, errors.New("the pair has no scores")
	case n < 4:
		values = []float64{values[0], values[0], values[n-1], values[n-1]}
	}
	s = smt.Scores{Count: 1, Backward: values[0], LexicalBackward: values[1], Forward: values[2], LexicalForward: values[3]}
	if len(fields) > 2 {
		if counts := strings.Fields(fields[2]); len(counts) == 3 {
			// Moses prints counts as floats, and large ones with an exponent.
			if count, _ := strconv.ParseFloat(counts[2], 64); count > 1 {
				s.Count = int(min(count, maxMosesCount))
			}
		}
	}
	return s, nil
}

// likeliest keeps the best entry of each of the best targets. Targets that differed in punctuation are now the same.
func likeliest(entries []smt.Entry) (kept []smt.Entry) {
	slices.SortStableFunc(entries, func(a, b smt.Entry) int { return cmp.Compare(b.Forward, a.Forward) })
	for _, entry := range entries {
		if len(kept) < maxMosesTargets && indexOfTarget(kept, entry.Target) < 0 {
			kept = append(kept, entry)
		}
	}
	return kept
}

// tabulateTrace makes a phrase table of the pairs in the trace.
func (m *Moses) tabulateTrace() {
	m.table = map[string][]smt.Entry{}
	totals := map[string]float64{}
	for _, pair := range slices.Concat(m.derivations...) {
		source := strings.Join(pair.source, " ")
		i := indexOfTarget(m.table[source], pair.target)
		if i < 0 {
			i, m.table[source] = len(m.table[source]), append(m.table[source], smt.Entry{Source: pair.source, Target: pair.target})
		}
		m.table[source][i].Count++
		totals[source]++
	}
	for source, entries := range m.table {
		for i := range entries {
			p := float64(entries[i].Count) / totals[source]
			entries[i].Scores = smt.Scores{Count: entries[i].Count, Forward: p, Backward: p, LexicalForward: p, LexicalBackward: p}
		}
	}
}

func (m *Moses) languages() smt.Languages { return m.langs }

func (m *Moses) lookup(source []string) []smt.Entry { return m.table[strings.Join(source, " ")] }

func (m *Moses) words(visit func(string, int)) {
	for _, source := range slices.Sorted(maps.Keys(m.table)) {
		if !strings.Contains(source, " ") {
			visit(source, totalCount(m.table[source]))
		}
	}
}

func (m *Moses) decode(context.Context, [][]string) ([]derivation, error) { return m.derivations, nil }

// Traced reports whether a decoder's trace was read.
func (m *Moses) Traced() bool { return m.derivations != nil }
