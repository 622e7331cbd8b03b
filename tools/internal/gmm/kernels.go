package gmm

import (
	"math"

	"dragoman/tools/internal/acoustic"
)

// The Go kernels here and their AVX2 twins give the same bits, so a model does
// not depend on the processor's features. Hence the lanes, and the conversions,
// which forbid fused multiply-adds.

const laneCount = 8

type lanes = [laneCount]float32

// A block holds eight Gaussians. The base-2 logarithm of a density at x is
// peak minus the sum of (x*scale - centre)².
type block struct {
	peak lanes
	dims [acoustic.Dims]struct{ scale, centre lanes }
}

// minExponent is the least base-2 logarithm of a relative density. It keeps
// products with weights clear of denormal numbers, which are slow.
const minExponent = -80

// exp2Series approximates 2^f on [0, 1) within 1e-4, highest power first.
var exp2Series = [4]float32{0.0780245, 0.2260672, 0.6958335, 0.9999252}

// densitiesGo sets out to each density at x relative to the greatest, and returns the base-2 logarithm of that.
func densitiesGo(out []lanes, blocks []block, x *Vector) float32 {
	best := float32(-math.MaxFloat32)
	for i := range blocks {
		b := &blocks[i]
		out[i] = b.peak
		for d, value := range x {
			for l := range laneCount {
				distance := float32(value*b.dims[d].scale[l]) - b.dims[d].centre[l]
				out[i][l] -= float32(distance * distance)
			}
		}
		for _, score := range out[i] {
			best = max(best, score)
		}
	}
	for i := range blocks {
		for l, score := range out[i] {
			score = max(score-best, minExponent)
			whole := float32(math.Floor(float64(score)))
			p := exp2Series[0]
			for _, c := range exp2Series[1:] {
				p = float32(p*(score-whole)) + c
			}
			out[i][l] = math.Float32frombits(math.Float32bits(p) + uint32(int32(whole)<<23))
		}
	}
	return best
}

func dotGo(a, b []lanes) float32 {
	var sum lanes
	for i := range a {
		for l := range sum {
			sum[l] += float32(a[i][l] * b[i][l])
		}
	}
	return ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]))
}

// aboveGo sets bit l of masks[i] where a[i][l]*b[i][l] exceeds threshold.
func aboveGo(masks []uint8, a, b []lanes, threshold float32) {
	for i := range a {
		masks[i] = 0
		for l := range laneCount {
			if float32(a[i][l]*b[i][l]) > threshold {
				masks[i] |= 1 << l
			}
		}
	}
}

func addScaledGo(dst, src *Moments, k float64) {
	dst.Count += float64(k * src.Count)
	for d := range dst.Sum {
		dst.Sum[d] += float64(k * src.Sum[d])
		dst.Squares[d] += float64(k * src.Squares[d])
	}
}
