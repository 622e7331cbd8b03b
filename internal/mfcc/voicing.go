package mfcc

import "math/bits"

// Pitch is sought at a quarter of the sample rate, and lengths here count those samples.
const (
	decimation     = 4
	pitchWindow    = 96
	shortestPeriod = 10 // 400 Hz
	longestPeriod  = 56 // 71 Hz
	// voicingEvery is how many frames share one decision.
	voicingEvery = 3
)

// voicing tells a voice's vowels from a thump or a gust, whose spectrum may be the same, by their pitch.
type voicing struct {
	history [pitchWindow + longestPeriod]int32
	frames  uint
	voiced  bool
}

// hear takes a frame's new samples, which are pre-emphasised, and reports whether the sound is periodic.
func (v *voicing) hear(samples *[Shift]int32) bool {
	kept := copy(v.history[:], v.history[Shift/decimation:])
	for i := range Shift / decimation {
		s := samples[i*decimation:][:decimation]
		v.history[kept+i] = s[0]>>2 + s[1]>>2 + s[2]>>2 + s[3]>>2
	}
	if v.frames++; v.frames%voicingEvery == 0 {
		v.voiced = v.periodic()
	}
	return v.voiced
}

// periodic reports whether the squared correlation at some period is above 0.4.
func (v *voicing) periodic() bool {
	var magnitudes int32
	for _, x := range &v.history {
		magnitudes |= x ^ x>>31
	}
	// At eleven bits no sum of products overflows.
	shift := uint(max(bits.Len32(uint32(magnitudes))-11, 0))
	var x [len(v.history)]int32
	for i, sample := range &v.history {
		x[i] = sample >> shift
	}
	now := (*[pitchWindow]int32)(x[:])
	energy, later := correlate(now, now), correlate((*[pitchWindow]int32)(x[1:]), (*[pitchWindow]int32)(x[1:]))
	dipped := false // a rumble stays alike over a short period without repeating
	for period := 1; period < longestPeriod; period++ {
		c := int64(correlate(now, (*[pitchWindow]int32)(x[period:])))
		if dipped = dipped || c < 0; dipped && period >= shortestPeriod && c > 0 && 5*c*c > 2*int64(energy)*int64(later) {
			return true
		}
		later += x[period+pitchWindow]*x[period+pitchWindow] - x[period]*x[period]
	}
	return false
}

func correlate(a, b *[pitchWindow]int32) (sum int32) {
	for i := 0; i <= pitchWindow-4; i += 4 {
		sum += a[i]*b[i] + a[i+1]*b[i+1] + a[i+2]*b[i+2] + a[i+3]*b[i+3]
	}
	return sum
}
