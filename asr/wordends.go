package asr

import (
	"math/bits"

	"dragoman/internal/asrfile"
)

// Bounds on the work of one frame.
const (
	maxWordEnds     = 24
	maxVariantExits = 4095
)

// A wordEnd gathers the variants of one ending that were left in this frame.
type wordEnd struct {
	ending  uint32
	cost    cost   // of the best of them
	history uint16 // and its lattice entry
	last    uint16 // 1 + the index of the latest variantExit
}

type variantExit struct {
	before  [2]uint32
	cost    cost
	earlier uint16 // 1 + the index of the same ending's previous one, or 0
}

// A junction is the best path that backs off before some phone.
type junction struct {
	cost    cost
	history uint16
	after   uint8
}

// wordEnds is the scratch space in which a frame's words end and the next ones start.
type wordEnds struct {
	words       [maxWordEnds]wordEnd
	count, room int // room is at most maxWordEnds
	exits       [maxVariantExits]variantExit
	exitCount   int

	before    [asrfile.MaxPhones]cost // of the word in hand, before each phone
	junctions [asrfile.MaxPhones]junction
	backedOff cost // the least cost among junctions; dead if they are not set
}

func (w *wordEnds) clear(room int) { w.count, w.room, w.exitCount, w.backedOff = 0, room, 0, dead }

// add notes that a variant was left. When there is no more room, it displaces the worst word.
func (w *wordEnds) add(ending uint32, v *asrfile.Variant, total cost, history uint16) {
	if w.exitCount == maxVariantExits {
		return
	}
	end := w.find(ending, total)
	if end == nil {
		return
	}
	if total < end.cost {
		end.cost, end.history = total, history
	}
	w.exits[w.exitCount] = variantExit{v.Before, total, end.last}
	w.exitCount++
	end.last = uint16(w.exitCount)
}

func (w *wordEnds) find(ending uint32, total cost) *wordEnd {
	words := w.words[:w.count]
	for i := len(words) - 1; i >= 0; i-- {
		if words[i].ending == ending {
			return &words[i]
		}
	}
	var end *wordEnd
	if w.count < w.room {
		end = &w.words[w.count]
		w.count++
	} else {
		for i := range words {
			if words[i].cost > total {
				end, total = &words[i], words[i].cost
			}
		}
		if end == nil {
			return nil
		}
	}
	*end = wordEnd{ending: ending, cost: dead}
	return end
}

// spread sets before to the word's cost before each phone, plus a correction.
func (w *wordEnds) spread(end *wordEnd, phones int, correction cost) {
	before := w.before[:phones]
	for phone := range before {
		before[phone] = dead
	}
	for next := end.last; next != 0; next = w.exits[next-1].earlier {
		e := &w.exits[next-1]
		for half, set := range e.before {
			for set != 0 {
				bit := 31 - bits.LeadingZeros32(set)
				set ^= 1 << (bit & 31)
				known := &w.before[uint(half*32+bit)%asrfile.MaxPhones]
				*known = min(*known, e.cost+correction)
			}
		}
	}
}

// endWords puts the words that ended into the lattice, and starts those that can follow them.
func (s *search) endWords() {
	s.inPause = false
	best := dead
	for i := range s.ends.count {
		end := &s.ends.words[i]
		entry, total := s.record(end, end.cost)
		if total < best {
			best, s.inPause = total, s.file.Endings[end.ending].Word == asrfile.Filler
		}
		if total <= s.limit {
			s.ends.spread(end, s.file.Phones, total-end.cost)
			s.startWords(entry, total)
		}
	}
	s.backOff()
}

// endSentences puts into the lattice the words that ended ready for silence.
func (s *search) endSentences() {
	for i := range s.ends.count {
		end := &s.ends.words[i]
		s.ends.spread(end, s.file.Phones, 0)
		if total := s.ends.before[s.file.Silence]; total < dead {
			s.record(end, total)
		}
	}
}

