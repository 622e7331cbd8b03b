package voice

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"dragoman/internal/pcm"
	"dragoman/internal/voicefile"
)

const (
	timbreWindow = 32 * millisecond
	fftSize      = 2 * timbreWindow // so that the autocorrelation does not wrap
	melBands     = 24
	lowestPitch  = 65 // Hz
	highestPitch = 320

	// The steps of a Timbre.
	pitchSteps    = 48  // to an octave
	levelSteps    = 1.5 // to a decibel
	cepstrumSteps = 2.5 // to a decibel of ripple across the bands
)

// A timbreMeter measures the sound at a cut. It is not safe for concurrent use.
type timbreMeter struct {
	fft           *fourier.FFT
	window        [timbreWindow]float64
	windowOverlap []float64 // the window's own autocorrelation
	band          [fftSize/2 + 1]float64
	frame         []float64
	spectrum      []complex128
}

func newTimbreMeter() *timbreMeter {
	m := &timbreMeter{fft: fourier.NewFFT(fftSize), frame: make([]float64, fftSize)}
	for i := range m.window {
		m.window[i] = math.Pow(math.Sin(math.Pi*(float64(i)+0.5)/timbreWindow), 2)
	}
	mel := func(hertz float64) float64 { return math.Log1p(hertz / 700) }
	for i := range m.band {
		m.band[i] = mel(float64(i)*pcm.Rate/fftSize) / mel(pcm.Rate/2+1) * (melBands - 1)
	}
	copy(m.frame, m.window[:])
	m.powerSpectrum()
	m.windowOverlap = m.fft.Sequence(nil, m.spectrum)
	return m
}

func (m *timbreMeter) powerSpectrum() {
	m.spectrum = m.fft.Coefficients(m.spectrum, m.frame)
	for i, c := range m.spectrum {
		m.spectrum[i] = complex(real(c)*real(c)+imag(c)*imag(c), 0)
	}
}

func (m *timbreMeter) measure(samples []int16, at int) (t voicefile.Timbre) {
	clear(m.frame)
	for i, w := range m.window {
		if k := at - timbreWindow/2 + i; k >= 0 && k < len(samples) {
			m.frame[i] = w * float64(samples[k])
		}
	}
	m.powerSpectrum()
	// Differences far below speech are not heard, so each band has a floor.
	const floor = 1e6
	var bands [melBands]float64
	for i, c := range m.spectrum {
		b, share := math.Modf(m.band[i])
		bands[int(b)] += real(c) * (1 - share)
		bands[int(b)+1] += real(c) * share
	}
	for b, power := range bands {
		bands[b] = 10 * math.Log10(1+power/floor)
	}
	toByte := func(v float64) uint8 { return uint8(max(1, min(255, math.Round(v)))) }
	for k := range len(t) - 1 {
		var sum float64
		for b, decibels := range bands {
			sum += decibels * math.Cos(math.Pi*float64(k)*(float64(b)+0.5)/melBands) / melBands
		}
		if k == 0 {
			t[1] = toByte(sum * levelSteps)
		} else {
			t[1+k] = toByte(128 + sum*2*cepstrumSteps)
		}
	}
	if hertz := m.pitch(); hertz > 0 {
		t[0] = toByte(1 + pitchSteps*math.Log2(hertz/lowestPitch))
	}
	return t
}

// pitch returns the pitch of the spectrum, or 0, from its autocorrelation
// corrected for the window's (Boersma's method).
func (m *timbreMeter) pitch() (hertz float64) {
	const voiced, octaveCost = 0.5, 0.08
	r := m.fft.Sequence(m.frame, m.spectrum)
	best := voiced
	for lag := pcm.Rate / highestPitch; lag <= pcm.Rate/lowestPitch && r[0] > 0; lag++ {
		if r[lag] < r[lag-1] || r[lag] < r[lag+1] {
			continue
		}
		likeness := min(1, r[lag]/r[0]*m.windowOverlap[0]/m.windowOverlap[lag])
		if score := likeness - octaveCost*math.Log2(float64(lag)*highestPitch/pcm.Rate); score > best {
			best, hertz = score, pcm.Rate/float64(lag)
		}
	}
	return hertz
}
