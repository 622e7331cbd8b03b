package align

// A lattice is one pair as one direction sees it: each of the generated words
// comes from one of the given words, or from nothing.
type lattice struct {
	given, generated []int32
	// score[j*len(given)+i] is how well given word i explains generated word j,
	// and null[j] how well nothing does. Zero forbids the choice.
	score, null []float64
	posterior   []float64 // laid out as score is
	weight      float64   // how much the pair counts in training

	// The position models' working memory.
	scratch []float64
	climber climber
}

// reset makes the lattice that of another pair, with all scores zero.
func (l *lattice) reset(direction int, src, tgt []int32, weight float64) {
	l.given, l.generated, l.weight = src, tgt, weight
	if direction == backward {
		l.given, l.generated = tgt, src
	}
	l.score = resize(l.score, len(src)*len(tgt))
	l.posterior = resize(l.posterior, len(l.score))
	l.null = resize(l.null, len(l.generated))
	clear(l.score)
	clear(l.null)
}

// row returns the part of score or posterior that belongs to generated word j.
func (l *lattice) row(cells []float64, j int) []float64 {
	return cells[j*len(l.given):][:len(l.given)]
}

// store puts the posteriors into a pair's cells, which have a row for each source word.
func (l *lattice) store(direction int, cells []belief) {
	if direction == backward {
		for c, p := range l.posterior {
			cells[c] = believe(p)
		}
		return
	}
	for j := range l.generated {
		for i, p := range l.row(l.posterior, j) {
			cells[i*len(l.generated)+j] = believe(p)
		}
	}
}

// resize returns a slice of n elements, with s's memory and stale content if that is large enough.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, 2*n)
	}
	return s[:n]
}
