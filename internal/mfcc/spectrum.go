package mfcc

import (
	"math/bits"

	"dragoman/internal/fixed"
)

// points is the size of the complex transform that does the work of the real one.
const points = FFTSize / 2

type complex32 struct{ re, im int32 }

// spectrum turns a window of samples into the energies of mel bands.
type spectrum struct {
	data     [points]complex32
	power    [points]int64 // 1024 times each bin's squared magnitude
	energies [MaxBands]int64
	reversed [points]uint8       // the bit-reversed order that the transform reads
	inverse  [MaxBands + 1]int32 // 65536 over the bins from each edge to the next
}

func (s *spectrum) init(t *Tables) {
	for i := range s.reversed {
		s.reversed[i] = bits.Reverse8(uint8(i))
	}
	for e := range int(t.Bands) + 1 {
		s.inverse[e] = 1 << 16 / int32(t.Edge[e+1]-t.Edge[e])
	}
}

// bands returns each band's energy, which is positive and below 2^53.
func (s *spectrum) bands(t *Tables, window *[WindowLength]int32) []int64 {
	s.data = [points]complex32{}
	applyWindow(&s.data, window, &t.Window, &s.reversed)
	transform(&s.data, &t.Twiddle)
	powerSpectrum(&s.power, &s.data, &t.Twiddle)

	// Between two edges one band falls while the next rises. Summing the running
	// sum weights the bins by the falling slope with no multiplication.
	energies := s.energies[:t.Bands]
	var rising int64
	for e := range len(energies) + 1 {
		var sum, sloped int64
		for _, power := range s.power[t.Edge[e]:t.Edge[e+1]] {
			sum += power
			sloped += sum
		}
		inverse := int64(s.inverse[e])
		falling := sloped>>16*inverse + int64(uint32(sloped)&0xffff>>1*uint32(inverse)>>15)
		if e > 0 {
			energies[e-1] = (rising+falling)>>5&(1<<52-1) + int64(t.Floor[e-1]) + 1
		}
		rising = sum - falling
	}
	return energies
}

// applyWindowGo tapers the samples and lays them out for the transform: even
// ones as real parts and odd ones as imaginary parts, in bit-reversed order.
func applyWindowGo(data *[points]complex32, samples *[WindowLength]int32, taper *[WindowLength]int16, reversed *[points]uint8) {
	for i := range WindowLength / 2 {
		data[reversed[i]] = complex32{fixed.MulW(samples[2*i], taper[2*i]), fixed.MulW(samples[2*i+1], taper[2*i+1])}
	}
}

// rotate returns half the product of z and a twiddle factor.
func rotate(z complex32, w [2]int16) complex32 {
	return complex32{
		fixed.MulW(z.re, w[0]) - fixed.MulW(z.im, w[1]),
		fixed.MulW(z.re, w[1]) + fixed.MulW(z.im, w[0]),
	}
}

// transformGo is a radix-2 FFT of data in bit-reversed order. Each of its eight
// passes halves the values, so none can overflow.
func transformGo(data *[points]complex32, twiddle *[points][2]int16) {
	for half, step := 1, points; half < points; half, step = 2*half, step/2 {
		for k := range half {
			w := twiddle[uint8(k*step)]
			for i := k; i < points; i += 2 * half {
				a, b := &data[uint8(i)], &data[uint8(i+half)]
				re, im := a.re>>1, a.im>>1
				t := rotate(*b, w)
				*a, *b = complex32{re + t.re, im + t.im}, complex32{re - t.re, im - t.im}
			}
		}
	}
}

// powerSpectrumGo untangles the transforms of the even and the odd samples into
// the real signal's bins 1 to 255, and squares them.
func powerSpectrumGo(power *[points]int64, data *[points]complex32, twiddle *[points][2]int16) {
	square := func(re, im int32) int64 { return int64(re)*int64(re) + int64(im)*int64(im) }
	for k := 1; k <= points/2; k++ {
		a, b := data[k], data[points-k]
		re, im := (a.re+b.re)>>1, (a.im-b.im)>>1
		odd := rotate(complex32{a.im + b.im, b.re - a.re}, twiddle[k])
		power[k] = square(re+odd.re, im+odd.im)
		power[points-k] = square(re-odd.re, im-odd.im)
	}
}
