package metric

import "slices"

// The limits of Snover's tercom, and a bound on the work for one sentence.
const (
	maxShiftWords    = 10
	maxShiftDistance = 50
	maxShiftTrials   = 1000
)

// TER returns the translation edit rate of Snover and others (2006) for one
// sentence, in which moving a run of words is one edit. It also tells which words
// of hyp match the reference once they have been moved.
func TER(hyp, ref []string) (errors Errors, correct []bool) {
	s := shifter{words: slices.Clone(hyp), ref: ref, origin: make([]int, len(hyp))}
	for i := range s.origin {
		s.origin[i] = i
	}
	for shifts := 0; ; shifts++ {
		steps := Align(s.words, ref)
		errors = tally(steps, len(ref))
		best, found := s.bestShift(steps, errors.Edits())
		if found {
			s.words, s.origin = moved(nil, s.words, best), moved(nil, s.origin, best)
			continue
		}
		errors.Shifts, correct = shifts, make([]bool, len(hyp))
		for _, step := range steps {
			if step.Op == Match {
				correct[s.origin[step.Hyp]] = true
			}
		}
		return errors, correct
	}
}

type shifter struct {
	words, ref []string
	origin     []int // where each of words was at first
	trials     int
}

// A shift moves length words from start to before the word that is now at to.
type shift struct{ start, length, to int }

func moved[T any](out, items []T, s shift) []T {
	end := s.start + s.length
	if s.to < s.start {
		return append(append(append(append(out, items[:s.to]...), items[s.start:end]...), items[s.to:s.start]...), items[end:]...)
	}
	return append(append(append(append(out, items[:s.start]...), items[end:s.to]...), items[s.start:end]...), items[s.to:]...)
}

// bestShift returns the shift that saves the most edits, and of those the longest.
// It tries only runs that hold an error, moved to where the reference has them and lacks a match.
func (s *shifter) bestShift(steps []Step, edits int) (best shift, found bool) {
	hypWrong, refWrong := make([]bool, len(s.words)), make([]bool, len(s.ref))
	after := make([]int, len(s.ref)+1) // after[j] is the place in words that follows the first j reference words
	place := 0
	for _, step := range steps {
		if step.Hyp >= 0 {
			hypWrong[step.Hyp], place = step.Op != Match, step.Hyp+1
		}
		if step.Ref >= 0 {
			refWrong[step.Ref], after[step.Ref+1] = step.Op != Match, place
		}
	}
	var trial []string
	for i := range s.words {
		for j := max(i-maxShiftDistance, 0); j < min(i+maxShiftDistance+1, len(s.ref)); j++ {
			for n := 1; n <= min(maxShiftWords, len(s.words)-i, len(s.ref)-j) && s.words[i+n-1] == s.ref[j+n-1]; n++ {
				if !slices.Contains(hypWrong[i:i+n], true) || !slices.Contains(refWrong[j:j+n], true) {
					continue
				}
				for k, to := range after[j : j+n+1] {
					if i <= to && to <= i+n || k > 0 && to == after[j+k-1] || s.trials == maxShiftTrials {
						continue
					}
					s.trials++
					trial = moved(trial[:0], s.words, shift{i, n, to})
					if d := editDistance(trial, s.ref); d < edits || found && d == edits && n > best.length {
						best, edits, found = shift{i, n, to}, d, true
					}
				}
			}
		}
	}
	return best, found
}

func editDistance(hyp, ref []string) int {
	above, row := make([]int32, len(ref)+1), make([]int32, len(ref)+1)
	for j := range above {
		above[j] = int32(j)
	}
	for _, h := range hyp {
		nextRow(row, above, h, ref)
		above, row = row, above
	}
	return int(above[len(ref)])
}
