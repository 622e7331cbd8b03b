package align

import "slices"

const (
	// Fertilities of maxFertility and more share a parameter, and each word beyond costs excess.
	maxFertility = 7
	// excess stands in for the zero of an impossible alignment, so that hill-climbing
	// can leave one, and so that known links that force one still have posteriors.
	excess = 1e-3
	// The most frequent given words each have their own fertility distribution.
	fertilityClasses = 1000
	// fertilityPrior is the weight, in tokens, of the fertilities of all words in those of one.
	fertilityPrior = 10
	// climbBeam is the gain before placement, and the share after it, below which a neighbour is ignored.
	climbBeam = 1e-2
)

// fertile is what IBM Models 3 and 4 share (Brown and others 1993). Each given
// word chooses how many words it generates, its cept; each of those may bring a
// word from nothing with it; and a placement puts the cepts in position. As in
// Och and Ney (2003), a word from nothing takes any position with equal chance.
//
// The sum over all alignments is out of reach, so counts come from the
// neighbours of the best one that hill-climbing from the HMM's finds.
type fertile struct {
	start     *hmm
	class     []int32   // of each given word
	fertility []float64 // maxFertility+1 probabilities for each class
	spurious  float64   // the chance that a word brings one from nothing: p1
	placement placement
	distance  displacements
	beam      float64
}

// A placement is the distortion model of one IBM model.
type placement interface {
	// modes returns the likeliest distance of each row of the table.
	modes() []int
	// place returns the probability of the positions of cept i, which is not
	// empty, and adds count to the parameters that it uses unless counts is nil.
	place(c *climber, i int, table *displacements, counts []float64, count float64) float64
}

func newFertile(start *hmm, given *text, p placement, longest int) *fertile {
	f := &fertile{start: start, class: given.frequent(fertilityClasses), beam: climbBeam, placement: p,
		fertility: make([]float64, (fertilityClasses+1)*(maxFertility+1)), distance: newDisplacements(len(p.modes()), longest)}
	f.estimate(make([]float64, f.parameters()))
	return f
}

// placedBy returns a model with the same fertilities and another, untrained, placement.
func (f *fertile) placedBy(p placement) *fertile {
	next := *f
	next.fertility, next.placement = slices.Clone(f.fertility), p
	next.distance = newDisplacements(len(p.modes()), f.distance.reach-1)
	next.estimateDistances(make([]float64, len(next.distance.weight)))
	return &next
}

func (f *fertile) parameters() int {
	return len(f.fertility) + len(f.distance.weight) + 2 + f.start.parameters()
}

// fertileCounts are the parts of a fertile model's counts.
type fertileCounts struct {
	fertility, distance []float64
	spurious            []float64 // words that did not bring one from nothing, and words that did
	start               []float64
}

func (f *fertile) split(counts []float64) fertileCounts {
	a, b := len(f.fertility), len(f.fertility)+len(f.distance.weight)
	return fertileCounts{counts[:a], counts[a:b], counts[b : b+2], counts[b+2:]}
}

func (f *fertile) estimate(counts []float64) {
	c := f.split(counts)
	// Before anything is counted, most words generate one.
	all := [maxFertility + 1]float64{4, 12, 2, 0.5, 0.1, 0.02, 0.004, 0.001}
	for k, n := range c.fertility {
		all[k%len(all)] += n
	}
	normalise(all[:])
	for k, n := range c.fertility {
		f.fertility[k] = n + fertilityPrior*all[k%len(all)]
	}
	for row := range slices.Chunk(f.fertility, len(all)) {
		normalise(row)
	}
	f.spurious = (c.spurious[1] + 1) / (c.spurious[0] + c.spurious[1] + 5)
	f.estimateDistances(c.distance)
}

func (f *fertile) estimateDistances(counts []float64) {
	for row, mode := range f.placement.modes() {
		f.distance.set(row, counts[row*f.distance.width():], f.distance.around(mode))
	}
}

// fertilityAt returns the index of a given word's parameter for a cept of the given size.
func (f *fertile) fertilityAt(word int32, size int) int {
	return int(f.class[word])*(maxFertility+1) + min(size, maxFertility)
}

// growth returns the factor by which the probability of an alignment changes,
// apart from placement, when cept i grows from size words by one.
func (f *fertile) growth(l *lattice, i, size int) float64 {
	if i < len(l.given) {
		if size >= maxFertility {
			return excess
		}
		k := f.fertilityAt(l.given[i], size)
		return f.fertility[k+1] / f.fertility[k]
	}
	// With k of m words from nothing, the factor is C(m-k, k) p0^(m-2k) p1^k k!/m^k.
	m := len(l.generated)
	if 2*(size+1) > m {
		return excess
	}
	p0 := 1 - f.spurious
	return float64((m-2*size)*(m-2*size-1)) / float64((m-size)*m) * f.spurious / (p0 * p0)
}

func (f *fertile) infer(l *lattice, counts []float64) {
	parts := f.split(counts)
	f.start.infer(l, parts.start)
	c := &l.climber
	c.reset(f, l)
	c.climb()
	c.expect(parts)
}

// countSize adds count to the parameter of cept i having the given size.
func (f *fertile) countSize(l *lattice, i, size int, counts fertileCounts, count float64) {
	if i < len(l.given) {
		counts.fertility[f.fertilityAt(l.given[i], size)] += count
		return
	}
	size = min(size, len(l.generated)/2)
	counts.spurious[0] += count * float64(len(l.generated)-2*size)
	counts.spurious[1] += count * float64(size)
}
