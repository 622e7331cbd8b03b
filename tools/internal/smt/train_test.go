package smt

import (
	"bytes"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/toy"
)

var generic = Languages{lang.Generic("qaa"), lang.Generic(toy.Target)}

func toyPairs(n int, seed uint64) []align.Pair {
	return generic.Tokenize(toy.Corpus("qaa", n, seed).Pairs)
}

func train(t testing.TB, pairs []align.Pair, opt Options) *System {
	t.Helper()
	s, err := Train(t.Context(), generic, pairs, opt)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// linked trains on rows of source, target and Pharaoh links.
func linked(t testing.TB, opt Options, rows ...[3]string) *System {
	var pairs []align.Pair
	for _, row := range rows {
		pair := align.Pair{Source: strings.Fields(row[0]), Target: strings.Fields(row[1])}
		gold, err := align.ParseGold(row[2], pair)
		if err != nil {
			t.Fatal(err)
		}
		pairs, opt.Links = append(pairs, pair), append(opt.Links, gold.Sure)
	}
	return train(t, pairs, opt)
}

func tableRows(s *System) (rows []string) {
	for entries := range s.Phrases() {
		for _, e := range entries {
			rows = append(rows, strings.Join(e.Source, " ")+"="+strings.Join(e.Target, " "))
		}
	}
	slices.Sort(rows)
	return rows
}

func TestExtraction(t *testing.T) {
	for _, c := range []struct {
		name string
		row  [3]string
		want string
	}{
		{"a swap", [3]string{"a b c", "x z y", "0-0 1-2 2-1"}, "a b c=x z y|a=x|b c=z y|b=y|c=z"},
		{"unlinked words join either neighbour", [3]string{"a u b", "x v y", "0-0 2-2"},
			"a u b=x v y|a u=x|a u=x v|a=x|a=x v|b=v y|b=y|u b=v y|u b=y"},
		{"words that are no phrase alone get their links", [3]string{"a b", "x", "0-0 1-0"}, "a b=x|a=x|b=x"},
	} {
		if got := strings.Join(tableRows(linked(t, Options{}, c.row)), "|"); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestScores(t *testing.T) {
	s := linked(t, Options{}, [3]string{"a", "x", "0-0"}, [3]string{"a", "x", "0-0"}, [3]string{"a", "y", "0-0"}, [3]string{"b", "x", "0-0"})
	// Two of the three pairs occur once and one twice; with one added to each, the discount is 3/7.
	// The source has 2 translations, and the target has 2 of the 3 pairs.
	const smoothed = 2 - 3.0/7 + 3.0/7*2*2/3
	got := s.Lookup([]string{"a"})[0]
	for _, c := range [][2]float64{{float64(got.Count), 2}, {got.Forward, smoothed / 3}, {got.Backward, smoothed / 3},
		{got.LexicalForward, 2.0 / 3}, {got.LexicalBackward, 2.0 / 3}} {
		if math.Abs(c[0]/c[1]-1) > logUnit {
			t.Errorf("in %+v, got %g, want %g", got, c[0], c[1])
		}
	}
}

func TestOrientations(t *testing.T) {
	s := linked(t, Options{}, [3]string{"a b c", "x z y", "0-0 1-2 2-1"})
	for word, want := range map[string][2]int{"a": {monotone, discontinuous}, "c": {discontinuous, swapped}, "b": {swapped, discontinuous}} {
		for side, probs := range s.tables[0].lookup([]int32{s.sourceWords.Find(word)})[0].order {
			if got := slices.Index(probs[:], slices.Max(probs[:])); got != want[side] {
				t.Errorf("side %d of %s prefers orientation %d, want %d", side, word, got, want[side])
			}
		}
	}
}

func TestAnswersAboutWholeWordsReachTheirPieces(t *testing.T) {
	pair := align.Pair{Source: strings.Fields("w+ kitab +i jadid"), Target: strings.Fields("and my book is new")}
	known := []align.Answer{{Source: 0, Targets: []int{0, 1, 2}}, {Source: 1, Targets: []int{4}}}
	links, err := alignTokens(t.Context(), []align.Pair{pair}, align.Options{Known: known})
	if err != nil {
		t.Fatal(err)
	}
	got := map[int]bool{}
	for _, l := range links[0] {
		if got[l.Target] = true; (l.Source == 3) != (l.Target == 4) {
			t.Errorf("the link %v contradicts the answers", l)
		}
	}
	if len(got) != 4 || got[3] {
		t.Errorf("the links are %v; want all targets but 3", links[0])
	}
	if _, err := alignTokens(t.Context(), []align.Pair{pair}, align.Options{Known: []align.Answer{{Source: 2}}}); err == nil {
		t.Error("an answer about the third of two words was accepted")
	}
}

func TestTuningMendsBadWeightsAlikeOnAnyNumberOfCores(t *testing.T) {
	var files [][]byte
	for _, cores := range []int{1, 3} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		s := train(t, toyPairs(150, 1), Options{Bias: WeightedBias, Auxiliary: [][]align.Pair{toyPairs(30, 3)}})
		s.Weights[featureDistortion] = 2
		dev := toyPairs(25, 2)
		before := bleu(t, s, dev, Search{})
		if after, err := s.Tune(t.Context(), dev); err != nil || before > 60 || after < 85 {
			t.Fatalf("BLEU went from %.1f to %.1f, with error %v", before, after, err)
		}
		data, err := s.marshal()
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, data)
	}
	if !bytes.Equal(files[0], files[1]) {
		t.Error("the system depends on the number of cores")
	}
}

// On these pairs the dev BLEU of the first three rounds is 13.5, 0 and 12.4, and that of the fourth 18.2.
func TestTuningOutlastsAnOvershoot(t *testing.T) {
	s, dev := train(t, toyPairs(12, 53), Options{}), toyPairs(15, 153)
	before := bleu(t, s, dev, Search{})
	if _, err := s.Tune(t.Context(), dev); err != nil {
		t.Fatal(err)
	}
	if after := bleu(t, s, dev, Search{}); after < before+2 {
		t.Errorf("BLEU went from %.1f to %.1f", before, after)
	}
}

func TestTrainRefuses(t *testing.T) {
	if _, err := Train(t.Context(), generic, []align.Pair{{Source: []string{"a"}}}, Options{}); !errors.Is(err, ErrNoPhrases) {
		t.Errorf("a corpus without targets gives %v", err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := Train(stopped, generic, toyPairs(10, 1), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("an interruption gives %v", err)
	}
}
