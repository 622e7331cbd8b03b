package align

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func parsePairs(lines ...string) []Pair {
	var pairs []Pair
	for _, line := range lines {
		src, tgt, _ := strings.Cut(line, "|")
		pairs = append(pairs, Pair{strings.Fields(src), strings.Fields(tgt)})
	}
	return pairs
}

func parseLinks(line string) []Link {
	long := make([]string, 100)
	gold, _ := ParseGold(line, Pair{long, long})
	return gold.Sure
}

// invented returns pairs of two invented languages with no spelling in common.
// The second swaps some neighbours, and has a particle that translates nothing.
func invented(n, vocabulary int) Labelled {
	r := rand.New(rand.NewPCG(1, 2))
	var l Labelled
	for range n {
		var pair Pair
		var gold Gold
		var order []int
		words := r.Perm(vocabulary)[:3+r.IntN(6)]
		for i, word := range words {
			pair.Source, order = append(pair.Source, string(rune('ა'+word%30))+string(rune('ა'+word/30))), append(order, i)
			if i > 0 && r.IntN(2) == 0 {
				order[i-1], order[i] = order[i], order[i-1]
			}
		}
		for _, i := range order {
			if r.IntN(8) == 0 {
				pair.Target = append(pair.Target, "o")
			}
			gold.Sure = append(gold.Sure, Link{i, len(pair.Target)})
			pair.Target = append(pair.Target, fmt.Sprint(words[i]))
		}
		l.Pairs, l.Gold = append(l.Pairs, pair), append(l.Gold, gold)
	}
	return l
}

func errorRate(links [][]Link, gold []Gold) float64 {
	var s Score
	for pair := range gold {
		s.Add(links[pair], gold[pair])
	}
	return s.AER()
}

func mustAlign(t *testing.T, pairs []Pair, options Options) [][]Link {
	t.Helper()
	links, err := Align(t.Context(), pairs, options, Posterior)
	if err != nil {
		t.Fatal(err)
	}
	return links
}

func TestEveryModelLearnsAnInventedLanguage(t *testing.T) {
	l := invented(400, 100)
	for model, name := range ModelNames {
		if aer := errorRate(mustAlign(t, l.Pairs, Options{Model: Model(model)}), l.Gold); aer > 3 {
			t.Errorf("model %s: AER %.1f", name, aer)
		}
	}
}

func TestWordsSeenOnce(t *testing.T) {
	for _, c := range []struct {
		name  string
		pairs []string
	}{
		{"cognates", []string{"parlement européen | european parliament"}},
		{"stems", append([]string{"domov kočkami | cats houses"}, slices.Repeat([]string{"kočka | cat", "domek | house", "a | b", "c | d", "e | f"}, 8)...)},
	} {
		if got := Pharaoh(mustAlign(t, parsePairs(c.pairs...), Options{Model: Model1})[0]); got != "0-1 1-0" {
			t.Errorf("%s: got %q, want the crossing links", c.name, got)
		}
	}
}

func TestSameBytesOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	l := invented(80, 100)
	var results []any
	for _, cores := range []int{1, 7} {
		runtime.GOMAXPROCS(cores)
		a, err := Train(t.Context(), l.Pairs, Options{Model: Model4, Known: AnswersFrom(3, len(l.Pairs[3].Source), l.Gold[3].Sure)})
		if err != nil {
			t.Fatal(err)
		}
		boosted, err := Boost(t.Context(), l.Pairs[:20], l.Where(func(k int) bool { return k >= 50 }), l.Where(func(k int) bool { return k/10 == 2 }))
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, []any{a.posterior, boosted})
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("the results differ")
	}
}

// withIdiom makes every fifth pair one whose words occur nowhere else and cross, which text alone cannot show.
func withIdiom(l Labelled) Labelled {
	for pair := 0; pair < len(l.Pairs); pair += 5 {
		l.Pairs[pair], l.Gold[pair] = parsePairs("p q | v w")[0], Gold{Sure: parseLinks("0-1 1-0")}
	}
	return l
}

func TestAnswersTeachOtherPairs(t *testing.T) {
	l := withIdiom(invented(100, 30))
	var known []Answer
	for pair := 50; pair < len(l.Pairs); pair += 5 {
		known = append(known, Answer{pair, 0, []int{1}})
	}
	for model, name := range ModelNames {
		before := Pharaoh(mustAlign(t, l.Pairs, Options{Model: Model(model)})[0])
		after := Pharaoh(mustAlign(t, l.Pairs, Options{Model: Model(model), Known: known})[0])
		if want := "0-1 1-0"; before == want || after != want {
			t.Errorf("model %s: an unanswered pair went from %q to %q", name, before, after)
		}
	}
}

