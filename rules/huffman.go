package rules

import (
	"cmp"
	"maps"
	"slices"
)

const (
	maxCodeLength = 24
	maxSymbols    = 1 << 16
	quickBits     = 6 // nine codewords in ten are this short
)

// A code decodes a canonical Huffman code.
type code struct {
	counts  []uint16 // of the codewords of each length, from 1
	symbols []uint16 // in the order of their codewords
	// By the next bits, the symbol times 8 plus its length; 0 if either is too large for that.
	quick [1 << quickBits]uint16
}

// readCode reads what codebook.write wrote. Every symbol is below limit.
func readCode(r *bitReader, limit uint32) (c code, ok bool) {
	longest := r.gamma()
	if longest > maxCodeLength {
		return c, false
	}
	c.counts = make([]uint16, longest)
	for length := range c.counts {
		n := r.gamma()
		if n >= maxSymbols || !r.holds(n, 1) {
			return c, false
		}
		c.counts[length] = uint16(n)
		for next := uint32(0); n > 0; n-- {
			if next += r.gamma(); next >= limit {
				return c, false
			}
			c.symbols = append(c.symbols, uint16(next))
			next++
		}
	}
	for bits := range c.quick {
		trial := bitReader{data: []byte{byte(bits << (8 - quickBits))}}
		if s, ok := trial.longSymbol(&c); ok && trial.at <= quickBits && s < 1<<13 {
			c.quick[bits] = uint16(s<<3 | trial.at)
		}
	}
	return c, true
}

// symbol reads one codeword. Bits that are none give the symbol 0.
func (r *bitReader) symbol(c *code) uint32 {
	if i, data := uint(r.at>>3), r.data; i < uint(len(data)) && i+1 < uint(len(data)) {
		bits := (uint32(data[i])<<8 | uint32(data[i+1])) << (r.at & 7)
		if hit := uint32(c.quick[bits>>(16-quickBits)%(1<<quickBits)]); hit != 0 {
			r.at += hit & 7
			return hit >> 3
		}
	}
	s, _ := r.longSymbol(c)
	return s
}

func (r *bitReader) longSymbol(c *code) (s uint32, ok bool) {
	window := r.peek()
	var offset, before uint32 // the place among the codewords of this length, and the count of shorter ones
	for length, count := range c.counts {
		offset = offset<<1 | window>>31
		if offset < uint32(count) {
			r.at += uint32(length) + 1
			return uint32(c.symbols[before+offset]), true
		}
		offset -= uint32(count)
		before += uint32(count)
		window <<= 1
	}
	r.at++
	return 0, false
}

// A number is coded as a symbol that gives its top three bits and how many
// more there are, followed by those bits as they are.
const numberSymbols = 4 * maxField

func (r *bitReader) number(c *code) uint32 {
	s := r.symbol(c)
	if s < 8 {
		return s
	}
	more := s>>2 - 1
	return (4|s&3)<<more | r.field(more)
}

func (r *bitReader) skipNumber(c *code) {
	if s := r.symbol(c); s >= 8 {
		r.at += s>>2 - 1
	}
}

// A codebook counts symbols on a first pass over the data, and gives their codewords on the second.
type codebook struct {
	counts map[uint32]int
	words  map[uint32]codeword
}

type codeword struct{ bits, length uint32 }

// An emitter writes symbols or, without a writer, only counts them.
type emitter struct{ *bitWriter }

func (e emitter) symbol(b *codebook, s uint32) {
	if e.bitWriter != nil {
		e.bitWriter.field(b.words[s].bits, b.words[s].length)
		return
	}
	if b.counts == nil {
		b.counts = map[uint32]int{}
	}
	b.counts[s]++
}

func (e emitter) field(v, width uint32) {
	if e.bitWriter != nil {
		e.bitWriter.field(v, width)
	}
}

func (e emitter) number(b *codebook, v uint32) {
	if v < 8 {
		e.symbol(b, v)
		return
	}
	more := widthOf(v) - 3
	e.symbol(b, (more+1)<<2|v>>more&3)
	e.field(v, more)
}

// write assigns the codewords and describes them: the longest length, and for
// each length the number of symbols and the gaps between them.
func (b *codebook) write(w *bitWriter) {
	symbols := slices.Sorted(maps.Keys(b.counts))
	weights := make([]int, len(symbols))
	for i, s := range symbols {
		weights[i] = b.counts[s]
	}
	var byLength [maxCodeLength + 1][]uint32
	longest := uint32(0)
	for i, length := range codeLengths(weights) {
		byLength[length] = append(byLength[length], symbols[i])
		longest = max(longest, length)
	}
	w.gamma(longest)
	b.words = make(map[uint32]codeword, len(symbols))
	for length, bits := uint32(1), uint32(0); length <= longest; length, bits = length+1, bits<<1 {
		w.gamma(uint32(len(byLength[length])))
		next := uint32(0)
		for _, s := range byLength[length] {
			w.gamma(s - next)
			b.words[s] = codeword{bits, length}
			next, bits = s+1, bits+1
		}
	}
}

// codeLengths runs Huffman's algorithm, and flattens the weights until no codeword is too long.
func codeLengths(weights []int) []uint32 {
	n := len(weights)
	if n < 2 {
		return slices.Repeat([]uint32{1}, n)
	}
	leaves := make([]int, n)
	for i := range leaves {
		leaves[i] = i
	}
	slices.SortStableFunc(leaves, func(a, b int) int { return cmp.Compare(weights[a], weights[b]) })
	// Inner nodes are numbered from n, and are made in order of weight.
	weight, parent, inner := slices.Clone(weights), make([]int, 2*n-1), n
	for len(weight) < len(parent) {
		sum := 0
		for range 2 {
			node := inner
			if len(leaves) > 0 && (inner == len(weight) || weight[leaves[0]] <= weight[inner]) {
				node, leaves = leaves[0], leaves[1:]
			} else {
				inner++
			}
			parent[node], sum = len(weight), sum+weight[node]
		}
		weight = append(weight, sum)
	}
	depth := make([]uint32, len(parent))
	for node := len(parent) - 2; node >= 0; node-- {
		depth[node] = depth[parent[node]] + 1
	}
	if slices.Max(depth) <= maxCodeLength {
		return depth[:n]
	}
	for i := range n {
		weight[i] = weight[i]/2 + 1
	}
	return codeLengths(weight[:n])
}
