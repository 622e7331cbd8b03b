package rules

// Blocks is a sorted list, coded in blocks that each decode on their own. A
// search bisects the first entries of the blocks, and then reads one block.
type blocks struct {
	data    []byte
	entries uint32
	count   uint32 // of blocks
	index   uint32 // where the blocks' offsets are
	width   uint32 // of an offset
	first   uint32 // where the first block starts
	// The start of each block's first entry, as a number that sorts as entries do. It spares a search most of its decoding.
	keys []uint64
}

func readBlocks(r *bitReader, perBlock uint32) (b blocks, ok bool) {
	b = blocks{data: r.data, entries: r.gamma(), width: r.gamma()}
	b.count, b.index = (b.entries+perBlock-1)/perBlock, r.at
	if b.width > 32 || !r.holds(b.count, b.width) {
		return b, false
	}
	r.at += b.count * b.width
	b.first = r.at
	return b, r.holds(b.entries, 1)
}

// search returns the last block, from the given one on, that does not start after
// the entry whose key this is. It asks startsAfter where the keys are equal.
func (b *blocks) search(block uint32, key uint64, startsAfter func(block uint32) bool) uint32 {
	for end := b.count; end > block+1; {
		middle := (block + end) / 2
		if first := b.keys[middle]; first > key || first == key && startsAfter(middle) {
			end = middle
		} else {
			block = middle
		}
	}
	return block
}

// open returns a reader at the start of a block.
func (b *blocks) open(block uint32) bitReader {
	r := bitReader{b.data, b.index + block*b.width}
	low := min(b.width, 16)
	high := r.field(b.width - low)
	r.at = b.first + (high<<low|r.field(low))%(8*MaxBytes)
	return r
}

// writeBlocks writes a list of n entries, each of which emit writes.
func writeBlocks(w *bitWriter, n, perBlock int, emit func(e emitter, i int)) {
	var body bitWriter
	var offsets []uint32
	for i := range n {
		if i%perBlock == 0 {
			offsets = append(offsets, body.at)
		}
		emit(emitter{&body}, i)
	}
	width := widthOf(body.at)
	w.gamma(uint32(n))
	w.gamma(width)
	for _, offset := range offsets {
		w.field(offset, width)
	}
	for r := (bitReader{data: body.data}); r.at < body.at; {
		step := min(body.at-r.at, maxField)
		w.field(r.field(step), step)
	}
}

// sharedPrefix returns how many items two sequences have in common at their start.
func sharedPrefix[T comparable](a, b []T) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
