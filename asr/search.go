package asr

import (
	"math/bits"

	"dragoman/internal/asrfile"
)

// dead is the cost of a state that holds no path. A segment's paths begin at
// origin, so that refunds cannot take them below zero, and stay far below dead.
const (
	dead   cost = 1 << 30
	origin cost = 1 << 20
)

// A tag goes with a path: in its high half the HMM that the path is in, and in
// its low half the lattice entry of the word before. Carrying the HMM lets
// paths that come from different phones share the first node of a word.
type tag uint32

func (t tag) model() uint32       { return uint32(t >> 16) }
func (t tag) history() uint16     { return uint16(t) }
func (t tag) in(model uint32) tag { return tag(model<<16) | t&0xffff }

// A slot is the number of a place in the graph, with its halves swapped.
type slot uint32

func slotOf(number uint32) slot { return slot(bits.RotateLeft32(number, 16)) }
func (s slot) number() uint32   { return bits.RotateLeft32(uint32(s), 16) }
func (s slot) index() uint16    { return uint16(s >> 16) }

// A slotTable gives, at a slot's index, 1 + the index of its hmm, or 0. Its size does not
// grow with the graph. When two active slots share an index, one of them may get a second hmm, which only costs work.
type slotTable [1 << 16]uint16

// An hmm is a place in the graph with a path in at least one of its states.
// The assembly kernels count on its layout, and on that of exit.
type hmm struct {
	costs  [3]cost
	tags   [3]tag
	target uint32 // its node or ending
	slot   slot
}

// An exit is a path that leaves an hmm.
type exit struct {
	cost   cost
	tag    tag
	target uint32
	slot   slot
}

// search is the first pass: a Viterbi beam search, one frame at a time.
type search struct {
	file  *asrfile.File
	nodes uint32 // targets from here on are endings

	hmms   []hmm // the first active are in use
	active int
	slots  *slotTable
	exits  []exit

	frame       int  // how many have been scored
	best        cost // in the last of them
	limit       cost // for living on, and for entering a node
	endingLimit cost
	wordLimit   cost

	ahead   lookahead
	ends    wordEnds
	lattice lattice
	inPause bool // whether the best word to end in the last frame was a filler
}

func (s *search) init(f *asrfile.File) {
	s.file, s.nodes = f, uint32(len(f.Nodes)-1)
	s.hmms = make([]hmm, 2*f.Search.Active)
	s.exits = make([]exit, len(s.hmms))
	s.slots = new(slotTable)
	s.lattice.init()
}

// begin starts a segment as if the given ending had just been left.
func (s *search) begin(ending uint32) {
	for i := range s.active {
		s.slots[s.hmms[i].slot.index()] = 0
	}
	s.active, s.frame, s.best = 0, 0, origin
	s.setLimits(s.file.Search.Beam)
	s.lattice.begin(ending, s.file.Endings[ending].State)
	clear(s.ahead.penalties[:])
	s.ends.clear(s.lattice.room())
	for phone := range s.ends.before {
		s.ends.before[phone] = origin
	}
	s.startWords(0, origin)
	s.backOff()
}

// step takes the paths through the scorer's frame.
func (s *search) step(scorer *scorer) {
	scorer.turnTo(uint(s.frame), len(s.file.Senones))
	if s.frame > 0 {
		s.ahead.turnTo(s.file, uint(s.frame))
		s.setLimits(s.beam())
		s.leave()
		s.endWords()
	}
	if s.active > 0 {
		s.best = scorer.score(s.hmms[:s.active])
	}
	s.frame++
}

// finish ends every word that can end after the last frame.
func (s *search) finish() {
	s.limit = s.best + s.file.Search.Beam
	s.wordLimit, s.endingLimit = s.limit, 0
	s.leave()
	s.endSentences()
}

func (s *search) setLimits(beam cost) {
	s.limit = s.best + beam
	s.endingLimit = s.best + min(beam, s.file.Search.EndingBeam)
	s.wordLimit = s.best + min(beam, s.file.Search.WordBeam)
}

