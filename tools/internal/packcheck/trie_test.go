package packcheck

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sampleSwaps makes neighbouring phones half as far apart as others.
func sampleSwaps(phones int) [][]float64 {
	swaps := make([][]float64, phones)
	for p := range swaps {
		for q := range phones {
			swaps[p] = append(swaps[p], min(1, math.Abs(float64(p-q))/2))
		}
	}
	return swaps
}

func TestNear(t *testing.T) {
	var all trie
	for i, run := range [][]int{{0, 4, 8}, {1, 5, 8}, {1, 5, 9}, {0, 4}, {0, 4, 8, 8}, {0, 4, 8, 8, 8}, {4, 9}, {}, {0, 4, 8}} {
		all.add(run, i)
	}
	// The distances are 0, 1, 1.5, 1, 1, 2, 1.5, 3 and 0.
	if got := all.near([]int{0, 4, 8}, sampleSwaps(10), 1.5); !slices.Equal(got, []int{0, 1, 3, 4, 8}) {
		t.Errorf("got %v", got)
	}
}

// A wording is four words from a vocabulary of 600, a few of which are far commoner than the rest.
func BenchmarkAlike(b *testing.B) {
	for _, wordings := range []int{1500, 15_000} {
		b.Run(fmt.Sprint(wordings), func(b *testing.B) {
			b.ReportAllocs()
			for swaps := sampleSwaps(40); b.Loop(); {
				all, words := new(trie), rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.1, 3, 599)
				for i := range wordings {
					var run []int
					for range 4 {
						word := int(words.Uint64())
						run = append(run, word%40, word*7%37, word*13%31)
					}
					all.near(run, swaps, tooAlike)
					all.add(run, i)
				}
			}
		})
	}
}
