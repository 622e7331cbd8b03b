package align

import "dragoman/tools/internal/vocab"

// A level groups the words of each side into classes, and numbers the pairs of
// classes that meet in some sentence pair. These numbers are its entries.
type level struct {
	class [2][]int32   // of each word
	rare  [2][]float32 // for each class, the reciprocal of its share of the tokens
	entry []int32      // for each entry of the level of whole words; nil at that level
	size  int          // the number of entries
}

// A wordIndex numbers the pairs of words that meet, so that training needs no hashing.
type wordIndex struct {
	entry   []int32 // of each cell of the corpus
	starts  []int   // source word s has the entries from starts[s] up to starts[s+1]
	targets []int32 // the target word of each entry
}

func newWordIndex(c *corpus) *wordIndex {
	src := &c.sides[source]
	x := &wordIndex{entry: make([]int32, c.cells[c.pairs()]), starts: make([]int, 1, len(src.words)+1)}
	pairOf := make([]int32, len(src.tokens))
	for pair := range c.pairs() {
		for k := src.starts[pair]; k < src.starts[pair+1]; k++ {
			pairOf[k] = int32(pair)
		}
	}
	// latest[t]-1 is the last entry made for target word t, which is the current
	// source word's if it is not before that word's first.
	latest := make([]int32, len(c.sides[target].words))
	for s, occurrences := range group(src.tokens, len(src.words)) {
		for _, k := range occurrences {
			pair := int(pairOf[k])
			row := x.entry[c.cell(pair, Link{int(k) - src.starts[pair], 0}):]
			for j, t := range c.sides[target].sentence(pair) {
				if int(latest[t]) <= x.starts[s] {
					x.targets = append(x.targets, t)
					latest[t] = int32(len(x.targets))
				}
				row[j] = latest[t] - 1
			}
		}
		x.starts = append(x.starts, len(x.targets))
	}
	return x
}

// newLevel groups words by their first letters, or not at all if letters is 0.
func newLevel(c *corpus, x *wordIndex, letters int) level {
	var v level
	for side := range c.sides {
		t := &c.sides[side]
		var stems vocab.List
		for w, word := range t.words {
			class := stems.Add(prefix(word, letters))
			if int(class) == len(v.rare[side]) {
				v.rare[side] = append(v.rare[side], 0)
			}
			v.class[side] = append(v.class[side], class)
			v.rare[side][class] += float32(t.counts[w])
		}
		for class, count := range v.rare[side] {
			v.rare[side][class] = float32(len(t.tokens)) / count
		}
	}
	if letters == 0 {
		v.size = len(x.targets)
		return v
	}
	v.entry = make([]int32, len(x.targets))
	latest := make([]int32, len(v.rare[target]))
	for _, words := range group(v.class[source], len(v.rare[source])) {
		first := v.size
		for _, s := range words {
			for e := x.starts[s]; e < x.starts[s+1]; e++ {
				class := v.class[target][x.targets[e]]
				if int(latest[class]) <= first {
					v.size++
					latest[class] = int32(v.size)
				}
				v.entry[e] = latest[class] - 1
			}
		}
	}
	return v
}

func prefix(word string, letters int) string {
	n := 0
	for at := range word {
		if n == letters && n > 0 {
			return word[:at]
		}
		n++
	}
	return word
}

// group returns, for each value below n, the indices of keys that hold it.
func group(keys []int32, n int) [][]int32 {
	sizes := make([]int, n)
	for _, key := range keys {
		sizes[key]++
	}
	groups, free := make([][]int32, n), make([]int32, len(keys))
	for key, size := range sizes {
		groups[key], free = free[:0:size], free[size:]
	}
	for k, key := range keys {
		groups[key] = append(groups[key], int32(k))
	}
	return groups
}
