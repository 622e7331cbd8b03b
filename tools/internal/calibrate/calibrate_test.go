package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFitRecoversTheOddsThatMadeTheLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var examples []Example
	for range 5000 {
		x, noise := random.NormFloat64(), random.NormFloat64()
		examples = append(examples, Example{[]float64{1, x, noise}, random.Float64() < 1/(1+math.Exp(1-3*x))})
	}
	tuning, err := Fit(examples, examples, 0.9)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{-1, 3, 0} {
		if math.Abs(tuning.UtteranceWeights[i]-want) > 0.2 {
			t.Errorf("weights %v, want about -1 3 0", tuning.UtteranceWeights)
		}
	}
	var right, kept float64
	for _, e := range examples {
		if e.Right {
			right++
			if 100/(1+math.Exp(1-3*e.Evidence[1])) >= float64(*tuning.Threshold) {
				kept++
			}
		}
	}
	if math.Abs(kept/right-0.9) > 0.02 {
		t.Errorf("threshold %d keeps %.0f of %.0f", *tuning.Threshold, kept, right)
	}
	if _, err := Fit(examples[:12], examples[:12], 0.9); err == nil {
		t.Error("twelve examples were enough")
	}
}
