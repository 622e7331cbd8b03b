package asrbuild

import (
	"cmp"
	"math"
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/tools/internal/acoustic"
)

const (
	mostCells   = 128
	clusterings = 8
	// A Gaussian's merit in a region is its overlap plus usageWeight times its log usage. It is
	// measured from the best of its own codebook, moved by rivalry towards the best of all.
	usageWeight = 0.3
	rivalry     = 0.15
	// shortestList lets the best Gaussians that are carried between frames find their way again.
	shortestList = 2
)

// cellCount keeps the table of short lists, which has a row for each cell and codebook, small.
func cellCount(books []codebook) int {
	return min(max(mostCells*asrfile.MaxPhones/len(books), 8), mostCells)
}

// quantise divides a stream into regions by k-means over the Gaussians' means.
// A region's variance is that of its members together.
func quantise(members []member, count int, s *scale) (regions []acoustic.Gaussian, masses []float64) {
	regions, masses = make([]acoustic.Gaussian, count), make([]float64, count)
	total, passed, next := 0.0, 0.0, 0
	for i := range members {
		total += members[i].usage
	}
	for i := range members {
		for passed += members[i].usage; next < count && passed >= (float64(next)+0.5)*total/float64(count); next++ {
			regions[next] = members[i].Gaussian
		}
	}
	var precision [acoustic.Dims]float32
	for d, v := range s.typical {
		precision[d] = float32(1 / v)
	}
	type sums struct {
		mass           float64
		first, squares [acoustic.Dims]float64
	}
	for range clusterings {
		all := make([]sums, count)
		for i := range members {
			m := &members[i]
			sum := &all[nearestRegion(regions, &m.Mean, &precision)]
			sum.mass += m.usage
			for d, x := range m.Mean {
				sum.first[d] += m.usage * float64(x)
				sum.squares[d] += m.usage * (float64(x*x) + float64(m.Var[d]))
			}
		}
		for r, sum := range all {
			masses[r] = sum.mass
			for d := 0; d < acoustic.Dims && sum.mass > 0; d++ {
				mean := sum.first[d] / sum.mass
				regions[r].Mean[d], regions[r].Var[d] = float32(mean), float32(max(sum.squares[d]/sum.mass-mean*mean, 0))
			}
		}
	}
	return regions, masses
}

func nearestRegion(regions []acoustic.Gaussian, x, precision *[acoustic.Dims]float32) (nearest int) {
	least := float32(math.MaxFloat32)
	for r := range regions {
		var distance float32
		for d := range x {
			gap := x[d] - regions[r].Mean[d]
			distance += gap * gap * precision[d]
		}
		if distance < least {
			nearest, least = r, distance
		}
	}
	return nearest
}

// overlap is the log of a Gaussian's mean density over a region, but for a constant.
func overlap(g, region *acoustic.Gaussian) float64 {
	distance, volume := 0.0, 1.0
	for d := range g.Mean {
		gap, variance := float64(g.Mean[d]-region.Mean[d]), float64(g.Var[d]+region.Var[d])
		distance, volume = distance+gap*gap/variance, volume*variance
	}
	return -(distance + math.Log(volume)) / 2
}

// shortLists returns, for each region and then each codebook, the Gaussians to
// score. The lists have the given mean length, and a codebook
// gets a longer one in the regions where it is a serious candidate.
func shortLists(members []member, regions []acoustic.Gaussian, books int, length float64) [][]uint8 {
	type candidate struct {
		merit  float64
		number uint8
	}
	candidates := make([][]candidate, len(regions)*books)
	var merits []float64
	for r := range regions {
		row, best := candidates[r*books:][:books], math.Inf(-1)
		for i := range members {
			m := &members[i]
			merit := overlap(&m.Gaussian, &regions[r]) + usageWeight*math.Log(m.usage)
			row[m.book], best = append(row[m.book], candidate{merit, uint8(m.number)}), max(best, merit)
		}
		for _, list := range row {
			slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(b.merit, a.merit) })
			reference := rivalry*best + (1-rivalry)*list[0].merit
			for i := range list {
				list[i].merit -= reference
				merits = append(merits, list[i].merit)
			}
		}
	}
	slices.Sort(merits)
	least := merits[max(len(merits)-int(length*float64(len(candidates))), 0)]
	lists := make([][]uint8, len(candidates))
	for i, list := range candidates {
		for rank, c := range list {
			if rank < shortestList || c.merit >= least {
				lists[i] = append(lists[i], c.number)
			}
		}
	}
	return lists
}
