package linkfile

import (
	"errors"
	"strconv"
	"strings"

	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/textio"
)

// ReadAnswers reads a table with the columns pair, source and targets, and checks it against pairs.
func ReadAnswers(path string, pairs []align.Pair) ([]align.Answer, error) {
	table, err := textio.ReadTable(path, "pair", "source", "targets")
	if err != nil {
		return nil, err
	}
	answers := make([]align.Answer, len(table.Rows))
	for k, row := range table.Rows {
		if answers[k], err = parseAnswer(row); err != nil {
			return nil, err
		}
	}
	if fault := new(align.AnswerError); errors.As(align.CheckAnswers(pairs, answers), &fault) {
		if fault.Earlier >= 0 {
			return nil, table.Rows[fault.Index].Errorf("contradicts line %d: %s", table.Rows[fault.Earlier].Line, fault.Cause)
		}
		return nil, table.Rows[fault.Index].Errorf("%s", fault.Cause)
	}
	return answers, nil
}

func parseAnswer(row textio.Row) (align.Answer, error) {
	var indices []int
	for k, field := range append([]string{row.Get("pair"), row.Get("source")}, strings.Fields(row.Get("targets"))...) {
		n, err := parseIndex(field)
		if err != nil {
			want := []string{"pair must be an index", "source must be an index", "targets must be indices with spaces between them, or empty"}
			return align.Answer{}, row.Errorf("found %.40q, but %s", field, want[min(k, 2)])
		}
		indices = append(indices, n)
	}
	return align.Answer{Pair: indices[0], Source: indices[1], Targets: indices[2:]}, nil
}

// parseIndex also takes 3.0, as data tools write a column that has empty cells. It
// is stricter than textio.WholeNumber, to which "1,0" is one and not a mistyped list.
func parseIndex(field string) (int, error) {
	return strconv.Atoi(strings.TrimSuffix(strings.Map(lang.PlainDigit, field), ".0"))
}

// ReadTokenAnswers reads answers whose indices count a corpus's tokens, as
// Format.Tokenized does, and returns the same answers about its words. A token of
// punctuation holds no word, and one such as "well-known" passes its links to each.
func ReadTokenAnswers(path string, c *textio.Corpus, source, target *lang.Profile) ([]align.Answer, error) {
	pairs := make([]align.Pair, len(c.Pairs))
	for k, pair := range c.Pairs {
		pairs[k] = align.Pair{Source: tokens(pair.Source), Target: tokens(pair.Target)}
	}
	answers, err := ReadAnswers(path, pairs)
	if err != nil {
		return nil, err
	}
	var aboutWords []align.Answer
	starts := map[int][2][]int{}
	for _, a := range answers {
		if _, seen := starts[a.Pair]; !seen {
			starts[a.Pair] = [2][]int{wordStarts(source, pairs[a.Pair].Source), wordStarts(target, pairs[a.Pair].Target)}
		}
		from, to := starts[a.Pair][0], starts[a.Pair][1]
		var targets []int
		for _, token := range a.Targets {
			for word := to[token]; word < to[token+1]; word++ {
				targets = append(targets, word)
			}
		}
		for word := from[a.Source]; word < from[a.Source+1]; word++ {
			aboutWords = append(aboutWords, align.Answer{Pair: a.Pair, Source: word, Targets: targets})
		}
	}
	return aboutWords, nil
}

// wordStarts returns the number of words before each token, and then that of all.
func wordStarts(p *lang.Profile, tokens []string) []int {
	starts := make([]int, len(tokens)+1)
	for k, token := range tokens {
		starts[k+1] = starts[k] + len(p.Words(token))
	}
	return starts
}
