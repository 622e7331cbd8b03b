package pcm

import (
	"encoding/binary"
	"math"
	"unsafe"
)

var nativeLittleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// isNative reports whether the file's bytes are already samples in memory.
func (h *header) isNative() bool {
	return h.tag == tagInteger && h.width == 2 && h.bigEndian != nativeLittleEndian
}

// bytesOf returns the memory of s, so that the common format is read with no conversion.
func bytesOf(s []int16) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), 2*len(s))
}

// decode fills dst from raw, which holds len(dst) samples.
func (h *header) decode(dst []int16, raw []byte) {
	// The standard leaves the low byte of a padded sample empty. arecord's S24_LE leaves the high one.
	for i := 0; h.padded && !h.lowBits && i < len(dst); i++ {
		h.lowBits = byte(h.top(raw[4*i:][:4])) != 0
	}
	for i := range dst {
		b := raw[i*h.width:][:h.width]
		switch {
		case h.tag == tagMuLaw:
			dst[i] = fromMuLaw(b[0])
		case h.tag == tagALaw:
			dst[i] = fromALaw(b[0])
		case h.tag == tagFloat && h.width == 4:
			dst[i] = fromFloat(h.top(b), 8)
		case h.tag == tagFloat:
			dst[i] = fromFloat(h.top(b), 11)
		case h.width == 1:
			dst[i] = (int16(b[0]) - 128) << 8
		case h.lowBits:
			dst[i] = fromInteger(h.top(b) << 8)
		default:
			dst[i] = fromInteger(h.top(b))
		}
	}
}

// top returns the most significant 32 bits of a sample.
func (h *header) top(b []byte) (v uint32) {
	for i := range min(4, len(b)) {
		at := len(b) - 1 - i
		if h.bigEndian {
			at = i
		}
		v |= uint32(b[at]) << (24 - 8*i)
	}
	return v
}

func fromInteger(v uint32) int16 {
	return Clip((int32(v)>>15 + 1) >> 1)
}

// fromFloat rounds an IEEE 754 number, given as its top 32 bits, with 1.0 as full scale.
func fromFloat(v uint32, exponentBits uint) int16 {
	fractionBits := 31 - exponentBits
	fraction := int32(v & (1<<fractionBits - 1))
	bias := 1<<(exponentBits-1) - 1
	exponent := int(v<<1>>(fractionBits+1)) - bias
	var size int32
	switch {
	case exponent > bias && fraction != 0, exponent < -16: // not a number, or below half a step
	case exponent >= 0:
		size = -math.MinInt16
	default:
		size = ((1<<fractionBits|fraction)>>(int(fractionBits)-16-exponent) + 1) >> 1
	}
	if int32(v) < 0 {
		size = -size
	}
	return Clip(size)
}

// fromMuLaw and fromALaw expand the codes of ITU-T G.711.
func fromMuLaw(code byte) int16 {
	const bias = 0x84
	code = ^code
	size := (int16(code&15)<<3+bias)<<(code>>4&7) - bias
	if code&0x80 != 0 {
		return -size
	}
	return size
}

func fromALaw(code byte) int16 {
	code ^= 0x55
	size := int16(code&15)<<4 + 8
	if segment := code >> 4 & 7; segment > 0 {
		size = (size + 0x100) << (segment - 1)
	}
	if code&0x80 == 0 {
		return -size
	}
	return size
}
