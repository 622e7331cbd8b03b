package align

import (
	"fmt"
	"slices"
)

// An Answer gives all the links of one source word. No targets means that the word aligns to nothing.
type Answer struct {
	Pair, Source int
	Targets      []int
}

// An AnswerError is an answer that is out of range or contradicts another.
type AnswerError struct {
	Index   int // in Options.Known
	Earlier int // the index of the answer that it contradicts, or -1
	Cause   string
}

func (e *AnswerError) Error() string { return fmt.Sprintf("answer %d: %s", e.Index, e.Cause) }

// answers holds each pair's answers, one for a word, with sorted targets.
type answers map[int][]Answer

// CheckAnswers returns an *AnswerError for the first answer that does not fit
// pairs or the answers before it. An answer may be repeated.
func CheckAnswers(pairs []Pair, known []Answer) error {
	_, err := indexAnswers(pairs, known)
	return err
}

func indexAnswers(pairs []Pair, known []Answer) (answers, error) {
	index, first := answers{}, map[[2]int]int{}
	tidy := func(targets []int) []int { return slices.Compact(slices.Sorted(slices.Values(targets))) }
	for k, a := range known {
		if cause := a.outOfRange(pairs); cause != "" {
			return nil, &AnswerError{k, -1, cause}
		}
		a.Targets = tidy(a.Targets)
		earlier, repeated := first[[2]int{a.Pair, a.Source}]
		if !repeated {
			first[[2]int{a.Pair, a.Source}] = k
			index[a.Pair] = append(index[a.Pair], a)
		} else if other := tidy(known[earlier].Targets); !slices.Equal(other, a.Targets) {
			return nil, &AnswerError{k, earlier, fmt.Sprintf("source word %d of pair %d has the targets %v, but an earlier answer gives it %v", a.Source, a.Pair, a.Targets, other)}
		}
	}
	return index, nil
}

// outOfRange says which index of the answer does not exist, if any.
func (a Answer) outOfRange(pairs []Pair) string {
	if a.Pair < 0 || a.Pair >= len(pairs) {
		return fmt.Sprintf("pair %d is out of range: the corpus has %d pairs, counted from 0", a.Pair, len(pairs))
	}
	const beyond = "%s word %d is out of range: pair %d has %d %[1]s words, counted from 0"
	pair := pairs[a.Pair]
	if a.Source < 0 || a.Source >= len(pair.Source) {
		return fmt.Sprintf(beyond, "source", a.Source, a.Pair, len(pair.Source))
	}
	for _, j := range a.Targets {
		if j < 0 || j >= len(pair.Target) {
			return fmt.Sprintf(beyond, "target", j, a.Pair, len(pair.Target))
		}
	}
	return ""
}

// constrain forbids what the answers rule out. An answered word links to none
// but its targets. A generated word that has known links takes one of them: no
// model gives it two, so the choice among them stays in the sum.
func (l *lattice) constrain(direction int, known []Answer) {
	for _, a := range known {
		if direction == backward {
			keepOnly(l.row(l.score, a.Source), func(i int) bool { return slices.Contains(a.Targets, i) })
			if len(a.Targets) > 0 {
				l.null[a.Source] = 0
			}
			continue
		}
		for j := range l.generated {
			row := l.row(l.score, j)
			if !slices.Contains(a.Targets, j) {
				row[a.Source] = 0
			} else if l.null[j] != 0 {
				l.null[j] = 0
				keepOnly(row, func(i int) bool { return slices.ContainsFunc(known, func(b Answer) bool { return b.Source == i }) })
			}
		}
	}
}

func keepOnly(scores []float64, allowed func(int) bool) {
	for i := range scores {
		if !allowed(i) {
			scores[i] = 0
		}
	}
}

// AnswersFrom returns the answer for each source word of a pair whose links are all known.
func AnswersFrom(pair, sourceWords int, links []Link) []Answer {
	all := make([]Answer, sourceWords)
	for i := range all {
		all[i] = Answer{Pair: pair, Source: i}
	}
	for _, l := range links {
		all[l.Source].Targets = append(all[l.Source].Targets, l.Target)
	}
	return all
}
