package mfcc

import (
	"math/rand/v2"
	"testing"
)

// On ARM this compares the assembly with its Go twin.
func TestKernelsMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tables := &Tables{}
	var s spectrum
	s.init(&Tables{Edge: [MaxBands + 2]uint16{1, 2}})
	for range 50 {
		var samples [WindowLength]int32
		for i := range samples {
			samples[i], tables.Window[i] = int32(random.Uint32())>>random.IntN(20), int16(random.Uint32())
		}
		for k := range tables.Twiddle {
			tables.Twiddle[k] = [2]int16{int16(random.Uint32()), int16(random.Uint32())}
		}
		var got, want spectrum
		applyWindow(&got.data, &samples, &tables.Window, &s.reversed)
		applyWindowGo(&want.data, &samples, &tables.Window, &s.reversed)
		if got != want {
			t.Fatal("applyWindow differs")
		}
		transform(&got.data, &tables.Twiddle)
		transformGo(&want.data, &tables.Twiddle)
		if got != want {
			t.Fatal("transform differs")
		}
		powerSpectrum(&got.power, &got.data, &tables.Twiddle)
		powerSpectrumGo(&want.power, &want.data, &tables.Twiddle)
		if got != want {
			t.Fatal("powerSpectrum differs")
		}
	}
}
