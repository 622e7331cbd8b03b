package metric

import (
	"math/rand/v2"
	"slices"
)

// Stats holds the counts of every metric.
type Stats struct {
	BLEU          BLEUStats
	ChrF          ChrFStats
	TER, WER, PER Errors
}

// Names lists the metrics in the order of Scores. The first two rise with quality and the others fall.
var Names = [...]string{"BLEU", "chrF", "TER", "WER", "PER"}

// Measure returns the counts of one sentence.
func Measure(hyp, ref []string) Stats {
	ter, _ := TER(hyp, ref)
	return Stats{BLEU(hyp, ref), ChrF(hyp, ref), ter, WER(hyp, ref), PER(hyp, ref)}
}

// Add takes in the counts of more text.
func (s *Stats) Add(more *Stats) {
	s.BLEU.Add(more.BLEU)
	s.ChrF.Add(more.ChrF)
	s.TER.Add(more.TER)
	s.WER.Add(more.WER)
	s.PER.Add(more.PER)
}

// Scores returns every metric, in the order of Names.
func (s *Stats) Scores() [len(Names)]float64 {
	return [...]float64{s.BLEU.Score(), s.ChrF.Score(), s.TER.Score(), s.WER.Score(), s.PER.Score()}
}

// resamples is the customary number (Koehn 2004).
const resamples = 1000

// An Estimate is a corpus score with its scores on resampled corpora.
type Estimate struct {
	Score   float64
	samples []float64
}

// Bootstrap scores a corpus, given sentence by sentence. Corpora of one size are
// resampled alike, so results repeat and can be compared in pairs.
func Bootstrap(sentences []Stats) [len(Names)]Estimate {
	var estimates [len(Names)]Estimate
	var whole Stats
	for i := range sentences {
		whole.Add(&sentences[i])
	}
	for m, score := range whole.Scores() {
		estimates[m].Score = score
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range resamples {
		var sum Stats
		for range sentences {
			sum.Add(&sentences[random.IntN(len(sentences))])
		}
		for m, score := range sum.Scores() {
			estimates[m].samples = append(estimates[m].samples, score)
		}
	}
	return estimates
}

// Interval returns the range that holds the middle 95% of the resampled scores.
func (e Estimate) Interval() (low, high float64) {
	sorted := slices.Sorted(slices.Values(e.samples))
	return sorted[resamples/40], sorted[resamples-1-resamples/40]
}

// Minus returns the paired difference from another system's score on the same
// corpus. The difference is significant if its interval does not hold zero.
func (e Estimate) Minus(baseline Estimate) Estimate {
	difference := Estimate{e.Score - baseline.Score, slices.Clone(e.samples)}
	for i, score := range baseline.samples {
		difference.samples[i] -= score
	}
	return difference
}
