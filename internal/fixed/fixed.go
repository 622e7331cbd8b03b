// Package fixed is the integer arithmetic that stands in for floating point on
// the board: logarithms, exponentials and the multiply of the ARMv5TE DSP unit.
package fixed

import "math/bits"

// Log is a natural logarithm in steps of 1/256. As a score it is a log
// probability: zero is certain and lower is worse.
type Log = int32

// LogBits is the number of fraction bits in a Log, and LogOne is one nat.
const (
	LogBits     = 8
	LogOne  Log = 1 << LogBits
)

const (
	ln2     = 45426 // ln 2 in steps of 1/65536
	log2E   = 5909  // log2 e in steps of 1/4096
	unitExp = 16    // fraction bits of Exp's result
)

// ExpOne is what Exp returns for zero.
const ExpOne = 1 << unitExp

// Ln returns the logarithm of x, to within one step. Ln(0) is Ln(1).
func Ln(x uint64) Log {
	if high := uint32(x >> 32); high != 0 {
		shift := uint(bits.Len32(high))
		return ln(high<<(32-shift)|uint32(x)>>shift, int32(shift))
	}
	return ln(uint32(x), 0)
}

// ln returns the logarithm of x times two to the power of exponent.
func ln(x uint32, exponent int32) Log {
	if x == 0 {
		return 0
	}
	zeros := bits.LeadingZeros32(x)
	f := int32(x << uint(zeros) >> 16 & 0x7fff) // x is (1+f) times a power of two; 15 fraction bits
	// A cubic fit of ln(1+f) on [0, 1), in steps of 1/65536.
	p := (7378*f>>15 - 26797) * f >> 15
	p = (p + 64845) * (f >> 1) >> 14
	return ((exponent+31-int32(zeros))*ln2 + p + 128) >> 8
}

// Exp returns e to the power of x, times ExpOne. It treats x above zero as zero.
func Exp(x Log) int32 {
	if x >= 0 {
		return ExpOne
	}
	if x < -12*LogOne {
		return 0
	}
	y := x * log2E >> 5 // a power of two with 15 fraction bits
	f := y & 0x7fff
	// A cubic fit of 2^f on [0, 1), with 15 fraction bits.
	p := ((2560*f>>15+7411)*f>>15+22797)*f>>15 + 1<<15
	return p << 1 >> uint(-(y >> 15))
}

// LogAdd returns the logarithm of the sum of two probabilities given as logarithms.
func LogAdd(a, b Log) Log {
	if a < b {
		a, b = b, a
	}
	if a-b > 7*LogOne {
		return a
	}
	return a + ln(uint32(ExpOne+Exp(b-a)), -unitExp)
}

// Logistic returns 1/(1+e^-x), times ExpOne.
func Logistic(x Log) int32 { return Exp(-LogAdd(0, -x)) }

// MulW returns a*b/65536, rounded down: the SMULWB instruction.
func MulW(a int32, b int16) int32 { return int32(int64(a) * int64(b) >> 16) }
