package gmm

import "dragoman/tools/internal/acoustic"

// A Vector is one stream of a frame.
type Vector = [acoustic.Dims]float32

// A Frame is the features of 10 ms.
type Frame = [acoustic.Streams * acoustic.Dims]float32

// Stream returns one stream of a frame.
func Stream(f *Frame, stream int) *Vector { return (*Vector)(f[stream*acoustic.Dims:]) }

// Moments are the weighted sums from which a Gaussian is estimated.
type Moments struct {
	Count        float64
	Sum, Squares [acoustic.Dims]float64
	_            float64 // makes it a whole number of AVX2 registers
}

// Set makes m the moments of x alone.
func (m *Moments) Set(x *Vector) {
	m.Count = 1
	for d, value := range x {
		m.Sum[d], m.Squares[d] = float64(value), float64(value)*float64(value)
	}
}

// Add adds other, k times.
func (m *Moments) Add(other *Moments, k float64) { addScaled(m, other, k) }

// AddGaussian adds what count frames drawn from g would.
func (m *Moments) AddGaussian(g *acoustic.Gaussian, count float64) {
	m.Count += count
	for d := range m.Sum {
		mean := float64(g.Mean[d])
		m.Sum[d] += count * mean
		m.Squares[d] += count * (mean*mean + float64(g.Var[d]))
	}
}

// Gaussian returns the likeliest Gaussian whose variances are at least floor. Count must be positive.
func (m *Moments) Gaussian(floor *Vector) (g acoustic.Gaussian) {
	for d := range m.Sum {
		mean := m.Sum[d] / m.Count
		g.Mean[d], g.Var[d] = float32(mean), max(float32(m.Squares[d]/m.Count-mean*mean), floor[d], acoustic.MinVariance)
	}
	return g
}
