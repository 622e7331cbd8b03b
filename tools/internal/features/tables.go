package features

import (
	"fmt"
	"math"

	"dragoman/internal/fixed"
	"dragoman/internal/mfcc"
)

const (
	binHz = float64(mfcc.SampleRate) / mfcc.FFTSize
	// hissPower is the variance, in squared sample steps, of the faintest noise that the front end admits to.
	hissPower = 1
)

// Tables computes the firmware's tables. A warp other than 1 moves every band by
// that factor, which makes a voice seem to come from a vocal tract that much longer.
func (c Config) Tables(warp float64) (*mfcc.Tables, error) {
	if !(c.LowHz >= binHz && c.LowHz < c.HighHz && c.HighHz <= mfcc.SampleRate/2) {
		return nil, fmt.Errorf("bands from %g to %g Hz do not fit 16 kHz audio", c.LowHz, c.HighHz)
	}
	if c.Filters < mfcc.Cepstra || c.Filters > mfcc.MaxBands {
		return nil, fmt.Errorf("%d mel bands; from %d to %d are supported", c.Filters, mfcc.Cepstra, mfcc.MaxBands)
	}
	if c.Transform != "dct" && c.Transform != "htk" && c.Transform != "legacy" {
		return nil, fmt.Errorf("unknown transform %q; dct, htk and legacy are supported", c.Transform)
	}
	t := &mfcc.Tables{Bands: uint16(c.Filters), Warps: 1, Hold: mfcc.UsualHold}
	if c.RemoveNoise {
		t.Suppress = 1
	}
	for k := range t.Twiddle {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / mfcc.FFTSize)
		t.Twiddle[k] = [2]int16{quantise(cos, 15), quantise(-sin, 15)}
	}
	windowPower := 0.0
	for i := range t.Window {
		w := 0.54 - 0.46*math.Cos(2*math.Pi*float64(i)/(mfcc.WindowLength-1))
		t.Window[i], windowPower = quantise(w, 15), windowPower+w*w
	}
	c.placeEdges(t, warp)
	if !t.Valid() {
		return nil, fmt.Errorf("%d mel bands do not fit between %g and %g Hz", c.Filters, c.LowHz, c.HighHz)
	}
	for b := range c.Filters {
		area := float64(t.Edge[b+2]-t.Edge[b]) / 2
		t.Floor[b] = uint32(hissPower * windowPower * whiteResponse(t.Edge[b:b+3]) * mfcc.BandScale)
		t.Offset[b] = fixed.Log(math.Round(-math.Log(area*binHz*mfcc.BandScale) * float64(fixed.LogOne)))
		for i := range mfcc.Cepstra {
			t.Warp[0].Cosine[b][i] = quantise(c.cosine(i, b), mfcc.CosineBits)
		}
	}
	for i, mean := range c.Prior {
		t.Prior[i] = quantise(float64(mean), mfcc.CoefficientBits)
	}
	return t, nil
}

// whiteResponse is a band's gain for white noise, pre-emphasis included.
func whiteResponse(edges []uint16) (gain float64) {
	left, peak, right := float64(edges[0]), float64(edges[1]), float64(edges[2])
	for k := left; k < right; k++ {
		emphasis := 1 + 0.97*0.97 - 2*0.97*math.Cos(2*math.Pi*k/mfcc.FFTSize)
		gain += emphasis * min((k-left)/(peak-left), (right-k)/(right-peak))
	}
	return gain
}

func mel(hz float64) float64 { return math.Log(1 + hz/700) }

// melStep is the distance between edges, which are evenly spaced in mel.
func (c Config) melStep() float64 { return (mel(c.HighHz) - mel(c.LowHz)) / float64(c.Filters+1) }

func (c Config) edgeHz(e int) float64 {
	return 700 * (math.Exp(mel(c.LowHz)+c.melStep()*float64(e)) - 1)
}

// placeEdges puts the bands on whole bins.
func (c Config) placeEdges(t *mfcc.Tables, warp float64) {
	const top = mfcc.SampleRate / 2
	// Above the knee the warp fades, so that no band leaves the spectrum.
	knee := 0.8 * top / max(warp, 1)
	for e := range c.Filters + 2 {
		hz := c.edgeHz(e)
		if hz <= knee {
			hz *= warp
		} else {
			hz = warp*knee + (hz-knee)*(top-warp*knee)/(top-knee)
		}
		t.Edge[e] = uint16(max(math.Round(hz/binHz), 1))
		if e > 0 {
			t.Edge[e] = max(t.Edge[e], t.Edge[e-1]+1)
		}
		// Bands that fit unwarped must fit under any warp, even if that crowds them against the top.
		if warp != 1 {
			t.Edge[e] = min(t.Edge[e], uint16(mfcc.FFTSize/2-(c.Filters+1-e)))
		}
	}
}

// cosine is the weight of band b in cepstral coefficient i.
func (c Config) cosine(i, b int) float64 {
	n := float64(c.Filters)
	w := math.Cos(math.Pi * float64(i) * (float64(b) + 0.5) / n)
	switch {
	case c.Transform == "legacy" && b == 0:
		w /= 2 * n
	case c.Transform == "legacy":
		w /= n
	case c.Transform == "dct" && i == 0:
		w *= math.Sqrt(1 / n)
	default:
		w *= math.Sqrt(2 / n)
	}
	if c.Lifter > 0 {
		w *= 1 + float64(c.Lifter)/2*math.Sin(math.Pi*float64(i)/float64(c.Lifter))
	}
	return w
}

func quantise(x float64, fractionBits int) int16 {
	return int16(min(max(math.Round(math.Ldexp(x, fractionBits)), math.MinInt16), math.MaxInt16))
}
