package fixed

import (
	"math"
	"testing"
)

func TestLn(t *testing.T) {
	for x := 1.0; x < 1.8e19; x = math.Ceil(x * 1.013) {
		if got, want := Ln(uint64(x)), math.Log(x)*256; math.Abs(float64(got)-want) > 1 {
			t.Fatalf("Ln(%g) = %d, want %.1f", x, got, want)
		}
	}
}

func TestExpLogAddAndLogistic(t *testing.T) {
	for x := Log(-4000); x <= 0; x += 3 {
		p := math.Exp(float64(x) / 256)
		if got := float64(Exp(x)); math.Abs(got-p*ExpOne) > 1+p*ExpOne/1000 {
			t.Fatalf("Exp(%d) = %v, want %.1f", x, got, p*ExpOne)
		}
		if got, want := LogAdd(x-900, -900), math.Log1p(p)*256-900; math.Abs(float64(got)-want) > 1 {
			t.Fatalf("LogAdd at %d = %d, want %.1f", x, got, want)
		}
		for x, want := range map[Log]float64{x: p / (1 + p), -x: 1 / (1 + p)} {
			if got := float64(Logistic(x)) / ExpOne; math.Abs(got-want) > 0.004 {
				t.Fatalf("Logistic(%d) = %.4f, want %.4f", x, got, want)
			}
		}
	}
}
