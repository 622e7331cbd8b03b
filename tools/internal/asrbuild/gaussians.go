package asrbuild

import (
	"context"
	"math"

	"dragoman/internal/asrfile"
	"dragoman/internal/mfcc"
	"dragoman/tools/internal/acoustic"
)

const (
	// usualDeviation is about what a dimension's typical standard deviation is shifted to.
	// Features then saturate some twenty deviations out.
	usualDeviation = 720
	// narrowest is the least standard deviation, as a share of its dimension's typical one.
	narrowest = 1.0 / 6
	// ceiling is asrfile.Scoring.Ceiling in nats.
	ceiling = 12
	// speechGaussians is the size of the mixture that judges warps.
	speechGaussians = 32
)

// A member is a Gaussian with its place and its share of all the weight in its stream.
type member struct {
	acoustic.Gaussian
	book, number int
	usage        float64
}

// A scale brings one stream's Gaussians to fixed point.
type scale struct {
	typical [acoustic.Dims]float64 // the geometric mean of the variances
	shifts  [acoustic.Dims]int8
}

// storeGaussians writes the cells, the codebooks' Gaussians and the short lists.
func storeGaussians(ctx context.Context, f *asrfile.File, books []codebook, t *Tuning) error {
	cells := cellCount(books)
	f.Scoring.Cells, f.Scoring.Ceiling = cells, toCost(ceiling)
	for _, book := range books {
		for _, gaussians := range book.gaussians {
			f.Scoring.ListWords = max(f.Scoring.ListWords, (len(gaussians)+31)/32)
		}
	}
	f.Gaussians = make([]asrfile.Gaussian, acoustic.Streams*cells)
	for stream := range acoustic.Streams {
		members := membersOf(books, stream)
		s := newScale(members)
		f.Scoring.Shifts[stream] = s.shifts
		for i := range members {
			m := &members[i]
			s.widen(&m.Gaussian)
			part := &f.Codebooks[m.book].Streams[stream]
			if m.number == 0 {
				part.First = uint32(len(f.Gaussians))
			}
			part.Count++
			f.Gaussians = append(f.Gaussians, s.fix(m.Gaussian))
		}
		if stream == 0 {
			f.Speech = s.mixture(members)
		}
		regions, _ := quantise(members, cells, &s)
		for c, region := range regions {
			// Equal variances make the nearest cell the one that the clustering would choose.
			for d, v := range s.typical {
				region.Var[d] = float32(v)
			}
			f.Gaussians[stream*cells+c] = s.fix(region)
		}
		for _, list := range shortLists(members, regions, len(books), t.ShortList) {
			set := make([]uint32, f.Scoring.ListWords)
			for _, g := range list {
				set[g/32] |= 1 << 31 >> (g % 32)
			}
			f.Lists = append(f.Lists, set...)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// mixture merges a stream's Gaussians into a few, with their weights in their Base.
func (s *scale) mixture(members []member) (gaussians []asrfile.Gaussian) {
	merged, masses := quantise(members, speechGaussians, s)
	for i, g := range merged {
		if masses[i] > 0 {
			s.widen(&g)
			fixed := s.fix(g)
			fixed.Base += uint32(math.Ldexp(max(-math.Log(masses[i]), 0), asrfile.DistanceBits))
			gaussians = append(gaussians, fixed)
		}
	}
	return gaussians
}

func membersOf(books []codebook, stream int) []member {
	var members []member
	for b, book := range books {
		for number, g := range book.gaussians[stream] {
			usage := 1e-6
			for _, senone := range book.senones {
				usage += float64(senone.Weights[stream][number]) / float64(len(book.senones))
			}
			members = append(members, member{g, b, number, usage / float64(len(books))})
		}
	}
	return members
}

func newScale(members []member) (s scale) {
	for d := range s.typical {
		var sum, total float64
		for i := range members {
			sum += members[i].usage * math.Log(float64(members[i].Var[d]))
			total += members[i].usage
		}
		s.typical[d] = math.Exp(sum / total)
		shift := math.Round(math.Log2(usualDeviation/math.Sqrt(s.typical[d]))) - mfcc.CoefficientBits
		s.shifts[d] = int8(min(max(shift, -15), 15))
	}
	return s
}

// widen floors a Gaussian's variances. Published models hold some that collapsed in training.
func (s *scale) widen(g *acoustic.Gaussian) {
	for d, typical := range s.typical {
		g.Var[d] = max(g.Var[d], float32(typical*narrowest*narrowest))
	}
}

// fix converts a Gaussian. Its Base counts from that of the narrowest one possible.
func (s *scale) fix(g acoustic.Gaussian) (fixed asrfile.Gaussian) {
	base := 0.0
	for d := range g.Mean {
		unit := math.Ldexp(1, mfcc.CoefficientBits+int(s.shifts[d]))
		mean := min(max(float64(g.Mean[d])*unit, -asrfile.MaxFeature), asrfile.MaxFeature)
		slope := min(max(math.Round(math.Ldexp(1/(math.Sqrt(float64(g.Var[d]))*unit), 16+asrfile.DeviationBits)), 1), math.MaxInt16)
		// The slope also sits in the sum's low half, and the half step turns the shift's flooring into rounding.
		offset := math.Round(0.5 - (mean+1)*slope/(1<<16))
		fixed.Terms[d] = int32(offset)<<16 | int32(slope)
		base += math.Log(math.MaxInt16 / slope)
	}
	fixed.Base = uint32(math.Ldexp(base, asrfile.DistanceBits))
	return fixed
}
