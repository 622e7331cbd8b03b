// Package speechcodec stores speech at 20 to 40 kbit/s in a form that an integer
// core decodes cheaply, starting at any frame.
//
// Sound is cut into overlapping frames, and each goes through a modified
// discrete cosine transform. A frame holds the level of each band, then the
// coefficients, rounded to a step that follows the band's level and range-coded
// with odds that follow it too. What rounds to zero is replaced with noise.
// docs/formats/voice.md gives the exact stream.
package speechcodec

// Hop is the number of samples from one frame to the next: 16 ms.
const Hop = 256

// MaxFrame is the most bytes in a frame, so that its length fits one byte.
const MaxFrame = 255

// edges are the first coefficient of each band. A coefficient is 31.25 Hz wide.
var edges = [bands + 1]int{0, 6, 12, 18, 24, 32, 40, 48, 56, 66, 76, 88, 100, 114, 130, 148, 168, 192, 220, Hop}

const bands = 19

// A level is the root mean square of a band's coefficients, as a power of √2 (3 dB).
type level = int32

const (
	levelBits   = 6
	maxLevel    = 47 // a full-scale sine
	qualityBits = 5
	maxQuality  = 1<<qualityBits - 1
	// levelStep is the usual difference between the levels of neighbouring bands, in sixteenths.
	levelStep = 26
)

// fineness is a band's level over its step, as a power of the fourth root of 2
// (1.5 dB). Weak bands get finer steps than strong ones, but fewer of them.
func fineness(quality int32, l, peak level) int32 {
	return quality - 8 - (peak-l)*3/4
}

// noiseOnly is the fineness at and below which a band has no coefficients.
const noiseOnly = -5

// power returns 2^(quarters/4) in sixteenths, for quarters from -32 to 107.
func power(quarters int32) int32 {
	roots := [4]int64{1 << 16, 77936, 92682, 110218}
	return int32(roots[quarters&3] << uint(quarters>>2+8) >> 20)
}

// expected returns the likely size of a rounded coefficient, in sixteenths, from
// that of its band and the sizes of the two coefficients below it.
func expected(ofBand, last, beforeLast int32) int32 {
	return (5*ofBand + 32*last + 16*beforeLast) >> 3
}

// bandSize returns the likely size of a band's rounded coefficients, in sixteenths.
func bandSize(fineness int32) int32 {
	return max(2, power(fineness)*3/4-3)
}

// stepSize returns what a band's coefficients are rounded to.
func stepSize(l level, fineness int32) int32 {
	return max(1, power(2*l-fineness)>>4)
}
