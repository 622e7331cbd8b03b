package rules

import "math/bits"

// maxField is the widest field that a bitReader can take in one piece.
const maxField = 25

// A bitReader reads the most significant bit of each byte first. Past the end
// it reads zeros, so that a damaged file yields wrong values and never a fault;
// callers bound every value that they use as a length or an index.
type bitReader struct {
	data []byte
	at   uint32 // in bits; MaxBytes keeps it from wrapping
}

// peek returns at least maxField of the coming bits, at the top of the word.
func (r *bitReader) peek() uint32 {
	i := int(r.at >> 3)
	if i+4 <= len(r.data) {
		b := r.data[i : i+4]
		return (uint32(b[0])<<24 | uint32(b[1])<<16 | uint32(b[2])<<8 | uint32(b[3])) << (r.at & 7)
	}
	var word uint32
	for shift := 24; i < len(r.data); i, shift = i+1, shift-8 {
		word |= uint32(r.data[i]) << shift
	}
	return word << (r.at & 7)
}

func (r *bitReader) field(width uint32) uint32 {
	v := r.peek() >> (32 - width)
	r.at += width
	return v
}

// gamma reads a number in the Elias gamma code of its successor.
func (r *bitReader) gamma() uint32 {
	zeros := min(uint32(bits.LeadingZeros32(r.peek())), maxField-1)
	r.at += zeros
	return max(r.field(zeros+1), 1) - 1
}

// holds reports whether n more fields of the given width fit in the data.
func (r *bitReader) holds(n, width uint32) bool {
	return uint64(r.at)+uint64(n)*uint64(width) <= 8*uint64(len(r.data))
}

type bitWriter struct {
	data []byte
	at   uint32
}

func (w *bitWriter) field(v, width uint32) {
	for ; width > 0; width-- {
		if w.at&7 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.at>>3] |= byte(v>>(width-1)&1) << (7 - w.at&7)
		w.at++
	}
}

func (w *bitWriter) gamma(v uint32) { w.field(v+1, 2*widthOf(v+1)-1) }

func widthOf(largest uint32) uint32 { return uint32(bits.Len32(largest)) }
