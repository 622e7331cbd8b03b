package align

// A displacements table has rows of distributions over distances between two positions.
type displacements struct {
	reach int // no distance is longer
	// weight[row*width()+reach+d] is the probability of distance d, and
	// below[row*(width()+1)+k] the sum of the row's first k weights.
	weight, below []float64
}

const (
	// Distances of far or more in one direction share a parameter.
	far = 12
	// displacementPrior is the weight, in counts, of a distribution's prior.
	displacementPrior = 100
)

func newDisplacements(rows, longest int) displacements {
	t := displacements{reach: longest + 1}
	t.weight, t.below = make([]float64, rows*t.width()), make([]float64, rows*(t.width()+1))
	return t
}

func (t *displacements) width() int { return 2*t.reach + 1 }
func (t *displacements) rows() int  { return len(t.weight) / t.width() }

// at returns the index of distance d of a row, in weight and in counts.
func (t *displacements) at(row, d int) int { return row*t.width() + t.reach + d }

// mass returns the probability of the n distances from d on.
func (t *displacements) mass(row, d, n int) float64 {
	k := t.at(row, d) + row
	return t.below[k+n] - t.below[k]
}

// around returns a distribution for use before anything is counted, which falls off on both sides of mode.
func (t *displacements) around(mode int) []float64 {
	p := make([]float64, t.width())
	for k := range p {
		p[k] = 1 / float64(1+abs(k-t.reach-mode))
	}
	normalise(p)
	return p
}

// set estimates a row from its counts and a prior distribution.
func (t *displacements) set(row int, counts, prior []float64) {
	weight := t.weight[row*t.width():][:t.width()]
	for k, p := range prior {
		weight[k] = counts[k] + displacementPrior*p
	}
	for _, sign := range []int{-1, 1} {
		pooled, tail := 0.0, 0.0
		for d := far; d <= t.reach; d++ {
			pooled += weight[t.reach+sign*d]
			tail += 1 / float64(d*d)
		}
		for d := far; d <= t.reach; d++ {
			weight[t.reach+sign*d] = pooled / tail / float64(d*d)
		}
	}
	normalise(weight)
	below := t.below[row*(t.width()+1):]
	for k, w := range weight {
		below[k+1] = below[k] + w
	}
}

// mixed returns the table that has the given part of t, and the rest of other.
func (t *displacements) mixed(other *displacements, part float64) displacements {
	return displacements{t.reach, blend(t.weight, other.weight, part), blend(t.below, other.below, part)}
}

func blend(a, b []float64, part float64) []float64 {
	mix := make([]float64, len(a))
	for k := range mix {
		mix[k] = part*a[k] + (1-part)*b[k]
	}
	return mix
}

// normalise scales p to sum to 1 and returns the factor.
func normalise(p []float64) float64 {
	total := 0.0
	for _, x := range p {
		total += x
	}
	scale := 1 / total
	for i := range p {
		p[i] *= scale
	}
	return scale
}

func abs(x int) int { return max(x, -x) }
