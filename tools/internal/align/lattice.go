package align

// A lattice is one pair as one direction sees it: each of the generated words
// comes from one of the given words, or from nothing.
type lattice struct {
	given, generated []int32
	// score[j*len(given)+i] is how well given word i explains generated word j,
	// and null[j] how well nothing does. Zero forbids the choice.
	score, null []float64
	// posterior is laid out as score is. Before inference it holds the last
	// round's beliefs, and afterwards the new ones.
	posterior []float64
	// rowStep and columnStep turn a cell's source and target index into an index of score.
	rowStep, columnStep int
	weight              float64   // how much the pair counts in training
	scratch             []float64 // for the position model
}

func (l *lattice) reset(direction int, src, tgt []int32) {
	l.given, l.generated, l.rowStep, l.columnStep = src, tgt, 1, len(src)
	if direction == backward {
		l.given, l.generated, l.rowStep, l.columnStep = tgt, src, len(tgt), 1
	}
	l.score = resize(l.score, len(src)*len(tgt))
	l.posterior = resize(l.posterior, len(l.score))
	l.null = resize(l.null, len(l.generated))
	l.weight = 1
}

// row returns the part of score or posterior that belongs to generated word j.
func (l *lattice) row(cells []float64, j int) []float64 {
	return cells[j*len(l.given):][:len(l.given)]
}

// load takes the posteriors from a pair's cells.
func (l *lattice) load(cells []belief, columns int) {
	for i := 0; len(cells) > 0; i, cells = i+1, cells[columns:] {
		for j, b := range cells[:columns] {
			l.posterior[i*l.rowStep+j*l.columnStep] = float64(b.value())
		}
	}
}

// store puts the posteriors into a pair's cells.
func (l *lattice) store(cells []belief, columns int) {
	for i := 0; len(cells) > 0; i, cells = i+1, cells[columns:] {
		for j := range cells[:columns] {
			cells[j] = believe(l.posterior[i*l.rowStep+j*l.columnStep])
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
