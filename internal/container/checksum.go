package container

import "math/bits"

// The checksum is XXH32 with a seed of 0. It takes whole words through the
// multiplier, at a fraction of the instructions that a table-driven CRC needs
// on an ARM core with no CRC unit.
const (
	prime1 uint32 = 0x9E3779B1
	prime2 uint32 = 0x85EBCA77
	prime3 uint32 = 0xC2B2AE3D
	prime4 uint32 = 0x27D4EB2F
	prime5 uint32 = 0x165667B1

	stripeSize = 16
)

// A digest takes aligned data whose length is a multiple of four.
type digest struct {
	lanes  [4]uint32
	length uint32 // bytes taken as whole stripes
}

func checksum(data []byte) uint32 {
	d := newDigest()
	return d.finish(aligned(data))
}

func newDigest() digest {
	first := prime1 // a variable, so that the sums may wrap
	return digest{lanes: [4]uint32{first + prime2, prime2, 0, -first}}
}

// stripes takes a multiple of stripeSize bytes.
func (d *digest) stripes(data []byte) {
	mix(&d.lanes, cast[[4]uint32](data), prime1, prime2)
	d.length += uint32(len(data))
}

// mixGo folds stripes into the lanes. On ARM, where it is most of the start-up, it has a twin in assembly.
func mixGo(lanes *[4]uint32, stripes [][4]uint32, p1, p2 uint32) {
	a, b, c, d := lanes[0], lanes[1], lanes[2], lanes[3]
	for i := range stripes {
		s := &stripes[i]
		a = bits.RotateLeft32(a+s[0]*p2, 13) * p1
		b = bits.RotateLeft32(b+s[1]*p2, 13) * p1
		c = bits.RotateLeft32(c+s[2]*p2, 13) * p1
		d = bits.RotateLeft32(d+s[3]*p2, 13) * p1
	}
	*lanes = [4]uint32{a, b, c, d}
}

// finish takes the last of the data and returns the checksum.
func (d *digest) finish(data []byte) uint32 {
	whole := len(data) &^ (stripeSize - 1)
	d.stripes(data[:whole])
	h := prime5
	if d.length > 0 {
		h = bits.RotateLeft32(d.lanes[0], 1) + bits.RotateLeft32(d.lanes[1], 7) +
			bits.RotateLeft32(d.lanes[2], 12) + bits.RotateLeft32(d.lanes[3], 18)
	}
	h += d.length + uint32(len(data)-whole)
	for _, word := range cast[uint32](data[whole:]) {
		h = bits.RotateLeft32(h+word*prime3, 17) * prime4
	}
	h = (h ^ h>>15) * prime2
	h = (h ^ h>>13) * prime3
	return h ^ h>>16
}
