package metric

import "strings"

// The usual settings of chrF (Popović 2015): recall counts twice as much as precision.
const (
	chrfOrder = 6
	chrfBeta  = 2
)

// ChrFStats count character n-grams, without spaces.
type ChrFStats struct{ Matches, Hyp, Ref [chrfOrder]int }

// ChrF returns the counts of one sentence.
func ChrF(hyp, ref []string) ChrFStats {
	var s ChrFStats
	h, r := []rune(strings.Join(hyp, "")), []rune(strings.Join(ref, ""))
	unused := map[[chrfOrder]rune]int{}
	for n := range min(chrfOrder, len(r)) {
		clear(unused)
		var gram [chrfOrder]rune
		for ; s.Ref[n]+n < len(r); s.Ref[n]++ {
			copy(gram[:n+1], r[s.Ref[n]:])
			unused[gram]++
		}
		for ; s.Hyp[n]+n < len(h); s.Hyp[n]++ {
			if copy(gram[:n+1], h[s.Hyp[n]:]); unused[gram] > 0 {
				unused[gram]--
				s.Matches[n]++
			}
		}
	}
	return s
}

// Add takes in the counts of more text.
func (s *ChrFStats) Add(more ChrFStats) {
	for n := range chrfOrder {
		s.Matches[n] += more.Matches[n]
		s.Hyp[n] += more.Hyp[n]
		s.Ref[n] += more.Ref[n]
	}
}

// Score returns chrF from 0 to 100.
func (s ChrFStats) Score() float64 {
	var precision, recall, orders float64
	for n := range chrfOrder {
		if s.Hyp[n] > 0 && s.Ref[n] > 0 {
			precision += float64(s.Matches[n]) / float64(s.Hyp[n])
			recall += float64(s.Matches[n]) / float64(s.Ref[n])
			orders++
		}
	}
	if precision == 0 {
		return 0
	}
	return 100 * (1 + chrfBeta*chrfBeta) * precision * recall / (chrfBeta*chrfBeta*precision + recall) / orders
}
