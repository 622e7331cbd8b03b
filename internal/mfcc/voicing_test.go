package mfcc

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestVoicingFindsPitchAndNotNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	buzz := func(hz float64) func(float64) float64 {
		return func(t float64) (sum float64) {
			for harmonic := 1.0; harmonic <= 5; harmonic++ {
				sum += math.Sin(2*math.Pi*hz*harmonic*t) / harmonic
			}
			return sum + 0.2*random.NormFloat64()
		}
	}
	rumble := 0.0
	for name, c := range map[string]struct {
		sound  func(seconds float64) float64
		voiced bool
	}{
		"a low voice":  {buzz(85), true},
		"a high voice": {buzz(290), true},
		"hiss":         {func(float64) float64 { return random.NormFloat64() }, false},
		"rumble":       {func(float64) float64 { rumble = 0.9*rumble + random.NormFloat64()/3; return rumble }, false},
		"silence":      {func(float64) float64 { return 0 }, false},
	} {
		var v voicing
		for frame := range 24 {
			var samples [Shift]int32
			for i := range samples {
				samples[i] = int32(c.sound(float64(frame*Shift+i)/SampleRate) * (1 << 26))
			}
			if got := v.hear(&samples); frame >= 8 && got != c.voiced {
				t.Errorf("%s: voiced is %t in frame %d", name, got, frame)
			}
		}
	}
}
