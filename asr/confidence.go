package asr

import (
	"dragoman/internal/asrfile"
	"dragoman/internal/fixed"
)

// measures is the evidence for one confidence, in steps of 1/256. The first is
// always one, so that its weight is the intercept.
type measures = [asrfile.Measures]int32

const one = fixed.LogOne

// judge gathers the evidence of an utterance and turns it into confidences.
type judge struct {
	calibration *asrfile.Calibration
	words       []measures

	tally
}

type tally struct {
	frames, overLoop, overSilence int64     // sums over the words
	chance                        int64     // the sum of their chances of being right
	weakest                       fixed.Log // the least of their log odds
	// shortfall is the most that a run of pieces, pauses included, has lost to
	// the loop: the sign of a word that was said and not heard. run is the current run's.
	shortfall, run cost
}

func (j *judge) init(c *asrfile.Calibration) {
	j.calibration, j.words = c, make([]measures, 0, usualWords)
}

func (j *judge) begin() { j.words, j.tally = j.words[:0], tally{weakest: 8 * one} }

// pause takes the fit of a filler on the best path.
func (j *judge) pause(f fit) {
	j.run = min(max(j.run-f.overLoop, 0), asrfile.Barred)
	j.shortfall = max(j.shortfall, j.run)
}

// word takes a word of the best path and returns its confidence.
func (j *judge) word(f fit, posterior int32) int {
	j.pause(f)
	const doubt = fixed.ExpOne / 256 // lattices are surer than they should be
	m := measures{
		one,
		posterior * one / fixed.ExpOne,
		fixed.Ln(uint64(posterior+doubt)) - fixed.Ln(uint64(fixed.ExpOne-posterior+doubt)),
		clamp(f.overLoop/f.frames, 4),
		min(clamp(f.overLoop/16, 8), 0),
		fixed.Ln(uint64(f.frames)),
		clamp(f.overSilence/f.frames/4, 2),
	}
	j.words = append(j.words, m)
	odds := weigh(&m, &j.calibration.Word)
	j.frames += int64(f.frames)
	j.overLoop += int64(f.overLoop)
	j.overSilence += int64(f.overSilence)
	j.chance += int64(fixed.Logistic(odds))
	j.weakest = min(j.weakest, odds)
	return percent(odds)
}

// measures returns the evidence for the utterance.
func (j *judge) measures() measures {
	if len(j.words) == 0 {
		return measures{one}
	}
	return measures{
		one,
		int32(j.chance * int64(one) / fixed.ExpOne / int64(len(j.words))),
		clamp(j.weakest, 8),
		clamp(int32(j.overLoop/j.frames), 4),
		fixed.Ln(uint64(j.shortfall/16+one)) - fixed.Ln(uint64(one)),
		fixed.Ln(uint64(min(j.frames, 300))),
		clamp(int32(j.overSilence/j.frames/4), 2),
		fixed.Ln(uint64(min(len(j.words), 8))),
	}
}

func (j *judge) utterance() int {
	m := j.measures()
	return percent(weigh(&m, &j.calibration.Utterance))
}

// clamp keeps x within some whole units of zero.
func clamp(x, units int32) int32 { return min(max(x, -units*one), units*one) }

// weigh returns the log odds that the evidence gives.
func weigh(evidence, weights *measures) fixed.Log {
	var sum int64
	for i := range evidence {
		sum += int64(evidence[i]) * int64(weights[i])
	}
	return fixed.Log(min(max(sum>>fixed.LogBits, -16*int64(one)), 16*int64(one)))
}

func percent(odds fixed.Log) int {
	return int((fixed.Logistic(odds)*100 + fixed.ExpOne/2) / fixed.ExpOne)
}
