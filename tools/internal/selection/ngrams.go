package selection

import "slices"

// An ngramIndex numbers n-grams up to some length, from 0. It is a trie in a map.
type ngramIndex struct {
	order   int
	words   map[string]int32 // the unigrams
	longer  map[uint64]int32 // by prefix and last word
	lengths []uint8
	scratch []int32
}

const unseen = -1

func newNgramIndex(order int) *ngramIndex {
	return &ngramIndex{order: order, words: map[string]int32{}, longer: map[uint64]int32{}}
}

func (x *ngramIndex) size() int { return len(x.lengths) }

// walk visits each n-gram of a sentence with its number, which is unseen if the index lacks it.
func (x *ngramIndex) walk(sentence []string, visit func(id int32, start, length int)) {
	x.visit(sentence, false, visit)
}

// add returns the number of each n-gram of a sentence, in rising order, and numbers those that are new.
func (x *ngramIndex) add(sentence []string) []int32 {
	ids := make([]int32, 0, len(sentence)*x.order)
	x.visit(sentence, true, func(id int32, _, _ int) { ids = append(ids, id) })
	slices.Sort(ids)
	return ids
}

// count adds sentences to the index and returns how often they hold each n-gram.
func (x *ngramIndex) count(sentences [][]string) tally {
	var counts tally
	for _, sentence := range sentences {
		x.visit(sentence, true, func(id int32, _, _ int) { counts.add(id, 1) })
	}
	return counts
}

func (x *ngramIndex) visit(sentence []string, grow bool, visit func(id int32, start, length int)) {
	x.scratch = x.scratch[:0]
	for _, word := range sentence {
		x.scratch = append(x.scratch, number(x, x.words, word, 1, grow))
	}
	for start, id := range x.scratch {
		visit(id, start, 1)
		for length := 2; length <= min(x.order, len(sentence)-start); length++ {
			if id != unseen {
				id = number(x, x.longer, uint64(id)<<32|uint64(uint32(x.scratch[start+length-1])), length, grow)
			}
			visit(id, start, length)
		}
	}
}

func number[K comparable](x *ngramIndex, ids map[K]int32, key K, length int, grow bool) int32 {
	id, ok := ids[key]
	if !ok && !grow {
		return unseen
	}
	if !ok {
		id = int32(len(x.lengths))
		ids[key], x.lengths = id, append(x.lengths, uint8(length))
	}
	return id
}

// A tally counts n-grams by number. Those beyond its end, and unseen, have 0.
type tally []float64

func (t *tally) add(id int32, amount float64) {
	if short := int(id) + 1 - len(*t); short > 0 {
		*t = append(*t, make(tally, short)...)
	}
	(*t)[id] += amount
}

func (t tally) of(id int32) float64 {
	if id == unseen || int(id) >= len(t) {
		return 0
	}
	return t[id]
}
