package align

import (
	"cmp"
	"fmt"
	"slices"

	"dragoman/tools/internal/vocab"
)

// The sides of a pair. A direction has the number of the side that it is given,
// and generates the other.
const (
	source, target    = 0, 1
	forward, backward = source, target
)

// A text is one side of a corpus, with its words numbered.
type text struct {
	words  []string // by number
	counts []int    // occurrences of each word
	tokens []int32  // all sentences, end to end
	starts []int    // sentence k is tokens[starts[k]:starts[k+1]]
}

func (t *text) sentence(pair int) []int32 { return t.tokens[t.starts[pair]:t.starts[pair+1]] }

// frequent gives the n most frequent words the classes 1 to n, and the others 0.
func (t *text) frequent(n int) []int32 {
	order := make([]int32, len(t.words))
	for w := range order {
		order[w] = int32(w)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(t.counts[b]-t.counts[a], int(a-b)) })
	class := make([]int32, len(t.words))
	for rank, w := range order[:min(n, len(order))] {
		class[w] = int32(rank + 1)
	}
	return class
}

// A corpus numbers the words and cells of sentence pairs.
type corpus struct {
	sides   [2]text
	cells   []int // where each pair's cells start, and then their total; a row for each source word
	longest int   // words in the longest sentence
}

func newCorpus(pairs []Pair) (*corpus, error) {
	c := &corpus{cells: make([]int, 1, len(pairs)+1)}
	var numbers [2]vocab.List
	c.sides[source].starts, c.sides[target].starts = []int{0}, []int{0}
	for k, pair := range pairs {
		for side, sentence := range [2][]string{pair.Source, pair.Target} {
			if len(sentence) > MaxWords {
				return nil, &PairError{k, fmt.Sprintf("a sentence has %d words and the limit is %d; split it", len(sentence), MaxWords)}
			}
			c.longest = max(c.longest, len(sentence))
			t := &c.sides[side]
			for _, word := range sentence {
				number := numbers[side].Add(word)
				if int(number) == len(t.counts) {
					t.words, t.counts = numbers[side].Words, append(t.counts, 0)
				}
				t.counts[number]++
				t.tokens = append(t.tokens, number)
			}
			t.starts = append(t.starts, len(t.tokens))
		}
		c.cells = append(c.cells, c.cells[k]+len(pair.Source)*len(pair.Target))
		if c.cells[k+1] > maxCells {
			return nil, &PairError{k, fmt.Sprintf("by here the corpus has over %d possible links, which is the limit; align it in parts", maxCells)}
		}
	}
	return c, nil
}

func (c *corpus) pairs() int { return len(c.cells) - 1 }

func (c *corpus) words(pair int) (src, tgt []int32) {
	return c.sides[source].sentence(pair), c.sides[target].sentence(pair)
}

func (c *corpus) cell(pair int, link Link) int {
	return c.cells[pair] + link.Source*len(c.sides[target].sentence(pair)) + link.Target
}
