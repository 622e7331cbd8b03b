package pcm

import (
	"math"
	"slices"
	"testing"
)

func sine(hertz, rate, n int) []int16 {
	s := make([]int16, n)
	for i := range s {
		s[i] = int16(math.Round(20000 * math.Sin(2*math.Pi*float64(hertz)*float64(i)/float64(rate))))
	}
	return s
}

// errorLevel returns the power of got-want in decibels relative to the test tone, away from the ends.
func errorLevel(got, want []int16) float64 {
	power, from, to := 1e-9, len(want)/4, 3*len(want)/4
	for i := from; i < to; i++ {
		d := float64(got[i]) - float64(want[i])
		power += d * d
	}
	return 10 * math.Log10(power/float64(to-from)/(20000*20000/2))
}

func newResampler(t *testing.T, from, to int) *Resampler {
	t.Helper()
	r, err := NewResampler(from, to)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestResamplerKeepsSpeechAndStopsAliases(t *testing.T) {
	for _, c := range []struct{ from, to, kept, stopped int }{
		{8000, Rate, 3200, 0}, {11025, Rate, 4000, 0}, {22050, Rate, 6400, 9000}, {32000, Rate, 440, 9000},
		{44100, Rate, 6400, 9000}, {44101, Rate, 1000, 12000}, {48000, Rate, 6400, 20000}, {96000, Rate, 1000, 40000},
		{Rate, 8000, 3200, 4500}, {Rate, 44100, 6400, 0}, {Rate, 48000, 6400, 0}, {Rate, Rate, 7900, 0},
		{maxRate - 1, Rate, 1000, 100000},
	} {
		r := newResampler(t, c.from, c.to)
		n := c.from / 20
		got := r.Flush(r.Append(nil, sine(c.kept, c.from, n)))
		if want := (n*c.to + c.from - 1) / c.from; len(got) != want {
			t.Fatalf("%d to %d Hz: %d samples, want %d", c.from, c.to, len(got), want)
		}
		if level := errorLevel(got, sine(c.kept, c.to, len(got))); level > -60 {
			t.Errorf("%d to %d Hz: a tone of %d Hz is off by %.0f dB", c.from, c.to, c.kept, level)
		}
		got = r.Flush(r.Append(nil, sine(c.stopped, c.from, n)))
		if level := errorLevel(got, make([]int16, len(got))); level > -60 {
			t.Errorf("%d to %d Hz: a tone of %d Hz leaks at %.0f dB", c.from, c.to, c.stopped, level)
		}
	}
}

func TestResamplerStreams(t *testing.T) {
	r, in := newResampler(t, 44100, Rate), sine(700, 44100, 3000)
	want := r.Flush(r.Append(nil, in))
	got := make([]int16, 0, len(want))
	for _, size := range []int{1, 7, 441, 2000} {
		allocations := testing.AllocsPerRun(1, func() {
			got = got[:0]
			for at := 0; at < len(in); at += size {
				got = r.Append(got, in[at:min(len(in), at+size)])
			}
			got = r.Flush(got)
		})
		if !slices.Equal(got, want) || allocations > 0 {
			t.Errorf("blocks of %d: same samples %v, %v allocations", size, slices.Equal(got, want), allocations)
		}
	}
}

func TestResamplerCannotOverflow(t *testing.T) {
	r := newResampler(t, 8000, 44100)
	for filter := range slices.Chunk(r.filters, r.taps) {
		var worst int64
		for _, tap := range filter {
			worst += -math.MinInt16 * int64(max(tap, -tap))
		}
		if worst+1<<tapShift > math.MaxInt32 {
			t.Fatalf("a filter can sum to %d", worst)
		}
	}
}
