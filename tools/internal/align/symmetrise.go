package align

import "slices"

// A Symmetrisation is a way to make one set of links from the two directions.
type Symmetrisation int

// The symmetrisations. All but Posterior start from each word's likeliest link.
const (
	Posterior        Symmetrisation = iota // the links that the directions together believe in: the lowest AER
	Intersection                           // the links of both directions
	Union                                  // the links of either
	GrowDiag                               // the intersection, grown into neighbouring links of the union
	GrowDiagFinal                          // GrowDiag, and links of the union that have a free word
	GrowDiagFinalAnd                       // GrowDiag, and links of the union between two free words
	Refined                                // Och and Ney's refined method
	Forward                                // at most one link for each target word
	Backward                               // at most one link for each source word
)

// SymmetrisationNames are the symmetrisations' names on the command line.
var SymmetrisationNames = []string{"posterior", "intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and", "refined", "forward", "backward"}

// linkThreshold is the mean posterior above which Posterior keeps a link.
const linkThreshold = 0.5

// AllLinks returns the links of every pair.
func (a *Alignment) AllLinks(how Symmetrisation) [][]Link {
	all := make([][]Link, a.pairs())
	for pair := range all {
		all[pair] = a.Links(pair, how)
	}
	return all
}

// Links returns a pair's links, sorted by source and then target. An answered
// word has exactly the links of its answer.
func (a *Alignment) Links(pair int, how Symmetrisation) []Link {
	src, tgt := a.words(pair)
	g := newGrid(len(src), len(tgt))
	if how == Posterior {
		fwd, bwd := a.beliefs(pair)
		for c := range g.on {
			g.on[c] = fwd[c].value()+bwd[c].value() > 2*linkThreshold
		}
	} else {
		g.symmetrise(a.likeliest(pair, forward), a.likeliest(pair, backward), how)
	}
	g.obey(a.known[pair])
	return g.links()
}

// likeliest returns the best link of each generated word that more likely has one than not.
func (a *Alignment) likeliest(pair, direction int) []Link {
	var links []Link
	for j := range a.sides[1-direction].sentence(pair) {
		var best Link
		top, sum := belief(0), 0
		for i := range a.sides[direction].sentence(pair) {
			link := Link{i, j}
			if direction == backward {
				link = Link{j, i}
			}
			b := a.posterior[direction][a.cell(pair, link)]
			if sum += int(b); b > top {
				best, top = link, b
			}
		}
		if int(top) > int(certain)-sum {
			links = append(links, best)
		}
	}
	return links
}

// A grid is a set of links of one pair.
type grid struct {
	on     []bool
	linked [2][]bool // the words of each side that add has linked
}

func newGrid(rows, columns int) grid {
	all := make([]bool, rows*columns+rows+columns)
	return grid{all[rows+columns:], [2][]bool{all[:rows], all[rows : rows+columns]}}
}

func (g grid) has(i, j int) bool {
	rows, columns := len(g.linked[source]), len(g.linked[target])
	return i >= 0 && i < rows && j >= 0 && j < columns && g.on[i*columns+j]
}

func (g grid) set(l Link, on bool) { g.on[l.Source*len(g.linked[target])+l.Target] = on }

func (g grid) add(l Link) {
	g.set(l, true)
	g.linked[source][l.Source], g.linked[target][l.Target] = true, true
}

// free returns how many of the link's two words have no link yet.
func (g grid) free(l Link) int {
	n := 0
	for _, linked := range [2]bool{g.linked[source][l.Source], g.linked[target][l.Target]} {
		if !linked {
			n++
		}
	}
	return n
}

func (g grid) links() []Link {
	var links []Link
	for c, on := range g.on {
		if on {
			links = append(links, Link{c / len(g.linked[target]), c % len(g.linked[target])})
		}
	}
	return links
}

// obey gives each answered word the links of its answer.
func (g grid) obey(known []Answer) {
	for _, a := range known {
		for j := range g.linked[target] {
			g.set(Link{a.Source, j}, slices.Contains(a.Targets, j))
		}
	}
}

// symmetrise fills an empty grid from the links of the two directions.
func (g grid) symmetrise(fwd, bwd []Link, how Symmetrisation) {
	union := slices.Concat(fwd, bwd)
	switch how {
	case Forward:
		g.grow(fwd, nil)
	case Backward:
		g.grow(bwd, nil)
	case Union:
		g.grow(union, nil)
	default:
		g.grow(fwd, func(l Link) bool { return slices.Contains(bwd, l) })
	}
	switch how {
	case Refined:
		g.grow(union, g.refines)
	case GrowDiag, GrowDiagFinal, GrowDiagFinalAnd:
		g.grow(union, func(l Link) bool { return g.free(l) > 0 && g.touches(l) })
	}
	switch how {
	case GrowDiagFinal:
		g.grow(union, func(l Link) bool { return g.free(l) > 0 })
	case GrowDiagFinalAnd:
		g.grow(union, func(l Link) bool { return g.free(l) == 2 })
	}
}

// grow adds candidates until none that is left fits. A nil fits takes them all.
func (g grid) grow(candidates []Link, fits func(Link) bool) {
	for grown := true; grown; {
		grown = false
		for _, l := range candidates {
			if !g.has(l.Source, l.Target) && (fits == nil || fits(l)) {
				g.add(l)
				grown = true
			}
		}
	}
}

// touches reports whether one of the eight cells round l is a link.
func (g grid) touches(l Link) bool {
	for i := l.Source - 1; i <= l.Source+1; i++ {
		if g.has(i, l.Target-1) || g.has(i, l.Target) || g.has(i, l.Target+1) {
			return true
		}
	}
	return false
}

// refines is the test of Och and Ney (2003): both words are free, or the link
// extends a straight run and leaves no link with neighbours in both its row and its column.
func (g grid) refines(l Link) bool {
	if g.free(l) == 2 {
		return true
	}
	inRow := func(i, j int) bool { return g.has(i, j-1) || g.has(i, j+1) }
	inColumn := func(i, j int) bool { return g.has(i-1, j) || g.has(i+1, j) }
	i, j := l.Source, l.Target
	if inRow(i, j) == inColumn(i, j) {
		return false
	}
	for _, d := range []int{-1, 1} {
		if g.has(i, j+d) && inColumn(i, j+d) || g.has(i+d, j) && inRow(i+d, j) {
			return false
		}
	}
	return true
}
