package asr

import (
	"math/bits"
	"unsafe"

	"dragoman/internal/asrfile"
	"dragoman/internal/mfcc"
)

// These are the inner loops in plain Go. Each has an ARMv5TE twin in
// kernels_arm.s that gives the same bits.

// rankGo fills top with the nearest of the Gaussians in two sets of equal length,
// counting from first. Good guesses, which it tries first, let it abandon most of the list early.
func rankGo(top *ranking, x *vector, first *asrfile.Gaussian, guesses *gaussianSet, list []uint32) {
	var features [mfcc.Cepstra]int32
	for d := range features {
		features[d] = int32(int16(x[d>>1] >> (d & 1 * 16)))
	}
	*top = ranking{unranked, unranked, unranked, unranked}
	for w := range list {
		top.try(&features, first, w, guesses[w])
	}
	for w, members := range list {
		top.try(&features, first, w, members&^guesses[w])
	}
}

// try ranks the Gaussians in word w of a set.
func (top *ranking) try(x *[mfcc.Cepstra]int32, first *asrfile.Gaussian, w int, members uint32) {
	for members != 0 {
		place := bits.LeadingZeros32(members)
		members &^= 1 << 31 >> place
		number := 32*w + place
		g := (*asrfile.Gaussian)(unsafe.Add(unsafe.Pointer(first), number*int(unsafe.Sizeof(*first))))
		square := func(d int) uint32 {
			deviation := (x[d]*int32(int16(g.Terms[d])) + g.Terms[d]) >> 16
			return uint32(deviation * deviation)
		}
		distance := g.Base + square(0) + square(1) + square(2) + square(3) + square(4) + square(5)
		if distance >= top[topGaussians-1] {
			continue
		}
		distance += square(6) + square(7) + square(8)
		if distance >= top[topGaussians-1] {
			continue
		}
		distance += square(9) + square(10) + square(11) + square(12)
		if distance < top[topGaussians-1] {
			key := distance&^0xff | uint32(number)
			for k, other := range top {
				top[k], key = min(key, other), max(key, other)
			}
		}
	}
}

// emitGo adds senone costs to the living states of hmms and lowers best to the
// least total. It stops before an HMM that needs a codebook that is not ranked
// yet, and returns how many HMMs it finished and which codebook that is.
func emitGo(s *scorer, hmms []hmm, best *cost) (done, wanted int) {
	for i := range hmms {
		h := &hmms[i]
		totals := h.costs
		for state, total := range totals {
			if total >= dead {
				continue
			}
			senone := s.hmms[h.tags[state].model()].Senones[state]
			if s.costs[senone] == 0 {
				codebook := s.senones[senone].Codebook
				if s.books[codebook].base == 0 {
					return i, int(codebook)
				}
				s.costs[senone] = s.mix(&s.senones[senone])
			}
			totals[state] += s.costs[senone]
			*best = min(*best, totals[state])
		}
		h.costs = totals
	}
	return len(hmms), 0
}

const (
	// mixOffset keeps the sum of three streams' base-2 costs above zero.
	mixOffset = mfcc.Streams * 512
	// ln2 turns a base-2 cost into a natural one, in steps of 1/256.
	ln2 = 177
)

// mix returns the cost of a senone whose codebook is ranked. It takes a
// mantissa for its own logarithm, which is wrong by 0.06 nats at most.
func (s *scorer) mix(senone *asrfile.Senone) cost {
	b := &s.books[senone.Codebook]
	column, levels := s.weights[senone.Column>>1:], &s.levels[senone.Column&1]
	total := uint32(mixOffset)
	for stream := range b.mixers {
		m, sum := &b.mixers[stream], uint32(0)
		for k, row := range &m.rows {
			sum += levels[column[row]] * m.shares[k]
		}
		zeros := uint32(bits.LeadingZeros32(sum))
		total += zeros<<8 - sum<<zeros>>23
	}
	return b.base + cost(senone.Stay) + cost(total*ln2>>8)
}

// advanceGo takes every HMM through its transitions. States above limit die,
// and HMMs with none left are dropped; the others close ranks, and slots follows
// them. Each last state within limit is noted in exits, which has room for all.
func advanceGo(hmms []hmm, slots *slotTable, exits []exit, limit cost) (kept, left int) {
	for _, h := range hmms {
		if h.costs[2] <= limit {
			exits[left] = exit{h.costs[2], h.tags[2], h.target, h.slot}
			left++
		}
		for state := 2; state >= 0; state-- {
			if state > 0 && h.costs[state-1] < h.costs[state] {
				h.costs[state], h.tags[state] = h.costs[state-1], h.tags[state-1]
			}
			if h.costs[state] > limit {
				h.costs[state] = dead
			}
		}
		if h.costs[1] == dead && h.costs[2] == dead {
			slots[h.slot.index()] = 0
			continue
		}
		hmms[kept] = h
		kept++
		slots[h.slot.index()] = uint16(kept)
	}
	return kept, left
}
