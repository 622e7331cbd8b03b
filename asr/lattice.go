package asr

// maxEntries lasts for at least softSegment frames, however many words end.
const maxEntries = 24 << 10

// An entry is a word, or a filler, that the first pass heard. It begins where
// its previous entry ends, and the second pass may put it after any other that ends there.
type entry struct {
	ending   uint32
	state    uint32 // of the language model, after the best path through the entry
	cost     cost   // of that path
	acoustic cost   // of the entry's own frames
	previous uint16 // on that path
	end      uint16 // the first frame after it
}

// A lattice holds a segment's entries in the order of their ends. The first stands for the start.
type lattice struct {
	entries []entry
}

func (l *lattice) init() { l.entries = make([]entry, 0, maxEntries) }

func (l *lattice) begin(ending, state uint32) {
	l.entries = append(l.entries[:0], entry{ending: ending, state: state, cost: origin})
}

func (l *lattice) add(e entry) uint16 {
	l.entries = append(l.entries, e)
	return uint16(len(l.entries) - 1)
}

// room returns how many words may end in a frame: fewer once the lattice is half full.
func (l *lattice) room() int {
	if len(l.entries) > maxEntries/2 {
		return maxWordEnds / 2
	}
	return maxWordEnds
}

// full reports whether there might not be room for another frame and the segment's end,
// at which the search catches up with the filler model.
func (l *lattice) full() bool { return len(l.entries)+(horizon+1)*l.room() > maxEntries }

// start returns the first frame of an entry.
func (l *lattice) start(e *entry) uint16 { return l.entries[e.previous].end }
