package speechcodec

import (
	"math/bits"
	"sync"

	"dragoman/internal/pcm"
)

const (
	half = Hop / 2
	// The transform is not normalised: taken twice it multiplies by half.
	gainShift = 7
)

// A rotation is a cosine and a sine, times 1<<30.
type rotation struct{ cos, sin int32 }

type point struct{ re, im int32 }

// turn rotates p clockwise.
func (r rotation) turn(p point) point {
	return point{
		int32((int64(p.re)*int64(r.cos) + int64(p.im)*int64(r.sin)) >> pcm.UnitShift),
		int32((int64(p.im)*int64(r.cos) - int64(p.re)*int64(r.sin)) >> pcm.UnitShift),
	}
}

type tables struct {
	window   [half]rotation // the sine window, whose two halves are a sine and a cosine
	twist    [half]rotation
	roots    [half / 2]rotation
	reversed [half]uint8
	odds     [256]uint16 // by expected size: the chance that a number stops where it is
}

var sharedTables = sync.OnceValue(func() *tables {
	by := func(num, den int) rotation { // the angle is π·num/den
		x := int64(num) * (pcm.Unit / int64(den))
		return rotation{int32(pcm.SinPi(x + pcm.Unit/2)), int32(pcm.SinPi(x))}
	}
	t := new(tables)
	for i := range half {
		t.window[i] = by(2*i+1, 4*Hop)
		t.twist[i] = by(8*i+1, 8*Hop)
		t.reversed[i] = bits.Reverse8(uint8(i)) >> 1
	}
	for i := range t.roots {
		t.roots[i] = by(2*i, half)
	}
	for size := range t.odds {
		t.odds[size] = uint16(certain * 16 / (17 + size))
	}
	return t
})

// cosineTransform replaces x with its DCT-IV, through a complex FFT of half the size.
func (t *tables) cosineTransform(x *[Hop]int32) {
	var z [half]point
	for i := range half {
		z[t.reversed[i]%half] = t.twist[i].turn(point{x[2*i], x[Hop-1-2*i]})
	}
	for span, stride := 1, half/2; span < half; span, stride = 2*span, stride/2 {
		for k := range span {
			root := t.roots[k*stride]
			for i := k; i < half; i += 2 * span {
				p, q := &z[i&(half-1)], &z[(i+span)&(half-1)]
				a, b := *p, *q
				if k > 0 {
					b = root.turn(b)
				}
				*p, *q = point{a.re + b.re, a.im + b.im}, point{a.re - b.re, a.im - b.im}
			}
		}
	}
	for i := range half {
		p := t.twist[i].turn(z[i])
		x[2*i], x[Hop-1-2*i] = p.re, -p.im
	}
}