// record adds a word to the lattice. The trees charged it for a history of one
// word; its total is corrected to the cost after the whole history of its best path.
func (s *search) record(end *wordEnd, total cost) (uint16, cost) {
	f := s.file
	previous := &s.lattice.entries[end.history]
	e := entry{ending: end.ending, state: previous.state, acoustic: total - previous.cost, previous: end.history, end: uint16(s.frame)}
	if word := f.Endings[end.ending].Word; word != asrfile.Filler {
		var full cost
		full, e.state = f.Follow(previous.state, word)
		charged := s.charged(f.Endings[previous.ending].State, word)
		if full < asrfile.Barred && charged < asrfile.Barred {
			e.acoustic -= charged
			total += full - charged
		}
	}
	e.cost = total
	return s.lattice.add(e), total
}

// charged returns the cost of the cheapest way to a word from a tree: its own branch, or backing off.
func (s *search) charged(state uint32, word uint16) cost {
	f := s.file
	least := asrfile.Barred
	for paid := cost(0); state != asrfile.NoState && paid < asrfile.Barred; state = f.States[state].Backoff {
		if step := f.Find(state, word); step != nil {
			least = min(least, paid+cost(step.Cost)<<asrfile.CoarseShift)
		}
		paid = f.States[state].BackOff(paid)
	}
	return least
}

// startWords enters the trees that follow a lattice entry, at the costs in
// ends.before, of which least is the lowest.
func (s *search) startWords(entry uint16, least cost) {
	f := s.file
	ending := &f.Endings[s.lattice.entries[entry].ending]
	from := junction{0, entry, f.Fans[ending.Fan].Phone}
	for state := ending.State; state != asrfile.NoState && least+from.cost <= s.limit; state = f.States[state].Backoff {
		if state == 0 && ending.State != 0 {
			s.offerJunctions(from, least)
			return
		}
		limit := s.limit - from.cost
		room := (limit - least) >> asrfile.CoarseShift
		roots := f.Roots[f.Trees[state]:f.Trees[state+1]]
		for i := range roots {
			root := &roots[i]
			if cost(root.Cost) > room {
				break
			}
			phone := root.Phone % asrfile.MaxPhones
			if total := s.ends.before[phone] + cost(root.Cost)<<asrfile.CoarseShift; total+s.ahead.penalties[phone] <= limit {
				s.enterRoot(root.Target, total+from.cost, entry, from.after)
			}
		}
		from.cost = f.States[state].BackOff(from.cost)
	}
}

// offerJunctions lets a word compete for the tree of all words, which is entered once a frame.
func (s *search) offerJunctions(from junction, least cost) {
	f, w := s.file, &s.ends
	junctions := w.junctions[:f.Phones]
	if w.backedOff == dead {
		for phone := range junctions {
			junctions[phone].cost = dead
		}
	}
	w.backedOff = min(w.backedOff, least+from.cost)
	for phone, total := range w.before[:len(junctions)] {
		if total += from.cost; total < junctions[phone].cost {
			junctions[phone] = junction{total, from.history, from.after}
		}
	}
}

// backOff enters the tree of all words from the junctions.
func (s *search) backOff() {
	f, w := s.file, &s.ends
	room := (s.limit - w.backedOff) >> asrfile.CoarseShift
	roots := f.Roots[f.Trees[0]:f.Trees[1]]
	for i := range roots {
		root := &roots[i]
		if cost(root.Cost) > room {
			break
		}
		j := &w.junctions[root.Phone%asrfile.MaxPhones]
		if total := j.cost + cost(root.Cost)<<asrfile.CoarseShift; total+s.ahead.penalties[root.Phone%asrfile.MaxPhones] <= s.limit {
			s.enterRoot(root.Target, total, j.history, j.after)
		}
	}
}

func (s *search) enterRoot(target uint32, total cost, history uint16, after uint8) {
	if target < s.nodes {
		model := s.file.Rows[s.file.Nodes[target].Model()+uint32(after)]
		s.enter(target, target, 0, total, tag(history).in(uint32(model)))
	} else {
		s.enterEnding(target, total, tag(history), after)
	}
}
