package mfcc

import (
	"math/bits"

	"dragoman/internal/fixed"
)

// The suppressor follows Kim and Stern's power-normalised front end (2012):
// asymmetric noise tracking, temporal masking, and gains smoothed across bands.
// The rates are those that CMUSphinx's models were trained with, in steps of
// 1/1024 of the remaining gap each frame.
const (
	powerRate    = 307 // smoothing of a band's energy
	envelopeRise = 5   // a lower envelope climbs slowly and falls by half
	peakDecay    = 870 // of the masking peak
	maskedShare  = 205 // of the peak, for a band that it masks

	gainBits    = 11
	gainLimit   = 20 // a band is changed by at most this factor, 13 dB
	gainSpread  = 4  // bands on each side that share a gain
	unheardRate = 51 // before any evidence, this much of the first frame is noise
)

type bandTracker struct {
	power int64 // smoothed energy
	noise int64 // lower envelope of power
	floor int64 // lower envelope of power less noise
	peak  int64 // decaying peak of power less noise
}

// suppressor attenuates the bands that hold little but steady noise.
type suppressor struct {
	bands   [MaxBands]bandTracker
	heard   bool // whether the noise estimates hold anything
	running bool // whether the utterance has had a frame
}

func (s *suppressor) begin() { s.running = false }

// apply adds each band's log gain to logs.
func (s *suppressor) apply(energies []int64, logs []fixed.Log) {
	if !s.running {
		s.start(energies)
	}
	var sums [MaxBands + 1]uint32 // sums[b] is the total gain of the bands below b
	for b, energy := range energies {
		sums[b+1] = sums[b] + s.bands[b].gain(energy)
	}
	for b := range logs {
		from, to := max(b-gainSpread, 0), min(b+gainSpread+1, len(logs))
		logs[b] += fixed.Ln(uint64(sums[to]-sums[from])) - logShare[to-from]
	}
}

// logShare[n] is the logarithm of the sum of n unit gains.
var logShare = func() (table [2*gainSpread + 2]fixed.Log) {
	for n := range table {
		table[n] = fixed.Ln(uint64(n) << gainBits)
	}
	return table
}()

func (s *suppressor) start(energies []int64) {
	for b, energy := range energies {
		t := &s.bands[b]
		t.power, t.peak = energy, 0
		if !s.heard {
			t.noise = energy * unheardRate >> 10
			t.floor = t.noise
		}
	}
	s.heard, s.running = true, true
}

// gain takes the band's next energy and returns its gain, with gainBits fraction bits.
func (t *bandTracker) gain(energy int64) uint32 {
	t.power += (energy - t.power) * powerRate >> 10
	t.noise = lowerEnvelope(t.noise, t.power)
	clean := max(t.power-t.noise, 0)
	t.floor = lowerEnvelope(t.floor, clean)

	t.peak = t.peak * peakDecay >> 10
	if clean > t.peak {
		t.peak = clean
	} else if clean < t.peak*peakDecay>>10 {
		clean = t.peak * maskedShare >> 10
	}
	clean = max(clean, t.floor)

	if clean >= gainLimit*t.power {
		return gainLimit << gainBits
	}
	// Sixteen bits of the divisor are plenty, and keep the division to 32 bits.
	shift := uint(max(bits.Len64(uint64(t.power))-16, 0))
	return max(uint32(clean>>shift)<<gainBits/uint32(t.power>>shift), 1<<gainBits/gainLimit)
}

func lowerEnvelope(envelope, value int64) int64 {
	if value < envelope {
		return (envelope + value) >> 1
	}
	return envelope + (value-envelope)*envelopeRise>>10
}
