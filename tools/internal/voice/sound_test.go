package voice

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dragoman/internal/pcm"
)

// buzz returns a vowel-like sound: the harmonics of a pitch, falling by 6 dB an octave.
func buzz(hertz, size float64, n int) []int16 {
	samples := make([]int16, n)
	for i := range samples {
		var v float64
		for k := 1.0; k <= 10; k++ {
			v += math.Sin(2*math.Pi*hertz*k*float64(i)/pcm.Rate) / k
		}
		samples[i] = int16(size * v)
	}
	return samples
}

func TestConditionTrimsAndLevels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []float64{500, 12000} {
		// A second of a quiet room with a click in it, half a second of speech, and the room again, all off centre.
		samples := slices.Concat(make([]int16, pcm.Rate), buzz(150, size, pcm.Rate/2), make([]int16, pcm.Rate))
		copy(samples[1000:], buzz(900, size, 200))
		for i := range samples {
			samples[i] += 700 + int16(random.NormFloat64()*size/50)
		}
		got, err := condition(samples)
		if err != nil {
			t.Fatal(err)
		}
		level := math.Sqrt(slices.Sorted(slices.Values(blockPowers(got)))[len(got)/powerBlock/2])
		if ms := len(got) / millisecond; ms < 500 || ms > 620 || math.Abs(20*math.Log10(level/speechLevel)) > 1.5 || got[0] != 0 || got[len(got)-1] != 0 {
			t.Errorf("size %v: %d ms at a level of %.0f, from %d to %d", size, ms, level, got[0], got[len(got)-1])
		}
	}
}

func TestTimbre(t *testing.T) {
	m := newTimbreMeter()
	measure := func(hertz, size float64) [8]uint8 { return m.measure(buzz(hertz, size, 2000), 1000) }
	for hertz, octaves := range map[float64]float64{92: 0.5, 130: 1, 260: 2} {
		if got := float64(measure(hertz, 3000)[0]); math.Abs(got-1-octaves*pitchSteps) > 1 {
			t.Errorf("%v Hz is pitch %v", hertz, got)
		}
	}
	random, hiss := rand.New(rand.NewPCG(1, 1)), make([]int16, 2000)
	for i := range hiss {
		hiss[i] = int16(1000 * random.NormFloat64())
	}
	if h, vowel := m.measure(hiss, 1000), measure(130, 3000); h[0] != 0 || h[2] >= 128 || vowel[2] <= 128 || vowel[1] <= measure(130, 300)[1] {
		t.Errorf("hiss is %v and a vowel %v", h, vowel)
	}
}
