package lm

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
)

// A Bias is a Witten-Bell trigram that can be turned towards a sentence of
// another language, by the method of Ananthakrishnan, Prasad and Natarajan (2011).
//
// Each training sentence counts in proportion to the cosine between the source
// sentence and its own projection into source words. That is linear in the
// source sentence, so each n-gram keeps the sum of its sentences' projections,
// and its biased count is one sparse dot product.
type Bias struct {
	// A count is Floor times the static count plus Scale times the biased one.
	// The paper has 0 and 1; Tune chooses them.
	Floor, Scale float64

	static  *Model
	sources []string  // sorted
	rarity  []float32 // the weight of each source word in a cosine

	// Node n has the vector 2n of its own count, and the vector 2n+1 of the total
	// of its extensions. Vector v is cells[bounds[v]:bounds[v+1]], sorted by word.
	counts []int32
	bounds []int32
	cells  []cell
}

type cell struct {
	word   int32
	weight float32
}

// Links counts how often a source word, the first, is aligned to a target word.
type Links map[[2]string]int

// sparseCutoff is the least element kept of a sentence's projection, whose length is 1.
const sparseCutoff = 0.03

// EstimateBias makes a Bias from target sentences and the word links of a parallel corpus.
//
// The paper projects through the raw link counts, as this does if raw is set.
// A few function words then make up nearly all of every projection. Otherwise
// each target word projects to a distribution, and rare source words weigh more.
func EstimateBias(ctx context.Context, sentences [][]string, links Links, raw bool) (*Bias, error) {
	opt := Options{Order: 3, Smoothing: WittenBell}
	m, counts, err := count(sentences, opt)
	if err != nil {
		return nil, err
	}
	m.smooth(counts, opt)
	m.finish()
	b := &Bias{Scale: 1, static: m, counts: make([]int32, 2*len(counts)), bounds: []int32{0}}
	for n, c := range counts {
		b.counts[2*n] = c
		b.counts[2*m.nodes[n].parent+1] += c
	}
	matrix := b.matrix(links, raw)
	sum := accumulator{weights: make([]float32, len(b.sources))}
	holders := make([][]int32, len(m.nodes)) // for each n-gram, a sentence for each occurrence
	projections := make([][]cell, len(sentences))
	for i := range sentences {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		text := m.number(sentences[i : i+1])
		for start, w := range text {
			sum.add(matrix[w])
			var n State
			for _, next := range text[start:min(start+m.Order(), len(text))] {
				if n = m.child(n, next); counts[n] > 0 {
					holders[n] = append(holders[n], int32(i))
				}
			}
		}
		projections[i] = sparsify(sum.drain(nil))
	}
	for n := range State(len(m.nodes)) {
		from, to := m.extensions(n)
		for _, group := range [][][]int32{holders[n : n+1], holders[from:to]} {
			for _, occurrences := range group {
				for _, i := range occurrences {
					sum.add(projections[i])
				}
			}
			b.cells = sum.drain(b.cells)
			b.bounds = append(b.bounds, int32(len(b.cells)))
		}
	}
	return b, nil
}

// matrix numbers the source words and returns the projection of each target word.
func (b *Bias) matrix(links Links, raw bool) [][]cell {
	sourceTotal, targetTotal, total := map[string]int{}, map[string]int{}, 0
	for pair, n := range links {
		sourceTotal[pair[0]] += n
		targetTotal[pair[1]] += n
		total += n
	}
	b.sources = slices.Sorted(maps.Keys(sourceTotal))
	for _, word := range b.sources {
		rarity := 1.0
		if !raw {
			rarity = math.Log(1 + float64(total)/float64(sourceTotal[word]))
		}
		b.rarity = append(b.rarity, float32(rarity))
	}
	matrix := make([][]cell, len(b.static.words))
	for pair, n := range links {
		source, _ := slices.BinarySearch(b.sources, pair[0])
		weight := float32(n)
		if !raw {
			weight *= b.rarity[source] / float32(targetTotal[pair[1]])
		}
		if target, known := b.static.Lookup(pair[1]); known {
			matrix[target] = append(matrix[target], cell{int32(source), weight})
		}
	}
	return matrix
}

// sparsify scales a vector to length 1 and drops its small elements.
func sparsify(vector []cell) []cell {
	normalize(vector)
	return slices.Clone(slices.DeleteFunc(vector, func(c cell) bool { return c.weight < sparseCutoff }))
}

