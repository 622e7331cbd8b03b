package asr

import (
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/internal/fixed"
)

// Bounds on the work and the memory of the second pass.
const (
	maxLive           = 4096 // lattice entries
	maxHypotheses     = 6144
	hypothesesInFrame = 12
)

// A hypothesis stands for all paths that reach a frame in one state of the language model.
type hypothesis struct {
	state uint32
	cost  cost // of the best of them
	// forward and backward are log probabilities, flattened by the model's posterior
	// scale: of all paths to here, and of all paths from here to the end.
	forward, backward fixed.Log
	previous, entry   uint16 // the best path's last step
}

// A boundary is a frame at which entries may end and begin.
type boundary struct {
	onward       cost   // the first pass's best from here to the end
	first, count uint16 // its hypotheses
}

// A piece is a word or a filler on the best path.
type piece struct {
	word       uint16
	start, end uint16
	acoustic   cost
	posterior  int32 // of the same word at the middle of the piece, times fixed.ExpOne
}

// rescorer is the second pass. It joins lattice entries wherever one ends as
// another begins, and runs Viterbi and forward-backward under the whole language model.
type rescorer struct {
	file       *asrfile.File
	lattice    *lattice
	boundaries []boundary
	live       []uint16 // the entries on some good path to the end, last first
	hypotheses []hypothesis
	path       []piece
}

func (r *rescorer) init(f *asrfile.File) {
	r.file = f
	r.boundaries = make([]boundary, hardSegment+1)
	r.live = make([]uint16, 0, maxLive)
	r.hypotheses = make([]hypothesis, 0, maxHypotheses)
	r.path = make([]piece, 0, 2*usualWords)
}

// run returns the best path through a lattice and the state that it ends in.
func (r *rescorer) run(l *lattice) ([]piece, uint32) {
	r.lattice, r.path = l, r.path[:0]
	last := l.entries[len(l.entries)-1].end
	// A beam of zero leaves little but the first pass's best path, which always fits.
	for beam := r.file.Search.LatticeBeam; !r.prune(last, beam) || !r.forward(); beam /= 2 {
		if beam == 0 {
			return nil, l.entries[0].state
		}
	}
	best, total := r.conclude(last)
	for h := best; h != 0; h = int(r.hypotheses[h].previous) {
		e := &l.entries[r.hypotheses[h].entry]
		r.path = append(r.path, piece{word: r.file.Endings[e.ending].Word, start: l.start(e), end: e.end, acoustic: e.acoustic})
	}
	slices.Reverse(r.path)
	r.backward(total)
	return r.path, r.hypotheses[best].state
}

// prune lists the entries that lie within beam of the first pass's best path. It reports whether they fit.
func (r *rescorer) prune(last uint16, beam cost) bool {
	entries := r.lattice.entries
	for frame := range int(last) + 1 {
		r.boundaries[frame] = boundary{onward: dead}
	}
	r.live = r.live[:0]
	best := dead
	for i := len(entries) - 1; i > 0 && entries[i].end == last; i-- {
		best = min(best, entries[i].cost+r.final(entries[i].state))
	}
	for i := len(entries) - 1; i > 0; i-- {
		e := &entries[i]
		onward := r.boundaries[e.end].onward
		if e.end == last {
			onward = r.final(e.state)
		}
		if e.cost-best > beam-onward {
			continue
		}
		if len(r.live) == maxLive {
			return false
		}
		r.live = append(r.live, uint16(i))
		previous := &entries[e.previous]
		from := &r.boundaries[previous.end]
		from.onward = min(from.onward, onward+e.cost-previous.cost)
	}
	return true
}

// final returns the cost of ending in a state. A phrase that is cut short may
// still be the best guess at the words, though it is then no phrase.
func (r *rescorer) final(state uint32) cost {
	return min(r.file.States[state].Final, r.file.Search.Beam)
}

// follow returns the cost of an entry after a hypothesis, which may be Barred, and the state after it.
func (r *rescorer) follow(h *hypothesis, e *entry) (cost, uint32) {
	f := r.file
	language, state := cost(0), h.state
	if word := f.Endings[e.ending].Word; word != asrfile.Filler {
		if language, state = f.Follow(h.state, word); language >= asrfile.Barred {
			return asrfile.Barred, state
		}
	}
	if h.entry != e.previous && r.lastPhone(h.entry) != r.lastPhone(e.previous) {
		language += f.Search.SpliceCost
	}
	return language + e.acoustic, state
}

