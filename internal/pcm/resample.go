package pcm

import "fmt"

// The filter is a sinc under a Blackman window. At 16 kHz it is flat to 6.8 kHz,
// where the recognizer's highest band ends, and nothing folds back below 7.2 kHz.
const (
	halfWidth     = 20   // periods of the lower rate on each side of an output sample
	cutoffPercent = 96   // the -6 dB point, of half the lower rate
	maxPhases     = 1024 // filters per period of the lower rate, when the exact ratio would need more
	tapShift      = 14   // a filter's taps sum to 1<<tapShift, and their sizes to under 3 times that
	inputBlock    = 512
)

// A Resampler converts a stream of mono samples from one rate to another with a
// polyphase low-pass filter. Output sample i is the input at time i/to: the
// filter's delay is hidden by holding back about 20 samples until Flush.
type Resampler struct {
	up, down int     // the ratio to/from in lowest terms
	taps     int     // length of one filter, a multiple of 4; 0 if the rates are equal
	phases   int     // filters, evenly spaced over one input period; at most up
	filters  []int16 // phases × taps
	window   []int16 // input, from the first sample that the next output needs
	phase    int     // the next output lies phase/up after window[taps/2-1]
}

// NewResampler returns a converter between two rates in hertz.
func NewResampler(from, to int) (*Resampler, error) {
	if min(from, to) < minRate || max(from, to) > maxRate {
		return nil, fmt.Errorf("cannot convert %d Hz to %d Hz; rates run from %d to %d", from, to, minRate, maxRate)
	}
	if from == to {
		return &Resampler{}, nil
	}
	common, lower := gcd(from, to), min(from, to)
	r := &Resampler{up: to / common, down: from / common}
	r.taps = (2*halfWidth*from/lower + 3) &^ 3
	r.phases = min(r.up, maxPhases*lower/from)
	r.filters = make([]int16, r.phases*r.taps)
	exact := make([]int64, r.taps)
	for p := range r.phases {
		var sum int64
		for i := range exact {
			// The tap's distance from the output sample, in periods of the lower rate.
			steps := int64((i-r.taps/2+1)*r.phases - p)
			exact[i] = lowPass(steps * int64(lower) << 24 / int64(r.phases*from) << (UnitShift - 24))
			sum += exact[i]
		}
		scale := 1 << (tapShift + 46) / sum
		for i, v := range exact {
			r.filters[p*r.taps+i] = int16((v*scale + 1<<45) >> 46)
		}
	}
	r.window = make([]int16, 0, r.taps+inputBlock)
	r.Reset()
	return r, nil
}

// Reset forgets the stream.
func (r *Resampler) Reset() {
	r.window, r.phase = r.window[:max(0, r.taps/2-1)], 0
	clear(r.window)
}

// Append converts src and appends the result to dst. It allocates nothing if
// dst has room for len(src)*to/from + 1 more samples.
func (r *Resampler) Append(dst, src []int16) []int16 {
	if r.taps == 0 {
		return append(dst, src...)
	}
	for len(src) > 0 {
		n := min(len(src), cap(r.window)-len(r.window))
		r.window, src = append(r.window, src[:n]...), src[n:]
		dst = r.drain(dst)
	}
	return dst
}

// Flush appends the samples that were held back, and resets the Resampler.
func (r *Resampler) Flush(dst []int16) []int16 {
	var silence [2]int16
	for range r.taps / 4 {
		dst = r.Append(dst, silence[:])
	}
	r.Reset()
	return dst
}

// drain appends every output sample that the window covers.
func (r *Resampler) drain(dst []int16) []int16 {
	whole, part := r.down/r.up, r.down%r.up
	at := 0
	for at+r.taps <= len(r.window) {
		filter := r.phase
		if r.phases != r.up {
			filter = r.phase * r.phases / r.up
		}
		sum := dot(r.window[at:at+r.taps], r.filters[filter*r.taps:][:r.taps])
		dst = append(dst, Clip((sum+1<<(tapShift-1))>>tapShift))
		at += whole
		if r.phase += part; r.phase >= r.up {
			r.phase -= r.up
			at++
		}
	}
	r.window = r.window[:copy(r.window, r.window[at:])]
	return dst
}

// dot multiplies two vectors of the same length, a multiple of 4.
func dot(a, b []int16) (sum int32) {
	b = b[:len(a)]
	for i := len(a) - 1; i >= 3; i -= 4 {
		sum += int32(a[i])*int32(b[i]) + int32(a[i-1])*int32(b[i-1]) +
			int32(a[i-2])*int32(b[i-2]) + int32(a[i-3])*int32(b[i-3])
	}
	return sum
}

// lowPass returns the filter's response, up to a constant, at a distance of x periods.
func lowPass(x int64) int64 {
	x = max(x, -x)
	if x >= halfWidth*Unit {
		return 0
	}
	cos := SinPi(x/halfWidth + Unit/2)
	window := (34*Unit + 50*cos + 16*(cos*cos>>UnitShift)) / 100
	if x = x * cutoffPercent / 100; x < Unit>>12 {
		return window * pi >> UnitShift
	}
	return window * SinPi(x) / x
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