// beam returns the model's beam, narrowed if need be to keep about the model's number of active HMMs.
func (s *search) beam() cost {
	const (
		sampling = 8
		binShift = 8
	)
	beam, wanted := s.file.Search.Beam, s.file.Search.Active
	if s.active <= wanted {
		return beam
	}
	var bins [256]uint16
	hmms := s.hmms[:s.active]
	for i := 0; i < len(hmms); i += sampling {
		c := &hmms[i].costs
		bins[min(uint32(min(c[0], c[1], c[2])-s.best)>>binShift, uint32(len(bins)-1))] += sampling
	}
	for bin, count := range &bins {
		if wanted -= int(count); wanted < 0 {
			return min(beam, cost(bin+1)<<binShift)
		}
	}
	return beam
}

// leave prunes, and takes the paths that leave an HMM into the next ones of their word.
func (s *search) leave() {
	f := s.file
	var left int
	s.active, left = advance(s.hmms[:s.active], s.slots, s.exits, s.limit)
	s.ends.clear(s.lattice.room())
	for i := range s.exits[:left] {
		e := &s.exits[i]
		total := e.cost + cost(f.HMMs[e.tag.model()].Exit)
		if e.target >= s.nodes {
			s.leaveVariant(e, total)
			continue
		}
		for _, arc := range f.Arcs[f.Nodes[e.target].First:f.Nodes[e.target+1].First] {
			entering, target := total+arc.Cost(), arc.Target()
			if entering > s.limit {
				break
			}
			if target < s.nodes {
				if node := &f.Nodes[target]; entering+s.ahead.penalties[node.Phone()] <= s.limit {
					s.enter(target, target, 0, entering, e.tag.in(node.Model()))
				}
			} else if entering <= s.endingLimit {
				s.enterEnding(target, entering, e.tag, 0)
			}
		}
	}
}

func (s *search) leaveVariant(e *exit, total cost) {
	f := s.file
	ending := &f.Endings[e.target-s.nodes]
	variants := f.Variants[f.Fans[ending.Fan].First:]
	v := &variants[e.slot.number()-ending.Slot]
	if v.Children == 0 {
		if total <= s.wordLimit {
			s.ends.add(e.target-s.nodes, v, total, e.tag.history())
		}
		return
	}
	if total <= s.endingLimit {
		for i := uint32(v.Child); i < uint32(v.Child)+uint32(v.Children); i++ {
			s.enter(e.target, ending.Slot+i, 1, total, e.tag.in(variants[i].Model))
		}
	}
}

// enterEnding enters a word's last phone. If that is also its first, after is the phone before the word.
func (s *search) enterEnding(target uint32, total cost, from tag, after uint8) {
	f := s.file
	ending := &f.Endings[target-s.nodes]
	fan := &f.Fans[ending.Fan]
	if total+s.ahead.penalties[fan.Phone%asrfile.MaxPhones] > s.endingLimit {
		return
	}
	heads := f.Variants[fan.First:][:fan.Heads]
	for i := range heads {
		model := heads[i].Model
		if fan.Whole != 0 {
			model = uint32(f.Rows[model+uint32(after)])
		}
		s.enter(target, ending.Slot+uint32(i), int(heads[i].Entry), total, from.in(model))
	}
}

// enter offers a path to a state. When the hard cap is reached, new HMMs are turned away.
func (s *search) enter(target, number uint32, state int, total cost, t tag) {
	place := slotOf(number)
	if index := uint(s.slots[uint16(number)]) - 1; index < uint(len(s.hmms)) {
		if h := &s.hmms[index]; h.slot == place {
			if total < h.costs[state] {
				h.costs[state], h.tags[state] = total, t
			}
			return
		}
	}
	if index := uint(s.active); index < uint(len(s.hmms)) {
		h := &s.hmms[index]
		h.costs[0], h.costs[1], h.costs[2], h.target, h.slot = dead, dead, dead, target, place
		h.costs[state], h.tags[state] = total, t
		s.active, s.slots[uint16(number)] = int(index+1), uint16(index+1)
	}
}
