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
	frames, overLoop, overSilence, posteriors int64 // sums over the words

	leastOdds fixed.Log // of any word's posterior
	leastFit  cost      // of any word over the loop, for each frame
	// Losing to the loop for a while is the sign of a word that was said and not heard.
	byPieces slump // along the best path, pauses included
	byFrames slump // along the best of all paths in each frame
	// unheard is what the noise fillers gained over silence.
	unheard cost
	// voiced counts the frames that had a pitch, which few noises have.
	voiced int
}

func (j *judge) init(c *asrfile.Calibration) {
	j.calibration, j.words = c, make([]measures, 0, usualWords)
}

func (j *judge) begin() { j.words, j.tally = j.words[:0], tally{leastOdds: dead, leastFit: dead} }

// A slump finds the greatest sum of any run of losses.
type slump struct{ current, worst cost }

func (s *slump) add(loss cost) {
	s.current = min(max(s.current+loss, 0), asrfile.Barred)
	s.worst = max(s.worst, s.current)
}

// pause takes the fit of a filler on the best path.
func (j *judge) pause(f fit) {
	j.byPieces.add(-f.overLoop)
	j.unheard = min(j.unheard+max(f.overSilence, 0), asrfile.Barred)
}

// word takes a word of the best path and returns its confidence.
func (j *judge) word(f fit, posterior int32) int {
	const doubt = fixed.ExpOne / 256 // lattices are surer than they should be
	share := posterior * one / fixed.ExpOne
	odds := fixed.Ln(uint64(posterior+doubt)) - fixed.Ln(uint64(fixed.ExpOne-posterior+doubt))
	perFrame := clamp(f.overLoop/f.frames, 4)

	j.byPieces.add(-f.overLoop)
	j.frames += int64(f.frames)
	j.overLoop += int64(f.overLoop)
	j.overSilence += int64(f.overSilence)
	j.posteriors += int64(share)
	j.leastOdds, j.leastFit = min(j.leastOdds, odds), min(j.leastFit, perFrame)

	m := measures{one, share, odds, perFrame, soften(-f.overLoop), fixed.Ln(uint64(f.frames)), clamp(f.overSilence/f.frames/4, 2)}
	j.words = append(j.words, m)
	return percent(weigh(&m, &j.calibration.Word))
}

// measures returns the evidence for the utterance.
func (j *judge) measures() measures {
	if len(j.words) == 0 {
		return measures{one}
	}
	return measures{
		one,
		int32(j.posteriors / int64(len(j.words))),
		j.leastOdds,
		clamp(int32(j.overLoop/j.frames), 4),
		j.leastFit,
		soften(j.byPieces.worst),
		soften(j.byFrames.worst),
		soften(j.unheard),
		clamp(int32(j.overSilence/j.frames/4), 2),
		fixed.Ln(uint64(min(j.frames, 300))),
		fixed.Ln(uint64(min(len(j.words), 8))),
		fixed.Ln(uint64(1 + min(j.voiced, 9))),
	}
}

func (j *judge) utterance() int {
	m := j.measures()
	return percent(weigh(&m, &j.calibration.Utterance))
}

// soften returns ln(1 + x/16) for x in nats, or zero for a negative x.
func soften(x cost) fixed.Log { return fixed.Ln(uint64(max(x, 0)/16+one)) - fixed.Ln(uint64(one)) }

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
