package align

const (
	// The most frequent generated words each have their own jump distribution.
	jumpClasses = 50
	// hmmBeam is the forward probability below which a position is not continued.
	hmmBeam = 3e-3
)

// hmm is the alignment model of Vogel, Ney and Tillmann (1996): a word's position
// depends on the jump from that of the word before. A word that comes from
// nothing keeps the position (Och and Ney 2003). The chain starts before the
// first given word and ends with a jump to just after the last.
type hmm struct {
	displacements         // a row for each class, and one for the final jump
	class         []int32 // of each generated word
	beam          float64
}

func newHMM(generated *text, longest int) *hmm {
	h := &hmm{newDisplacements(jumpClasses+2, longest), generated.frequent(jumpClasses), hmmBeam}
	h.estimate(make([]float64, h.parameters()))
	return h
}

func (h *hmm) parameters() int { return len(h.weight) }

// estimate draws each class's jumps towards those of all words.
func (h *hmm) estimate(counts []float64) {
	all := newDisplacements(1, h.reach-1)
	for k, c := range counts {
		all.weight[k%h.width()] += c
	}
	all.set(0, all.weight, h.around(1))
	for class := range h.rows() {
		h.set(class, counts[class*h.width():], all.weight)
	}
}

// jumps returns the weights of the jumps to positions 0 to n-1, and the factor
// that makes them sum to 1. The origin is the last position plus 1.
func (h *hmm) jumps(class, origin, n int) (weights []float64, scale float64) {
	return h.weight[h.at(class, 1-origin):][:n], 1 / h.mass(class, 1-origin, n)
}

// infer is the forward-backward algorithm over origins: a word and a word from
// nothing that leave the chain at the same place have the same future.
func (h *hmm) infer(l *lattice, counts []float64) {
	n, m := len(l.given), len(l.generated)
	origins := n + 1
	l.scratch = resize(l.scratch, (m+3)*origins+m+n)
	clear(l.scratch)
	alpha, rest := l.scratch[:(m+1)*origins], l.scratch[(m+1)*origins:]
	beta, earlier, scales, ahead := rest[:origins], rest[origins:2*origins], rest[2*origins:][:m], rest[2*origins+m:]

	// In a long sentence every origin may be unlikely, and the likeliest must survive.
	beam := min(h.beam, 0.1/float64(origins))
	alpha[0] = 1
	for j, word := range l.generated {
		from, to := alpha[j*origins:][:origins], alpha[(j+1)*origins:][:origins]
		arrive := l.row(l.posterior, j)
		clear(arrive)
		for origin, a := range from {
			if a <= beam {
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

	last, final, total := alpha[m*origins:], h.rows()-1, 0.0
	for origin, a := range last {
		weights, scale := h.jumps(final, origin, n+1)
		beta[origin] = weights[n] * scale
		total += a * beta[origin]
	}
	for origin, a := range last {
		beta[origin] /= total
		counts[h.at(final, n+1-origin)] += l.weight * a * beta[origin]
	}
	for j := m - 1; j >= 0; j-- {
		class, posterior := int(h.class[l.generated[j]]), l.row(l.posterior, j)
		for i, s := range l.row(l.score, j) {
			b := beta[i+1] * scales[j]
			posterior[i] *= b
			ahead[i] = s * b
		}
		for origin, a := range alpha[j*origins:][:origins] {
			if a <= beam {
				earlier[origin] = 0
				continue
			}
			weights, scale := h.jumps(class, origin, n)
			scale *= 1 - nullShare
			a *= scale * l.weight
			jumped, sum := counts[h.at(class, 1-origin):][:len(ahead)], 0.0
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