func (r *rescorer) lastPhone(entry uint16) uint8 {
	return r.file.Fans[r.file.Endings[r.lattice.entries[entry].ending].Fan].Phone
}

// flatten turns a cost into a log probability for posteriors.
func (r *rescorer) flatten(c cost) fixed.Log {
	return -fixed.Log(int64(c) * int64(r.file.Search.PosteriorScale) >> 8)
}

func (r *rescorer) at(frame uint16) []hypothesis {
	b := &r.boundaries[frame]
	return r.hypotheses[b.first : b.first+b.count]
}

// forward extends the hypotheses by each live entry. It reports whether they fit.
func (r *rescorer) forward() bool {
	r.hypotheses = append(r.hypotheses[:0], hypothesis{state: r.lattice.entries[0].state, backward: -dead})
	r.boundaries[0].count = 1
	for _, index := range slices.Backward(r.live) {
		e := &r.lattice.entries[index]
		to := &r.boundaries[e.end]
		if to.count == 0 {
			if len(r.hypotheses)+hypothesesInFrame > maxHypotheses {
				return false
			}
			to.first = uint16(len(r.hypotheses))
		}
		from := r.boundaries[r.lattice.start(e)]
		for p := from.first; p < from.first+from.count; p++ {
			h := &r.hypotheses[p]
			if step, state := r.follow(h, e); step != asrfile.Barred {
				r.merge(to, hypothesis{state, h.cost + step, h.forward + r.flatten(step), -dead, p, index})
			}
		}
	}
	return true
}

// merge adds a path to the latest boundary. If that is full, the worst hypothesis gives way.
func (r *rescorer) merge(to *boundary, path hypothesis) {
	worst := &path
	rivals := r.hypotheses[to.first:]
	for i := range rivals {
		rival := &rivals[i]
		if rival.state == path.state {
			forward := fixed.LogAdd(rival.forward, path.forward)
			if path.cost < rival.cost {
				*rival = path
			}
			rival.forward = forward
			return
		}
		if rival.cost > worst.cost {
			worst = rival
		}
	}
	if to.count < hypothesesInFrame {
		r.hypotheses = append(r.hypotheses, path)
		to.count++
	} else {
		*worst = path
	}
}

// conclude returns the best hypothesis at the last frame, and the log probability of all of them.
func (r *rescorer) conclude(last uint16) (best int, total fixed.Log) {
	least, total := dead, -dead
	ends := r.at(last)
	for i := range ends {
		h := &ends[i]
		final := r.final(h.state)
		h.backward = r.flatten(final)
		total = fixed.LogAdd(total, h.forward+h.backward)
		if h.cost+final < least {
			best, least = int(r.boundaries[last].first)+i, h.cost+final
		}
	}
	return best, total
}

// backward finds each live entry's posterior, and credits it to the piece of the best path that it agrees with.
func (r *rescorer) backward(total fixed.Log) {
	pieces := r.path
	for _, index := range r.live {
		e := &r.lattice.entries[index]
		start, posterior := r.lattice.start(e), int32(0)
		before, after := r.at(start), r.at(e.end)
		for i := range before {
			h := &before[i]
			step, state := r.follow(h, e)
			for j := range after {
				if next := &after[j]; step != asrfile.Barred && next.state == state && next.backward != -dead {
					onward := r.flatten(step) + next.backward
					h.backward = fixed.LogAdd(h.backward, onward)
					posterior += fixed.Exp(h.forward + onward - total)
				}
			}
		}
		for len(pieces) > 0 && pieces[len(pieces)-1].middle() >= e.end {
			pieces = pieces[:len(pieces)-1]
		}
		for i := len(pieces) - 1; i >= 0 && pieces[i].middle() >= start; i-- {
			if p := &pieces[i]; p.word == r.file.Endings[e.ending].Word {
				p.posterior = min(p.posterior+posterior, fixed.ExpOne)
			}
		}
	}
}

func (p *piece) middle() uint16 { return (p.start + p.end) / 2 }
