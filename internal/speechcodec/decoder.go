package speechcodec

import "dragoman/internal/pcm"

// A Decoder turns frames back into sound. Any bytes are a valid frame.
type Decoder struct {
	tables   *tables
	spectrum [Hop]int32
	overlap  [half]int32 // the later half of the last frame, still folded
}

// NewDecoder returns a Decoder that has seen no frame.
func NewDecoder() *Decoder { return &Decoder{tables: sharedTables()} }

// Decode takes a frame and gives the samples that it shares with the frame
// before. After a jump, decode one frame and discard its samples.
func (d *Decoder) Decode(dst *[Hop]int16, frame []byte) {
	x := &d.spectrum
	if len(frame) == 0 {
		clear(x[:])
	} else {
		d.readSpectrum(frame)
		d.tables.cosineTransform(x)
	}
	const round = 1 << (gainShift - 1)
	for i := range half {
		p := d.tables.window[i].turn(point{-d.overlap[half-1-i], x[half+i]})
		dst[i], dst[Hop-1-i] = pcm.Clip((p.re+round)>>gainShift), pcm.Clip((round-p.im)>>gainShift)
	}
	copy(d.overlap[:], x[:half])
}

func (d *Decoder) readSpectrum(frame []byte) {
	var in rangeDecoder
	in.reset(frame)
	// The noise depends on the frame alone, so a frame sounds the same wherever decoding starts.
	noise := in.code
	quality := in.getBits(qualityBits)
	var levels [bands]level
	var peak level
	for b := range levels {
		if b == 0 {
			levels[b] = in.getBits(levelBits)
		} else {
			levels[b] = levels[b-1] + in.getNumber(uint32(d.tables.odds[levelStep]))
		}
		levels[b] = max(0, min(maxLevel, levels[b]))
		peak = max(peak, levels[b])
	}
	for b, l := range levels {
		f := fineness(quality, l, peak)
		coded := f > noiseOnly
		// Uniform noise within ±reach has the power of the band, or of what rounds to zero.
		reach, step, size := power(2*l+3)>>4, int32(0), int32(0)
		if coded {
			step, size = stepSize(l, f), bandSize(f)
			reach = step * 7 >> 4
		}
		last, beforeLast := size>>4, size>>4
		for i := edges[b]; i < edges[b+1]; i++ {
			var q int32
			if coded {
				q = in.getNumber(uint32(d.tables.odds[uint8(min(255, expected(size, last, beforeLast)))]))
				last, beforeLast = max(q, -q), last
			}
			if d.spectrum[i] = q * step; q == 0 {
				noise = noise*1664525 + 1013904223
				d.spectrum[i] = int32(int64(int32(noise)) * int64(reach) >> 31)
			}
		}
	}
}
