package align

import "slices"

// A climber holds one alignment of a lattice and moves it to better neighbours.
// It works with ratios to the present alignment, since whole probabilities underflow.
type climber struct {
	*lattice
	model *fertile
	from  []int   // the cept of each generated word; len(given) for nothing
	cepts [][]int // the positions of each cept's words, ascending

	placed       []float64 // the placement factor of each given word's cept
	grow, shrink []float64 // the factor for one word more in each cept, and for one less
	neighbours   []step
}

// A step leads to a neighbour: word j goes to another cept and, in a swap, a word of that cept takes its place.
type step struct {
	j, to int
	other int     // the word that is swapped with j, or -1
	gain  float64 // the neighbour's probability over the present alignment's
}

// reset starts from each word's likeliest source under the lattice's posteriors.
func (c *climber) reset(model *fertile, l *lattice) {
	n := len(l.given)
	c.from = resize(c.from, len(l.generated))
	for j := range c.from {
		row := l.row(l.posterior, j)
		best, unlinked := 0, 1.0
		for i, p := range row {
			unlinked -= p
			if p > row[best] {
				best = i
			}
		}
		if unlinked > row[best] {
			best = n
		}
		c.from[j] = best
	}
	c.adopt(model, l)
}

// adopt makes from the present alignment.
func (c *climber) adopt(model *fertile, l *lattice) {
	n := len(l.given)
	c.lattice, c.model, c.neighbours = l, model, c.neighbours[:0]
	c.cepts, c.placed, c.grow, c.shrink = resize(c.cepts, n+1), resize(c.placed, n), resize(c.grow, n+1), resize(c.shrink, n+1)
	for i := range c.cepts {
		c.cepts[i] = c.cepts[i][:0]
	}
	for j, i := range c.from {
		c.cepts[i] = append(c.cepts[i], j)
	}
}

// climb takes the best step until none gains, and leaves the summit's neighbours listed.
func (c *climber) climb() {
	// The margin keeps rounding from leading in a circle. The limits on steps and
	// on neighbours seen are far above what real sentences take, and bound the time for the others.
	const margin, maxNeighbours = 1 + 1e-9, 4_000_000
	maxSteps := min(100, maxNeighbours/(len(c.generated)*(len(c.given)+len(c.generated))))
	for steps := 0; ; steps++ {
		c.survey()
		best := step{gain: margin}
		for _, s := range c.neighbours {
			if s.gain > best.gain {
				best = s
			}
		}
		if best.gain == margin || steps == maxSteps {
			return
		}
		c.take(best)
	}
}

// survey lists the neighbours: the alignments that one move or one swap makes.
func (c *climber) survey() {
	for i, cept := range c.cepts {
		c.grow[i] = c.model.growth(c.lattice, i, len(cept))
		if len(cept) > 0 {
			c.shrink[i] = 1 / c.model.growth(c.lattice, i, len(cept)-1)
		}
	}
	for i := range c.placed {
		c.placed[i] = c.place(i, nil, 0)
	}
	c.neighbours = c.neighbours[:0]
	for j, i := range c.from {
		leave := 1 / c.explains(i, j)
		for to := range c.cepts {
			if gain := c.explains(to, j) * leave * c.shrink[i] * c.grow[to]; gain > c.model.beam && to != i {
				c.consider(step{j, to, -1, gain})
			}
		}
		for other, to := range c.from[:j] {
			if gain := c.explains(to, j) * leave * c.explains(i, other) / c.explains(to, other); gain > c.model.beam && to != i {
				c.consider(step{j, to, other, gain})
			}
		}
	}
}

func (c *climber) explains(i, j int) float64 {
	if i == len(c.given) {
		return c.null[j]
	}
	return c.score[j*len(c.given)+i]
}

func (c *climber) place(i int, counts []float64, count float64) float64 {
	if len(c.cepts[i]) == 0 {
		return 1
	}
	return c.model.placement.place(c, i, &c.model.distance, counts, count)
}

// consider lists a step whose gain still lacks the change in placement.
func (c *climber) consider(s step) {
	var room [4]int
	moved := c.disturbed(s, room[:0])
	back := c.take(s)
	for _, i := range moved {
		s.gain *= c.place(i, nil, 0) / c.placed[i]
	}
	c.take(back)
	c.neighbours = append(c.neighbours, s)
}

// disturbed appends the cepts whose placement a step can change: its own two,
// and the first other one after each that has words.
func (c *climber) disturbed(s step, cepts []int) []int {
	n, a, b := len(c.given), c.from[s.j], s.to
	for _, i := range [2]int{a, b} {
		if i == n {
			continue
		}
		cepts = append(cepts, i)
		for i++; i < n && i != a && i != b; i++ {
			if len(c.cepts[i]) > 0 {
				cepts = append(cepts, i)
				break
			}
		}
	}
	return cepts
}

// take makes a step and returns the one that undoes it.
func (c *climber) take(s step) step {
	origin := c.from[s.j]
	c.move(s.j, s.to)
	if s.other >= 0 {
		c.move(s.other, origin)
	}
	s.to = origin
	return s
}

func (c *climber) move(j, to int) {
	old := c.cepts[c.from[j]]
	for k := slices.Index(old, j) + 1; k < len(old); k++ {
		old[k-1] = old[k]
	}
	c.cepts[c.from[j]] = old[:len(old)-1]
	cept := append(c.cepts[to], j)
	for k := len(cept) - 1; k > 0 && cept[k-1] > j; k-- {
		cept[k], cept[k-1] = cept[k-1], j
	}
	c.cepts[to], c.from[j] = cept, to
}

// expect sets the posteriors and adds the expected counts over the present
// alignment and its listed neighbours. The present one is counted in full, and
// each neighbour then trades its share of what it changes.
func (c *climber) expect(counts fertileCounts) {
	total := 1.0
	for _, s := range c.neighbours {
		total += s.gain
	}
	clear(c.posterior)
	for j := range c.from {
		c.credit(j, 1)
	}
	for i, cept := range c.cepts {
		c.model.countSize(c.lattice, i, len(cept), counts, c.weight)
		if i < len(c.given) {
			c.place(i, counts.distance, c.weight)
		}
	}
	for _, s := range c.neighbours {
		share := s.gain / total
		if share <= c.model.beam {
			continue
		}
		var room [4]int
		moved, ends := c.disturbed(s, room[:0]), [2]int{c.from[s.j], s.to}
		for _, share := range [2]float64{-share, share} {
			c.credit(s.j, share)
			if s.other >= 0 {
				c.credit(s.other, share)
			}
			for _, i := range ends {
				c.model.countSize(c.lattice, i, len(c.cepts[i]), counts, share*c.weight)
			}
			for _, i := range moved {
				c.place(i, counts.distance, share*c.weight)
			}
			s = c.take(s)
		}
	}
}

// credit adds to the posterior of word j's present link.
func (c *climber) credit(j int, p float64) {
	if i := c.from[j]; i < len(c.given) {
		c.posterior[j*len(c.given)+i] += p
	}
}
