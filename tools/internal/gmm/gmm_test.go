package gmm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dragoman/tools/internal/acoustic"
)

// randomMixture returns a model of one senone, and a frame near it.
func randomMixture(r *rand.Rand, size int) (*acoustic.Model, *Frame) {
	m := &acoustic.Model{Codebooks: make([][streams][]acoustic.Gaussian, 1), Senones: make([]acoustic.Senone, 1)}
	for stream := range streams {
		for range size {
			var g acoustic.Gaussian
			for d := range g.Mean {
				g.Mean[d], g.Var[d] = float32(8*r.NormFloat64()), 10+90*r.Float32()
			}
			m.Codebooks[0][stream] = append(m.Codebooks[0][stream], g)
			m.Senones[0].Weights[stream] = append(m.Senones[0].Weights[stream], r.Float32())
		}
		acoustic.Normalize(m.Senones[0].Weights[stream])
	}
	var f Frame
	for i := range f {
		f[i] = float32(10 * r.NormFloat64())
	}
	return m, &f
}

func TestScoreIsTheTextbookDensity(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{1, 7, 8, 9, 128, acoustic.MaxGaussians} {
		m, frame := randomMixture(r, size)
		want := 0.0
		var counts [streams][]float64
		var moments [streams][]Moments
		for stream, gaussians := range m.Codebooks[0] {
			sum := 0.0
			for i, g := range gaussians {
				p := float64(m.Senones[0].Weights[stream][i])
				for d, x := range Stream(frame, stream) {
					v := float64(g.Var[d])
					p *= math.Exp(-math.Pow(float64(x-g.Mean[d]), 2)/2/v) / math.Sqrt(2*math.Pi*v)
				}
				sum += p
			}
			want += math.Log(sum)
			counts[stream], moments[stream] = make([]float64, size), make([]Moments, size)
		}
		s := Compile(m).NewScorer()
		s.Next(frame)
		if got := s.Score(0); math.Abs(got-want) > 1e-3 {
			t.Errorf("%d Gaussians: score %g, want %g", size, got, want)
		}
		s.Credit(0, 2, &counts, &moments)
		var all Moments
		for i := range moments[1] {
			all.Add(&moments[1][i], 1)
		}
		if mean := all.Gaussian(&Vector{}).Mean; all.Count < 1.85 || all.Count > 2.001 || mean != *Stream(frame, 1) {
			t.Errorf("%d Gaussians: credited %g frames with mean %v", size, all.Count, mean)
		}
	}
}

func TestKernelsAgreeWithTheirGoTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		m, frame := randomMixture(r, 1+r.IntN(acoustic.MaxGaussians))
		x := Compile(m)
		blocks, weights := x.books[0][0], x.senones[0].weights[0]
		got, want := make([]lanes, len(blocks)), make([]lanes, len(blocks))
		if densities(got, blocks, Stream(frame, 0)) != densitiesGo(want, blocks, Stream(frame, 0)) || !slices.Equal(got, want) {
			t.Fatal("densities differ")
		}
		total := dotGo(weights, want)
		if dot(weights, want) != total {
			t.Fatal("dot products differ")
		}
		masks, wantMasks := make([]uint8, len(blocks)), make([]uint8, len(blocks))
		above(masks, weights, want, total/100)
		aboveGo(wantMasks, weights, want, total/100)
		var a, one Moments
		a.Set(Stream(frame, 1))
		one.Set(Stream(frame, 2))
		b := a
		addScaled(&a, &one, float64(total))
		addScaledGo(&b, &one, float64(total))
		if !slices.Equal(masks, wantMasks) || a != b {
			t.Fatal("masks or sums differ")
		}
	}
}
