package lexicon

import "slices"

// cover adds at most n of the guesses to chosen, so that whichever guess is
// right, something near it is there. The n likeliest would do worse, as they
// tend to differ in one place and share a mistake in another. Each added guess
// is one more branch for a recognizer to search, so it must be expected to
// save at least minSaving edits.
func cover(chosen [][]string, guesses []guess, n int, minSaving float64) [][]string {
	chosen = slices.Clip(chosen)
	if len(chosen) == 0 {
		chosen, n = append(chosen, guesses[0].phones), n-1
	}
	nearest, between := make([]float64, len(guesses)), make([][]float64, len(guesses))
	for i, g := range guesses {
		nearest[i] = edits(g.phones, chosen[0])
		for _, phones := range chosen[1:] {
			nearest[i] = min(nearest[i], edits(g.phones, phones))
		}
		for j, other := range guesses[:i+1] {
			d := edits(g.phones, other.phones)
			if between[i] = append(between[i], d); j < i {
				between[j] = append(between[j], d)
			}
		}
	}
	for range n {
		best, most := -1, minSaving
		for i := range guesses {
			saving := 0.0
			for j, g := range guesses {
				saving += g.share * max(nearest[j]-between[i][j], 0)
			}
			if saving > most {
				best, most = i, saving
			}
		}
		if best < 0 {
			break
		}
		chosen = append(chosen, guesses[best].phones)
		for j := range nearest {
			nearest[j] = min(nearest[j], between[best][j])
		}
	}
	return chosen
}

// edits is the distance between two pronunciations of one word. Phones that
// stand for the same letter sound alike, so a substitution counts for less.
func edits(a, b []string) float64 {
	const substitution = 0.6
	var space [32]float64
	row := space[:0]
	for j := range len(b) + 1 {
		row = append(row, float64(j))
	}
	for i := range a {
		diagonal := row[0]
		row[0]++
		for j := range b {
			if a[i] != b[j] {
				diagonal += substitution
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