func normalize(vector []cell) {
	var squares float64
	for _, c := range vector {
		squares += float64(c.weight) * float64(c.weight)
	}
	for i := range vector {
		vector[i].weight /= float32(math.Sqrt(squares))
	}
}

// An accumulator sums sparse vectors of positive weights.
type accumulator struct {
	weights []float32
	touched []int32
}

func (a *accumulator) add(vector []cell) {
	for _, c := range vector {
		if a.weights[c.word] == 0 {
			a.touched = append(a.touched, c.word)
		}
		a.weights[c.word] += c.weight
	}
}

// drain appends the sum to out, sorted by word, and starts a new one.
func (a *accumulator) drain(out []cell) []cell {
	slices.Sort(a.touched)
	for _, word := range a.touched {
		out = append(out, cell{word, a.weights[word]})
		a.weights[word] = 0
	}
	a.touched = a.touched[:0]
	return out
}

// Static returns the model without bias. Its words and states are those of a Biased.
func (b *Bias) Static() *Model { return b.static }

// Fit scores each target sentence under the bias of its source.
func (b *Bias) Fit(sources, targets [][]string) Fit {
	var fit Fit
	biased := b.NewBiased()
	for i, source := range sources {
		biased.Towards(source)
		fit.Add(b.static.fit(targets[i], biased.Score))
	}
	return fit
}

// Tune sets Floor and Scale to those of a grid that fit held-out pairs best.
func (b *Bias) Tune(sources, targets [][]string) {
	best, trial := math.Inf(-1), *b
	for _, trial.Floor = range []float64{0, 0.01, 0.03, 0.1, 0.3} {
		for _, trial.Scale = range []float64{0.5, 1, 2, 4, 8} {
			if fit := trial.Fit(sources, targets); fit.LogProb > best {
				best, b.Floor, b.Scale = fit.LogProb, trial.Floor, trial.Scale
			}
		}
	}
}

// A Biased is a Bias turned towards one sentence. It is for one goroutine.
type Biased struct {
	bias   *Bias
	sum    accumulator
	source []cell
	counts map[int32]float64 // by vector
}

// NewBiased returns a model that is waiting for Towards.
func (b *Bias) NewBiased() *Biased {
	return &Biased{bias: b, sum: accumulator{weights: make([]float32, len(b.sources))}, counts: map[int32]float64{}}
}

// Towards biases the model towards a source sentence.
func (m *Biased) Towards(source []string) {
	for _, word := range source {
		if id, known := slices.BinarySearch(m.bias.sources, word); known {
			m.sum.add([]cell{{int32(id), m.bias.rarity[id]}})
		}
	}
	m.source = m.sum.drain(m.source[:0])
	normalize(m.source)
	clear(m.counts)
}

func (m *Biased) count(vector int32) float64 {
	if c, ok := m.counts[vector]; ok {
		return c
	}
	b := m.bias
	cells := b.cells[b.bounds[vector]:b.bounds[vector+1]]
	var dot float64
	for _, u := range m.source {
		i, found := slices.BinarySearchFunc(cells, u.word, func(c cell, word int32) int { return cmp.Compare(c.word, word) })
		if found {
			dot += float64(u.weight) * float64(cells[i].weight)
		}
		cells = cells[i:]
	}
	c := b.Floor*float64(b.counts[vector]) + b.Scale*dot
	m.counts[vector] = c
	return c
}

// Score is Model.Score under the bias.
func (m *Biased) Score(s State, w Word) (float32, State) {
	p, longest := m.prob(s, w)
	return float32(math.Log10(p)), m.bias.static.nodes[longest].next
}

// prob also returns the longest n-gram that ends in w.
func (m *Biased) prob(s State, w Word) (float64, State) {
	static := m.bias.static
	var lower float64
	var longest State
	if s == 0 {
		// The unigrams fall back on the static ones, which matters when few sentences are similar.
		lower = math.Pow(10, float64(static.nodes[1+w].logProb))
	} else {
		lower, longest = m.prob(static.nodes[s].suffix, w)
	}
	from, to := static.extensions(s)
	types := float64(max(to-from, 1))
	seen := 0.0
	if n := static.child(s, w); n != 0 {
		seen, longest = m.count(2*int32(n)), n
	}
	return (seen + types*lower) / (m.count(2*int32(s)+1) + types), longest
}
