package packcheck

import "slices"

// A trie holds runs of phones, so that a search compares their common starts
// once and gives up whole branches. Comparing every pair would take quadratic time.
type trie struct {
	phone    int // the last one on the way here
	ends     []int
	branches []*trie
}

// add stores a run under a number.
func (t *trie) add(run []int, number int) {
	for _, phone := range run {
		at := slices.IndexFunc(t.branches, func(b *trie) bool { return b.phone == phone })
		if at < 0 {
			at, t.branches = len(t.branches), append(t.branches, &trie{phone: phone})
		}
		t = t.branches[at]
	}
	t.ends = append(t.ends, number)
}

// near returns, in order, the numbers of the runs whose edit distance from run is
// below limit. A phone more or less costs 1, and a swap what swaps says.
func (t *trie) near(run []int, swaps [][]float64, limit float64) (found []int) {
	// A row has the distances from the way to a node to each start of run. No way that
	// is searched is longer than run by more than limit.
	width := len(run) + 1
	rows := make([]float64, width*(width+int(limit)+1))
	for j := range width {
		rows[j] = float64(j)
	}
	var search func(node *trie, rows []float64)
	search = func(node *trie, rows []float64) {
		row, next := rows[:width], rows[width:2*width]
		if row[len(run)] < limit {
			found = append(found, node.ends...)
		}
		for _, branch := range node.branches {
			next[0] = row[0] + 1
			for j, phone := range run {
				next[j+1] = min(row[j]+swaps[phone][branch.phone], row[j+1]+1, next[j]+1)
			}
			if slices.Min(next) < limit {
				search(branch, rows[width:])
			}
		}
	}
	search(t, rows)
	slices.Sort(found)
	return found
}
