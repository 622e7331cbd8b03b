package metric

import (
	"math"
	"slices"
)

const bleuOrder = 4

// BLEUStats are the counts behind BLEU-4 with one reference.
type BLEUStats struct {
	Matches, Ngrams [bleuOrder]int32
	RefWords        int32
}

// BLEU returns the counts of one sentence.
func BLEU[T comparable](hyp, ref []T) BLEUStats {
	s := BLEUStats{RefWords: int32(len(ref))}
	for n := range bleuOrder {
		s.Ngrams[n] = int32(max(len(hyp)-n, 0))
		if n == 0 || s.Matches[n-1] > 0 {
			s.Matches[n] = int32(overlap(hyp, ref, n+1))
		}
	}
	return s
}

// overlap counts the n-grams of hyp that ref has, using each of ref's once.
// Sentences are short enough for a scan to beat a map.
func overlap[T comparable](hyp, ref []T, n int) int {
	var small [128]bool
	used := small[:]
	if len(ref) > len(used) {
		used = make([]bool, len(ref))
	}
	count := 0
	for i := 0; i+n <= len(hyp); i++ {
		for j := 0; j+n <= len(ref); j++ {
			if !used[j] && hyp[i] == ref[j] && slices.Equal(hyp[i+1:i+n], ref[j+1:j+n]) {
				used[j] = true
				count++
				break
			}
		}
	}
	return count
}

// Add takes in the counts of more text.
func (s *BLEUStats) Add(more BLEUStats) {
	for n := range bleuOrder {
		s.Matches[n] += more.Matches[n]
		s.Ngrams[n] += more.Ngrams[n]
	}
	s.RefWords += more.RefWords
}

// Remove undoes Add.
func (s *BLEUStats) Remove(less BLEUStats) {
	for n := range bleuOrder {
		s.Matches[n] -= less.Matches[n]
		s.Ngrams[n] -= less.Ngrams[n]
	}
	s.RefWords -= less.RefWords
}

// Score returns BLEU from 0 to 100, without smoothing.
func (s BLEUStats) Score() float64 { return s.score(0) }

// Smoothed returns BLEU with one added to the counts above unigrams, which
// keeps it informative for a sentence or a very small corpus.
func (s BLEUStats) Smoothed() float64 { return s.score(1) }

func (s BLEUStats) score(add int32) float64 {
	if s.Matches[0] == 0 {
		return 0
	}
	precision := float64(s.Matches[0]) / float64(s.Ngrams[0])
	for n := 1; n < bleuOrder; n++ {
		precision *= float64(s.Matches[n]+add) / float64(max(s.Ngrams[n]+add, 1))
	}
	score := 100 * math.Sqrt(math.Sqrt(precision))
	if s.Ngrams[0] < s.RefWords {
		score *= math.Exp(1 - float64(s.RefWords)/float64(s.Ngrams[0]))
	}
	return score
}

// CorpusBLEU scores lines of text against as many references, both through Words.
func CorpusBLEU(hyps, refs []string) float64 {
	var sum BLEUStats
	for i, hyp := range hyps {
		sum.Add(BLEU(Words(hyp), Words(refs[i])))
	}
	return sum.Score()
}
