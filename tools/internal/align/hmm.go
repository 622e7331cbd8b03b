package align

import (
	"cmp"
	"slices"
)

var (
	// Jumps of farJump words or more in one direction share a parameter.
	farJump = int(tune("FAR", 12))
	// The most frequent generated words each have their own jump distribution.
	jumpClasses = int(tune("JC", 50))
	// jumpPrior is the weight, in jumps, of the distribution of all words in that of one class.
	jumpPrior = tune("JP", 50)
	// hmmBeam is the forward probability below which a position is not continued.
	hmmBeam = tune("BEAM", 1e-4)
)

// hmm is the alignment model of Vogel, Ney and Tillmann (1996): a word's position
// depends on the jump from that of the word before. A word that comes from
// nothing keeps the position (Och and Ney 2003). The chain starts before the
// first given word and ends with a jump to just after the last.
type hmm struct {
	class []uint8 // of each generated word; 0 for rare ones
	reach int     // no jump is longer
	beam  float64
	// weight[class][reach+d] is the unnormalised probability of a jump by d, and
	// below[class][k] the sum of the first k weights. The last class is the final jump's.
	weight, below [][]float64
}

func newHMM(generated *text, longest int) *hmm {
	h := &hmm{class: make([]uint8, len(generated.words)), reach: longest + 1, beam: hmmBeam}
	order := make([]int, len(generated.words))
	for w := range order {
		order[w] = w
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(generated.counts[b], generated.counts[a]) })
	for rank, w := range order[:min(jumpClasses, len(order))] {
		h.class[w] = uint8(rank + 1)
	}
	for range jumpClasses + 2 {
		h.weight = append(h.weight, make([]float64, 2*h.reach+1))
		h.below = append(h.below, make([]float64, 2*h.reach+2))
	}
	h.estimate(make([]float64, h.parameters()))
	return h
}

func (h *hmm) parameters() int { return len(h.weight) * (2*h.reach + 1) }

func (h *hmm) estimate(counts []float64) {
	width := 2*h.reach + 1
	all := make([]float64, width)
	for k, c := range counts {
		all[k%width] += c
	}
	// Before anything is counted, a word is expected near the one after the last.
	start := make([]float64, width)
	for k := range start {
		start[k] = 1 / float64(1+abs(k-h.reach-1))
	}
	h.smooth(start, start, nil)
	h.smooth(all, all, start)
	for class, weight := range h.weight {
		h.smooth(weight, counts[class*width:][:width], all)
		for k, w := range weight {
			h.below[class][k+1] = h.below[class][k] + w
		}
	}
}

// smooth sets out to the distribution of counts, drawn towards prior, with far jumps pooled.
func (h *hmm) smooth(out, counts, prior []float64) {
	copy(out, counts)
	for k, p := range prior {
		out[k] += jumpPrior * p
	}
	for _, sign := range []int{-1, 1} {
		pooled, shape := 0.0, 0.0
		for d := farJump; d <= h.reach; d++ {
			pooled += out[h.reach+sign*d]
			shape += 1 / float64(d*d)
		}
		for d := farJump; d <= h.reach; d++ {
			out[h.reach+sign*d] = pooled / shape / float64(d*d)
		}
	}
	normalise(out)
}

// jumps returns the weights of the jumps to positions 0 to n-1, and the factor
// that makes them sum to 1. The origin is the last position plus 1.
func (h *hmm) jumps(class, origin, n int) (weights []float64, scale float64) {
	first := h.reach + 1 - origin
	return h.weight[class][first : first+n], 1 / (h.below[class][first+n] - h.below[class][first])
}

// infer is the forward-backward algorithm over origins: a word and a word from
// nothing that leave the chain at the same place have the same future.
func (h *hmm) infer(l *lattice, counts []float64) {
	n, m := len(l.given), len(l.generated)
	origins, width := n+1, 2*h.reach+1
	l.scratch = resize(l.scratch, (m+3)*origins+m+n)
	clear(l.scratch)
	alpha, rest := l.scratch[:(m+1)*origins], l.scratch[(m+1)*origins:]
	beta, earlier, scales, ahead := rest[:origins], rest[origins:2*origins], rest[2*origins:][:m], rest[2*origins+m:]

	alpha[0] = 1
	for j, word := range l.generated {
		from, to := alpha[j*origins:][:origins], alpha[(j+1)*origins:][:origins]
		arrive := l.row(l.posterior, j)
		clear(arrive)
		for origin, a := range from {
			if a <= h.beam {
				continue
			}
			weights, scale := h.jumps(int(h.class[word]), origin, n)
			to[origin] = a * nullShare * l.null[j]
			a *= scale * (1 - nullShare)
			for i, w := range weights[:len(arrive)] {
				arrive[i] += a * w
			}
		}
		for i, s := range l.row(l.score, j) {
			arrive[i] *= s
			to[i+1] += arrive[i]
		}
		scales[j] = normalise(to)
	}

	last, final, total := alpha[m*origins:], len(h.weight)-1, 0.0
	for origin, a := range last {
		weights, scale := h.jumps(final, origin, n+1)
		beta[origin] = weights[n] * scale
		total += a * beta[origin]
	}
	for origin, a := range last {
		beta[origin] /= total
		counts[final*width+h.reach+1-origin+n] += l.weight * a * beta[origin]
	}
	for j := m - 1; j >= 0; j-- {
		class, posterior := int(h.class[l.generated[j]]), l.row(l.posterior, j)
		for i, s := range l.row(l.score, j) {
			b := beta[i+1] * scales[j]
			posterior[i] *= b
			ahead[i] = s * b
		}
		for origin, a := range alpha[j*origins:][:origins] {
			if a <= h.beam {
				earlier[origin] = 0
				continue
			}
			weights, scale := h.jumps(class, origin, n)
			scale *= 1 - nullShare
			a *= scale * l.weight
			jumped, sum := counts[class*width+h.reach+1-origin:][:len(ahead)], 0.0
			for i, w := range weights[:len(ahead)] {
				w *= ahead[i]
				sum += w
				jumped[i] += a * w
			}
			earlier[origin] = sum*scale + nullShare*l.null[j]*beta[origin]*scales[j]
		}
		beta, earlier = earlier, beta
	}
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
