package packcheck

import (
	"math"
	"slices"
	"strings"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/packbuild"
)

// tooAlike is the distance below which two wordings are reported. A phone more
// or less counts 1, and so does a swap of two phones that are as far apart as
// the median pair; a swap of closer ones, as in "fifteen" and "sixteen", counts less.
const tooAlike = 1.5

func (c *checker) alikePhrases() error {
	language, err := c.built.Language(c.src.Wearer)
	if err != nil {
		return err
	}
	vocabulary, wordings, err := packbuild.WearerWordings(c.src, language)
	if err != nil {
		return err
	}
	sounds := make([][]int, len(wordings))
	for i, w := range wordings {
		for _, word := range w.Words {
			for _, phone := range vocabulary.Words[word].Pronunciations[0] {
				sounds[i] = append(sounds[i], language.Acoustic.PhoneIndex(phone))
			}
		}
	}
	earlier, swaps, reported := new(trie), swapCosts(language.Acoustic), map[[2]int]bool{}
	for i, w := range wordings {
		for _, j := range earlier.near(sounds[i], swaps, tooAlike) {
			other := wordings[j]
			if pair := [2]int{w.Entry, other.Entry}; w.Entry != other.Entry && !reported[pair] {
				reported[pair] = true
				first := c.src.Entries[other.Entry]
				c.find(c.src.Entries[w.Entry].Place, Alike, `"%s" may be taken for "%s" (%s, %s); reword one`,
					strings.Join(w.Words, " "), strings.Join(other.Words, " "), first.ID, first.Place)
			}
		}
		earlier.add(sounds[i], i)
	}
	return nil
}

// swapCosts measures how far apart the model hears each two phones: the
// distance between the means of their states, in standard deviations, over that of the median pair.
func swapCosts(m *acoustic.Model) [][]float64 {
	moments := make([][]moment, len(m.Phones))
	for p, phone := range m.Phones {
		for _, senone := range phone.Senones {
			moments[p] = append(moments[p], momentsOf(m, m.Senones[senone])...)
		}
	}
	costs := make([][]float64, len(m.Phones))
	var all []float64
	for p := range costs {
		for q := range m.Phones {
			sum := 0.0
			for d, a := range moments[p] {
				b := moments[q][d]
				sum += (a.mean - b.mean) * (a.mean - b.mean) / (a.variance + b.variance)
			}
			costs[p] = append(costs[p], math.Sqrt(sum))
		}
		all = append(all, costs[p]...)
	}
	slices.Sort(all)
	median := max(all[len(all)/2], math.SmallestNonzeroFloat64)
	for _, row := range costs {
		for q := range row {
			row[q] /= median
		}
	}
	return costs
}

type moment struct{ mean, variance float64 }

// momentsOf collapses a mixture to a mean and a variance in each dimension.
func momentsOf(m *acoustic.Model, s acoustic.Senone) (out []moment) {
	for stream, gaussians := range m.Codebooks[s.Codebook] {
		for d := range acoustic.Dims {
			var mean, square float64
			for k, g := range gaussians {
				weight, at := float64(s.Weights[stream][k]), float64(g.Mean[d])
				mean += weight * at
				square += weight * (at*at + float64(g.Var[d]))
			}
			out = append(out, moment{mean, max(square-mean*mean, acoustic.MinVariance)})
		}
	}
	return out
}
