package metric

import "slices"

// An Op is one kind of step in an alignment.
type Op uint8

// An insertion is a word that only the hypothesis has, and a deletion one that only the reference has.
const (
	Match Op = iota
	Substitution
	Insertion
	Deletion
)

// A Step pairs a position of the hypothesis with one of the reference. The side without a word has -1.
type Step struct {
	Op       Op
	Hyp, Ref int
}

// Align returns a cheapest series of edits between hyp and ref, from left to right.
func Align[T comparable](hyp, ref []T) []Step {
	width := len(ref) + 1
	cost := make([]int32, (len(hyp)+1)*width)
	for j := range width {
		cost[j] = int32(j)
	}
	for i, h := range hyp {
		nextRow(cost[(i+1)*width:][:width], cost[i*width:][:width], h, ref)
	}
	steps := make([]Step, 0, max(len(hyp), len(ref)))
	for i, j := len(hyp), len(ref); i > 0 || j > 0; {
		here := cost[i*width+j]
		switch {
		case i > 0 && j > 0 && hyp[i-1] == ref[j-1]:
			i, j = i-1, j-1
			steps = append(steps, Step{Match, i, j})
		case i > 0 && j > 0 && here == cost[(i-1)*width+j-1]+1:
			i, j = i-1, j-1
			steps = append(steps, Step{Substitution, i, j})
		case i > 0 && here == cost[(i-1)*width+j]+1:
			i--
			steps = append(steps, Step{Insertion, i, -1})
		default:
			j--
			steps = append(steps, Step{Deletion, -1, j})
		}
	}
	slices.Reverse(steps)
	return steps
}

// nextRow fills the row of the Levenshtein table that follows above when h is read.
func nextRow[T comparable](row, above []int32, h T, ref []T) {
	row[0] = above[0] + 1
	for j, r := range ref {
		diagonal := above[j]
		if h != r {
			diagonal++
		}
		row[j+1] = min(diagonal, above[j+1]+1, row[j]+1)
	}
}

// Errors counts the edits that a hypothesis needs, and the words of its reference.
type Errors struct {
	Substitutions, Insertions, Deletions, Shifts int
	Words                                        int
}

// WER returns the word errors of one sentence.
func WER(hyp, ref []string) Errors { return tally(Align(hyp, ref), len(ref)) }

func tally(steps []Step, words int) Errors {
	var n [4]int
	for _, step := range steps {
		n[step.Op]++
	}
	return Errors{Substitutions: n[Substitution], Insertions: n[Insertion], Deletions: n[Deletion], Words: words}
}

// PER returns the position-independent errors of one sentence: those left when word order is free.
func PER(hyp, ref []string) Errors {
	common := overlap(hyp, ref, 1)
	return Errors{
		Substitutions: min(len(hyp), len(ref)) - common,
		Insertions:    max(len(hyp)-len(ref), 0),
		Deletions:     max(len(ref)-len(hyp), 0),
		Words:         len(ref),
	}
}

// Add takes in the errors of more text.
func (e *Errors) Add(more Errors) {
	e.Substitutions += more.Substitutions
	e.Insertions += more.Insertions
	e.Deletions += more.Deletions
	e.Shifts += more.Shifts
	e.Words += more.Words
}

// Edits returns the number of errors of all kinds.
func (e Errors) Edits() int { return e.Substitutions + e.Insertions + e.Deletions + e.Shifts }

// Score returns the errors per hundred reference words.
func (e Errors) Score() float64 { return 100 * float64(e.Edits()) / float64(max(e.Words, 1)) }
