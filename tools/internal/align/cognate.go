package align

import (
	"math/bits"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A spelling is a word without accents, in the form that likeness compares.
type spelling struct {
	letters []rune
	set     uint64 // a bit for each letter, modulo 64
}

func spell(word string) spelling {
	var s spelling
	for _, r := range norm.NFD.String(word) {
		// likeness has a bit for each letter.
		if !unicode.Is(unicode.Mn, r) && len(s.letters) < 64 {
			r = unicode.ToLower(r)
			s.letters = append(s.letters, r)
			s.set |= 1 << (r & 63)
		}
	}
	return s
}

// likenessSteps is the likeness of two words that are spelt the same.
const likenessSteps = 10

// likeness is the share of two words' letters that their longest common
// subsequence covers, in tenths. It is 0 for less than half, and for short words that differ.
func likeness(a, b *spelling) uint8 {
	n, m := len(a.letters), len(b.letters)
	short := min(n, m) < 4
	if short && (n != m || a.set != b.set) || !short && bits.OnesCount64(a.set&b.set) < min(3, bits.OnesCount64(a.set)) || n == 0 {
		return 0
	}
	// The bit-parallel recurrence of Crochemore and others (2001).
	var places [64]uint64
	for i, r := range a.letters {
		places[r&63] |= 1 << i
	}
	v := ^uint64(0)
	for _, r := range b.letters {
		match := places[r&63]
		for rest := match; rest != 0; rest &= rest - 1 {
			if i := bits.TrailingZeros64(rest); a.letters[i] != r {
				match &^= 1 << i
			}
		}
		v = (v + v&match) | v&^match
	}
	steps := 2 * bits.OnesCount64(^v) * likenessSteps / (n + m)
	if 2*steps < likenessSteps || short && steps < likenessSteps {
		return 0
	}
	return uint8(steps)
}

// likenesses returns the likeness of each entry's two words.
func likenesses(c *corpus, x *wordIndex) []uint8 {
	targets := make([]spelling, len(c.sides[target].words))
	for t, word := range c.sides[target].words {
		targets[t] = spell(word)
	}
	like := make([]uint8, len(x.targets))
	for s, word := range c.sides[source].words {
		spelt := spell(word)
		for e := x.starts[s]; e < x.starts[s+1]; e++ {
			like[e] = likeness(&spelt, &targets[x.targets[e]])
		}
	}
	return like
}
