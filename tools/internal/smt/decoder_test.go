package smt

import (
	"math"
	"slices"
	"strings"
	"testing"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/metric"
)

func bleu(t *testing.T, s *System, pairs []align.Pair, search Search) float64 {
	sources, references := Sides(pairs)
	found, err := s.Translate(t.Context(), sources, search)
	if err != nil {
		t.Fatal(err)
	}
	var sum metric.BLEUStats
	for i, best := range found {
		sum.Add(metric.BLEU(best.Words, references[i]))
	}
	return sum.Score()
}

func TestNewSentencesAreReordered(t *testing.T) {
	s, test := train(t, toyPairs(400, 1), Options{}), toyPairs(100, 2)
	if free, inOrder := bleu(t, s, test, Search{}), bleu(t, s, test, Search{Monotone: true}); free < 90 || inOrder >= free {
		t.Errorf("BLEU is %.1f with reordering and %.1f without", free, inOrder)
	}
}

// exhaustive returns the best score of any order of any options.
func exhaustive(d *Decoder, path []int32, covered uint) float32 {
	if covered == 1<<len(d.ids)-1 {
		return d.describe(path).Score
	}
	best := float32(math.Inf(-1))
	for i, o := range d.options {
		if i > 0 && covered&(1<<o.end-1<<o.start) == 0 {
			d.hypotheses = append(d.hypotheses, hypothesis{option: int32(i)})
			longer := append([]int32{int32(len(d.hypotheses) - 1)}, path...)
			best = max(best, exhaustive(d, longer, covered|(1<<o.end-1<<o.start)))
		}
	}
	return best
}

func TestSearchFindsTheBestDerivation(t *testing.T) {
	d := train(t, toyPairs(60, 1), Options{Bias: RawBias}).NewDecoder(Search{})
	for _, pair := range toyPairs(25, 2) {
		best := d.Translate(pair.Source[:min(len(pair.Source), 4)])[0]
		if searched := d.hypotheses[d.kept[len(d.kept)-1]].score; math.Abs(float64(searched-best.Score)) > 1e-3 {
			t.Errorf("%q: the search scored %g, and the features sum to %g", pair.Source, searched, best.Score)
		}
		if want := exhaustive(d, nil, 0); best.Score < want-1e-3 {
			t.Errorf("%q: found %g, and the best is %g", pair.Source, best.Score, want)
		}
	}
}

func TestDerivationsCoverEachWordOnce(t *testing.T) {
	d := train(t, toyPairs(100, 1), Options{}).NewDecoder(Search{NBest: 10})
	sources, _ := Sides(toyPairs(30, 2))
	for _, sentence := range append(sources, slices.Concat(sources...)) {
		found := d.Translate(sentence)
		seen := map[string]bool{}
		for i, translation := range found {
			if seen[translation.String()] || i > 0 && translation.Score > found[i-1].Score {
				t.Fatalf("%q: translation %d is repeated or out of order", sentence, i)
			}
			seen[translation.String()] = true
			uses := make([]int, len(sentence))
			for _, p := range translation.Phrases {
				for k := p.Start; k < p.End; k++ {
					uses[k]++
				}
			}
			if slices.Min(uses) != 1 || slices.Max(uses) != 1 {
				t.Fatalf("%q: %s", sentence, translation.Trace())
			}
		}
		if len(found) < 2 && len(sentence) < 10 {
			t.Errorf("%q has only one translation", sentence)
		}
	}
}

func TestOutput(t *testing.T) {
	d := linked(t, Options{}, [3]string{"a b", "y x", "0-1 1-0"}).NewDecoder(Search{})
	for _, c := range []struct{ source, text, trace string }{
		{"", "", ""},
		{"a b", "y x", "y x |0-1|"},
		{"tom 12:30 a", "[tom] 12:30 x", "tom |0-0| 12:30 |1-1| x |2-2|"},
	} {
		if got := d.Translate(strings.Fields(c.source))[0]; got.String() != c.text || got.Trace() != c.trace {
			t.Errorf("%q gives %q and %q", c.source, got, got.Trace())
		}
	}
}

func TestWeightsChooseBetweenTables(t *testing.T) {
	pair := func(source, target string) []align.Pair {
		return []align.Pair{{Source: []string{source}, Target: []string{target}}}
	}
	s := train(t, pair("a", "x"), Options{Auxiliary: [][]align.Pair{slices.Concat(pair("a", "y"), pair("b", "z"))},
		Links: [][]align.Link{{{}}, {{}}, {{}}}})
	translate := func(s *System) string {
		return s.NewDecoder(Search{Monotone: true}).Translate([]string{"a", "b"})[0].String()
	}
	got := []string{translate(s), translate(s.MainTable())}
	s.Weights[featureTables+featurePhrases] = -10
	if got, want := append(got, translate(s)), []string{"x z", "x [b]", "y z"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
