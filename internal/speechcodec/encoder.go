package speechcodec

import (
	"slices"

	"dragoman/internal/fixed"
)

const (
	// silentLevel is about 2 steps of a sample. A frame with no band above it is left empty.
	silentLevel = 9
	// rounding is below a half, in sixteenths: a zero saves more than the error that it adds.
	rounding = 6
)

// Encode returns the frames of a sound, each of at most budget bytes unless its
// band levels alone need more. Frames i and i+1 give the Hop samples from i*Hop.
func Encode(samples []int16, budget int) [][]byte {
	e := encoder{tables: sharedTables(), budget: min(budget, MaxFrame), quality: maxQuality / 2}
	blocks := (len(samples) + Hop - 1) / Hop
	padded := make([]int16, (blocks+2)*Hop)
	copy(padded[Hop:], samples)
	frames := make([][]byte, blocks+1)
	for i := range frames {
		e.analyse(padded[i*Hop:][:Hop], padded[(i+1)*Hop:][:Hop])
		frames[i] = e.fit()
	}
	return frames
}

type encoder struct {
	tables   *tables
	budget   int
	quality  int32 // of the last frame, where the search for the next starts
	spectrum [Hop]int32
	levels   [bands]level
	peak     level
	out      rangeEncoder
}

func (e *encoder) analyse(earlier, later []int16) {
	const guard = 4 // fraction bits, which keep the transform's rounding below the signal's
	x := &e.spectrum
	for i, w := range e.tables.window {
		x[half+i] = -w.turn(point{int32(earlier[i]) << guard, int32(earlier[Hop-1-i]) << guard}).im
		x[half-1-i] = -w.turn(point{int32(later[i]) << guard, int32(later[Hop-1-i]) << guard}).re
	}
	e.tables.cosineTransform(x)
	for b := range e.levels {
		var energy uint64
		for i := edges[b]; i < edges[b+1]; i++ {
			x[i] = (x[i] + 1<<(guard-1)) >> guard
			energy += uint64(int64(x[i]) * int64(x[i]))
		}
		ln2 := fixed.Ln(2)
		e.levels[b] = min(maxLevel, (fixed.Ln(energy/uint64(edges[b+1]-edges[b]))+ln2/2)/ln2)
	}
	e.peak = slices.Max(e.levels[:])
}

// fit returns the frame at the highest quality within the budget.
func (e *encoder) fit() []byte {
	if e.peak <= silentLevel {
		return nil
	}
	// A quiet frame is heard beside loud ones, and needs less.
	top := min(maxQuality, e.peak-silentLevel)
	e.quality = min(e.quality, top)
	best := e.write(e.quality)
	if len(best) > e.budget {
		for len(best) > e.budget && e.quality > 0 {
			e.quality--
			best = e.write(e.quality)
		}
		return best
	}
	for ; e.quality < top; e.quality++ {
		finer := e.write(e.quality + 1)
		if len(finer) > e.budget {
			break
		}
		best = finer
	}
	return best
}

func (e *encoder) write(quality int32) []byte {
	out := &e.out
	out.reset()
	out.putBits(quality, qualityBits)
	out.putBits(e.levels[0], levelBits)
	for b := 1; b < bands; b++ {
		out.putNumber(e.levels[b]-e.levels[b-1], uint32(e.tables.odds[levelStep]))
	}
	for b, l := range e.levels {
		f := fineness(quality, l, e.peak)
		if f <= noiseOnly {
			continue
		}
		step, size := stepSize(l, f), bandSize(f)
		last, beforeLast := size>>4, size>>4
		for _, v := range e.spectrum[edges[b]:edges[b+1]] {
			q := min(maxNumber, (max(v, -v)+step*rounding>>4)/step)
			odds := e.tables.odds[min(255, expected(size, last, beforeLast))]
			if last, beforeLast = q, last; v < 0 {
				q = -q
			}
			out.putNumber(q, uint32(odds))
		}
	}
	return slices.Clone(out.finish())
}
