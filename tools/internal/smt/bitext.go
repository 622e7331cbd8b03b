package smt

import (
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/vocab"
)

// A bitext is an aligned corpus with each side's sentences run together.
type bitext struct {
	source, target side
	links          [][]align.Link
}

type side struct {
	text   []int32
	bounds []int32 // sentence i is text[bounds[i]:bounds[i+1]]
}

func (s *side) add(words []string, v *vocab.List) {
	if s.bounds == nil {
		s.bounds = []int32{0}
	}
	for _, word := range words {
		s.text = append(s.text, v.Add(word))
	}
	s.bounds = append(s.bounds, int32(len(s.text)))
}

func (s *side) sentence(i int) []int32 { return s.text[s.bounds[i]:s.bounds[i+1]] }

// ngrams numbers the distinct phrases of one side, by length and then by words.
type ngrams struct {
	at     [][]int32 // at[n-1][p] is the phrase of n words that starts at p, if it is within a sentence
	start  []int32   // where each phrase first occurs
	length []uint8
}

func (s *side) ngrams(longest int) ngrams {
	var g ngrams
	type occurrence struct {
		key uint64
		at  int32
	}
	found := make([]occurrence, 0, len(s.text))
	for n := 1; n <= longest; n++ {
		found = found[:0]
		for i := range len(s.bounds) - 1 {
			for p := s.bounds[i]; p+int32(n) <= s.bounds[i+1]; p++ {
				key := uint64(s.text[int(p)+n-1])
				if n > 1 {
					key |= uint64(g.at[n-2][p]) << 32
				}
				found = append(found, occurrence{key, p})
			}
		}
		found = sortByKey(found, func(o *occurrence) uint64 { return o.key })
		ids := make([]int32, len(s.text))
		for i, o := range found {
			if i == 0 || o.key != found[i-1].key {
				g.start, g.length = append(g.start, o.at), append(g.length, uint8(n))
			}
			ids[o.at] = int32(len(g.start) - 1)
		}
		g.at = append(g.at, ids)
	}
	return g
}

// sortByKey is a stable radix sort, which on millions of items is several times
// as fast as comparing them. The result may or may not share the memory of items.
func sortByKey[T any](items []T, key func(*T) uint64) []T {
	const digitBits, mask = 11, 1<<11 - 1
	var used uint64
	for i := range items {
		used |= key(&items[i])
	}
	spare := make([]T, len(items))
	for shift := 0; used>>shift != 0; {
		if used>>shift&1 == 0 {
			shift++
			continue
		}
		var next [mask + 2]int
		for i := range items {
			next[key(&items[i])>>shift&mask+1]++
		}
		for digit := range mask {
			next[digit+1] += next[digit]
		}
		for i := range items {
			digit := key(&items[i]) >> shift & mask
			spare[next[digit]] = items[i]
			next[digit]++
		}
		items, spare = spare, items
		shift += digitBits
	}
	return items
}
