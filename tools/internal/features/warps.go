package features

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"dragoman/internal/fixed"
	"dragoman/internal/mfcc"
)

// warpStep is the ratio between neighbouring warps. Four steps each way span
// the vocal tracts from a tall man's to a child's.
const warpStep = 1.04

// WarpingTables is Tables with a choice of warps, among which the front end
// finds the one that suits the speaker. No warp is charged for its Jacobian:
// on development speech that made the choice worse.
func (c Config) WarpingTables() (*mfcc.Tables, error) {
	t, err := c.Tables(1)
	if err != nil {
		return nil, err
	}
	plain := mat.NewDense(mfcc.Cepstra, c.Filters, nil)
	plain.Apply(func(i, b int, _ float64) float64 { return c.cosine(i, b) }, plain)
	t.Warps = mfcc.MaxWarps
	for w := 1; w < mfcc.MaxWarps; w++ {
		steps := float64((w + 1) / 2 * (w%2*2 - 1))
		var warped mat.Dense
		warped.Mul(plain, c.resampling(math.Pow(warpStep, steps)))
		for i := range mfcc.Cepstra {
			for b := range c.Filters {
				t.Warp[w].Cosine[b][i] = quantise(warped.At(i, b), mfcc.CosineBits)
			}
		}
		t.Warp[w].Doubt = fixed.Log(steps*steps) * fixed.LogOne
	}
	return t, nil
}

// resampling returns the matrix that reads each band at warp times its frequency.
// It interpolates by the bands' cosine series, which does not smooth them.
func (c Config) resampling(warp float64) *mat.Dense {
	n := float64(c.Filters)
	m := mat.NewDense(c.Filters, c.Filters, nil)
	m.Apply(func(to, from int, _ float64) float64 {
		hz := c.edgeHz(to + 1)
		place := min(max(float64(to)+(mel(hz*warp)-mel(hz))/c.melStep(), 0), n-1)
		weight := 1 / n
		for k := 1.0; k < n; k++ {
			weight += 2 / n * math.Cos(math.Pi*k*(place+0.5)/n) * math.Cos(math.Pi*k*(float64(from)+0.5)/n)
		}
		return weight
	}, m)
	return m
}