func TestAwkwardPairs(t *testing.T) {
	many := strings.Repeat("x ", 60)
	pairs := parsePairs("|", "a |", "| b", "a | b", "a | "+many, many+"| a", many+"|"+many, "a b | "+many, "a b c | d e f")
	all := make([]int, 60)
	for j := range all {
		all[j] = j
	}
	known := append(AnswersFrom(8, 3, nil), Answer{1, 0, nil}, Answer{7, 1, all})
	for model, name := range ModelNames {
		a, err := Train(t.Context(), pairs, Options{Model(model), known})
		if err != nil {
			t.Fatal(err)
		}
		for how := range SymmetrisationNames {
			links := a.AllLinks(Symmetrisation(how))
			if len(links) != len(pairs) || len(links[0])+len(links[1])+len(links[2])+len(links[8]) > 0 || len(links[7]) < len(all) {
				t.Errorf("model %s, %s: %v", name, SymmetrisationNames[how], links)
			}
		}
		// A NaN anywhere would have spread to this pair.
		if f, b := a.Posterior(3, Link{0, 0}); f < 0.3 || b < 0.3 {
			t.Errorf("model %s: the only link of a pair has posteriors %g and %g", name, f, b)
		}
		if links := mustAlign(t, nil, Options{Model: Model(model)}); len(links) != 0 {
			t.Errorf("model %s: no pairs gave %v", name, links)
		}
	}
}

func TestLimits(t *testing.T) {
	longest := make([]string, MaxWords)
	for want, pairs := range map[int][]Pair{
		1:                                {{}, {Source: make([]string, MaxWords+1)}},
		maxCells / (MaxWords * MaxWords): slices.Repeat([]Pair{{longest, longest}}, 2000),
	} {
		_, err := Train(t.Context(), pairs, Options{})
		if fault := new(PairError); !errors.As(err, &fault) || fault.Pair != want {
			t.Errorf("got %v, want an error about pair %d", err, want)
		}
	}
}

func TestCancelledTrainingStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Train(ctx, invented(10, 20).Pairs, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSymmetrise(t *testing.T) {
	// 1-2 lies beside the intersection, 2-3 diagonally beside that, 5-0 has one free word and 4-5 has two.
	fwd, bwd := parseLinks("0-0 1-1 1-2 4-5"), parseLinks("0-0 1-1 2-3 5-0")
	for how, want := range map[Symmetrisation]string{
		Intersection:     "0-0 1-1",
		Union:            "0-0 1-1 1-2 2-3 4-5 5-0",
		GrowDiag:         "0-0 1-1 1-2 2-3",
		GrowDiagFinal:    "0-0 1-1 1-2 2-3 4-5 5-0",
		GrowDiagFinalAnd: "0-0 1-1 1-2 2-3 4-5",
		Refined:          "0-0 1-1 1-2 2-3 4-5",
		Forward:          "0-0 1-1 1-2 4-5",
		Backward:         "0-0 1-1 2-3 5-0",
	} {
		g := newGrid(6, 6)
		if g.symmetrise(fwd, bwd, how); Pharaoh(g.links()) != want {
			t.Errorf("%s: got %s, want %s", SymmetrisationNames[how], Pharaoh(g.links()), want)
		}
	}
	g := newGrid(2, 2)
	if g.symmetrise(parseLinks("0-0 0-1"), parseLinks("0-0 1-0"), Refined); Pharaoh(g.links()) != "0-0 0-1" {
		t.Errorf("refined made a corner: %s", Pharaoh(g.links()))
	}
}

func TestLikeness(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want uint8
	}{
		{"kosovo", "Kosovo", 10}, {"référendum", "referendum", 10}, {"50", "50", 10}, {"12", "21", 0},
		{"parlement", "parliament", 8}, // parlment: 2×8/19
		{"ironické", "ironically", 6},  // ironic: 2×6/18
		{"the", "te", 0}, {"house", "maison", 0}, {"", "", 0},
		{"abcd", "¡¢£¤", 0}, // the same letters modulo 64
	} {
		a, b := spell(c.a), spell(c.b)
		if got := likeness(&a, &b); got != c.want {
			t.Errorf("%s, %s: got %d, want %d", c.a, c.b, got, c.want)
		}
	}
}

func TestScore(t *testing.T) {
	gold, err := ParseGold("0-0 1-1 2-2 0-0 2?3 3p3", parsePairs("a b c d | a b c d")[0])
	if err != nil {
		t.Fatal(err)
	}
	var s Score
	s.Add(parseLinks("0-0 2-3 3-3 1-2 3-0"), gold)
	wantClose(t, "AER, precision, recall", []float64{s.AER(), s.Precision(), s.Recall()}, []float64{100 * (1 - (1+3)/8.0), 60, 100.0 / 3}, 1e-9)
}

func FuzzParseGold(f *testing.F) {
	for _, seed := range []string{"0-0 1?1", "-", "1-", "0--1", "p", "99999999999-0", "7"} {
		f.Add(seed)
	}
	pair := parsePairs("a b | c d e")[0]
	f.Fuzz(func(t *testing.T, line string) {
		gold, err := ParseGold(line, pair)
		if err != nil {
			return
		}
		if again, err := ParseGold(Pharaoh(gold.Sure), pair); err != nil || !slices.Equal(again.Sure, gold.Sure) {
			t.Errorf("%q came back as %v, %v", line, again, err)
		}
	})
}
