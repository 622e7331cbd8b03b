package elicit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/testenv"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/linkfile"
)

// tinyCorpus has many plain pairs, a pair with an empty side, and a last pair of unknown words.
func tinyCorpus() []align.Pair {
	var pairs []align.Pair
	for _, line := range append(slices.Repeat([]string{"a b|w x", "b c|x y", "c a|y w", "d|z"}, 10), "a|", "e f g h|s t u") {
		source, target, _ := strings.Cut(line, "|")
		pairs = append(pairs, align.Pair{Source: strings.Fields(source), Target: strings.Fields(target)})
	}
	return pairs
}

func mustSelect(t *testing.T, n int, options Options) []Question {
	t.Helper()
	questions, err := Select(t.Context(), tinyCorpus(), n, options)
	if err != nil {
		t.Fatal(err)
	}
	return questions
}

func TestEveryOpenWordIsAskedOnce(t *testing.T) {
	const words = 10*7 + 4
	for strategy, name := range StrategyNames {
		options := Options{Strategy: Strategy(strategy)}
		asked := map[[2]int]bool{}
		for range 4 {
			for _, q := range mustSelect(t, 20, options) {
				if asked[[2]int{q.Pair, q.Source}] {
					t.Fatalf("%s asked %v again", name, q)
				}
				asked[[2]int{q.Pair, q.Source}] = true
				options.Align.Known = append(options.Align.Known, align.Answer{Pair: q.Pair, Source: q.Source, Targets: []int{q.Target}[:q.Pair%2]})
			}
		}
		if len(asked) != words {
			t.Errorf("%s asked about %d words of %d", name, len(asked), words)
		}
	}
}

func TestDoubtAndDecay(t *testing.T) {
	last := len(tinyCorpus()) - 1
	for _, c := range []struct {
		options Options
		want    int
	}{
		{Options{}, 4},
		{Options{Strategy: Margin}, 4},
		{Options{Decay: 0.99999}, 1},
		{Options{Skip: func(pair int) bool { return pair == last }}, 0},
	} {
		questions := mustSelect(t, 4, c.options)
		if got := slices.DeleteFunc(questions, func(q Question) bool { return q.Pair != last }); len(got) != c.want {
			t.Errorf("%+v: %d questions about the unknown words, want %d", c.options, len(got), c.want)
		}
	}
}

func TestScores(t *testing.T) {
	pairs := []align.Pair{{Source: []string{"a"}, Target: []string{"x", "y"}}}
	split := &word{cells: []cell{{0.9, 0.6, true, 2}, {0.2, 0.3, false, 1}}}
	agreed := &word{cells: []cell{{1, 1, true, 2}, {}}}
	for name, c := range map[string]struct{ got, want float64 }{
		"confidence":         {confidence(split), 1 - 0.72*(2*0.8*0.7/1.5)},
		"confidence, agreed": {confidence(agreed), 0},
		"margin":             {margin(split), 1 - (0.72 - 0.24)},
		"committee":          {committee(pairs)(split), 1 + 2.0/4},
		"committee, agreed":  {committee(pairs)(agreed), 2.0 / 4},
	} {
		if math.Abs(c.got-c.want) > 1e-12 {
			t.Errorf("%s: got %g, want %g", name, c.got, c.want)
		}
	}
}

func TestDefaultBeatsRandomOnLinksMadeByPeople(t *testing.T) {
	gold, err := linkfile.Format{Tokenized: true}.ReadLabelled(testenv.Shared(t, "data", "text", "gold-ces-eng", "dev.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	curves, err := Simulation{Labelled: gold, Share: 0.2, Batches: 2}.Compare(t.Context(), Options{}, []Strategy{Confidence, Random})
	if err != nil {
		t.Fatal(err)
	}
	start, chosen, random := curves[0].Points[0], curves[0].Points[2], curves[1].Points[2]
	if chosen.AER > 0.72*start.AER || chosen.AER >= random.AER || chosen.Unanswered >= chosen.Before {
		t.Errorf("got\n%s", curves.Table())
	}
}
