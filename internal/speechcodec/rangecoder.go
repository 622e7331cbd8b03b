package speechcodec

import "bytes"

// The range coder takes one yes-or-no decision at a time. Its odds are the
// chance of a no, out of certain.
const (
	oddsBits = 12
	certain  = 1 << oddsBits
	even     = certain / 2
	// maxNumber ends a number in a damaged frame. No band is fine enough to need more.
	maxNumber = 511
)

type rangeEncoder struct {
	out  []byte
	low  uint64 // below 1<<32 between decisions
	span uint32
}

func (e *rangeEncoder) reset() { *e = rangeEncoder{out: e.out[:0], span: 1<<32 - 1} }

func (e *rangeEncoder) put(yes bool, odds uint32) {
	if bound := e.span >> oddsBits * odds; yes {
		e.raise(uint64(bound))
		e.span -= bound
	} else {
		e.span = bound
	}
	for ; e.span < 1<<24; e.span <<= 8 {
		e.shift()
	}
}

func (e *rangeEncoder) raise(by uint64) {
	if e.low += by; e.low>>32 != 0 {
		e.low -= 1 << 32
		for i := len(e.out) - 1; ; i-- {
			if e.out[i]++; e.out[i] != 0 {
				break
			}
		}
	}
}

func (e *rangeEncoder) shift() {
	e.out = append(e.out, byte(e.low>>24))
	e.low = uint64(uint32(e.low << 8))
}

func (e *rangeEncoder) putBits(v int32, n int) {
	for n--; n >= 0; n-- {
		e.put(v>>n&1 != 0, even)
	}
}

// putNumber writes the size of v in unary, then its sign.
func (e *rangeEncoder) putNumber(v int32, odds uint32) {
	size := max(v, -v)
	for range size {
		e.put(true, odds)
	}
	if size < maxNumber {
		e.put(false, odds)
	}
	if v != 0 {
		e.put(v < 0, even)
	}
}

// finish returns the stream without its last zeros, which the decoder supplies.
func (e *rangeEncoder) finish() []byte {
	e.raise(-e.low & (1<<24 - 1))
	e.shift()
	return bytes.TrimRight(e.out, "\x00")
}

type rangeDecoder struct {
	in         []byte
	code, span uint32
}

func (d *rangeDecoder) reset(in []byte) {
	*d = rangeDecoder{in: in}
	for range 4 {
		d.shift()
	}
	d.span = 1<<32 - 1
}

func (d *rangeDecoder) shift() {
	d.code, d.span = d.code<<8, d.span<<8
	if len(d.in) > 0 {
		d.code, d.in = d.code|uint32(d.in[0]), d.in[1:]
	}
}

// get needs odds between 1/256 and 255/256, so that one byte restores the span.
func (d *rangeDecoder) get(odds uint32) bool {
	bound := d.span >> oddsBits * odds
	yes := d.code >= bound
	if yes {
		d.code, d.span = d.code-bound, d.span-bound
	} else {
		d.span = bound
	}
	if d.span < 1<<24 {
		d.shift()
	}
	return yes
}

func (d *rangeDecoder) getBits(n int) (v int32) {
	for range n {
		if v <<= 1; d.get(even) {
			v++
		}
	}
	return v
}

func (d *rangeDecoder) getNumber(odds uint32) (v int32) {
	for v < maxNumber && d.get(odds) {
		v++
	}
	if v != 0 && d.get(even) {
		return -v
	}
	return v
}
