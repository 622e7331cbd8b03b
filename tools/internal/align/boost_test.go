package align

import "testing"

func TestErrorAndWeightsFollowTheFormulas(t *testing.T) {
	links := [][]Link{parseLinks("0-0 1-1 2-2 3-0"), parseLinks("0-0"), nil}
	reference := [][]Link{parseLinks("0-0 1-1 2-2 3-3 4-4 5-5"), parseLinks("0-0"), parseLinks("0-0")}
	weights := []float64{1, 2, 1}
	// The pairs' errors are 1 - 6/10, 0 and 1.
	wantClose(t, "error", []float64{weightedError(links, reference, weights)}, []float64{(0.4 + 1) / 4}, 1e-12)
	// With β = 0.2 the factors are (1 + 3β)/4, β and, for a pair with no wrong link, β.
	reweigh(weights, links, reference, 0.2)
	wantClose(t, "weights", weights, []float64{0.4 * 3, 0.4 * 3, 0.2 * 3}, 1e-12)
}

func TestVotes(t *testing.T) {
	c, _ := newCorpus(parsePairs("a b | x y", "a | x"))
	b := newBallots(2)
	b.cast(c, [][]Link{parseLinks("0-0 1-1"), parseLinks("0-0")}, 2)
	b.cast(c, [][]Link{parseLinks("0-1 1-1"), parseLinks("0-0")}, 1)
	// In the second round, a-y and b-y have the associations 2/(2+2) and 2/(1+2).
	votes := []float64{b.links[0][Link{0, 0}].votes, b.links[0][Link{0, 1}].votes, b.links[0][Link{1, 1}].votes}
	wantClose(t, "votes", votes, []float64{2, 0.5, 2 + 2.0/3}, 1e-12)
	for quorum, want := range map[float64]string{0: "0-0 1-1", 0.7: "1-1"} {
		if got := Pharaoh(b.elect(0, quorum, 0)); got != want {
			t.Errorf("quorum %g: got %s, want %s", quorum, got, want)
		}
	}
}

func TestSupervisedModelIsCountedFromTheLabels(t *testing.T) {
	c, _ := newCorpus(parsePairs("a b | x y z", "a b | x y z"))
	e, err := supervise(t.Context(), c, newVocabulary(c), [][]Link{parseLinks("0-1 0-2"), parseLinks("1-0")}, []float64{3, 0})
	if err != nil {
		t.Fatal(err)
	}
	var links []float64
	for _, entry := range e.lexicon.entry[:6] {
		links = append(links, float64(e.lexicon.entries[entry].links[0]))
	}
	wantClose(t, "links", links, []float64{0, 3, 3, 0, 0, 0}, 1e-6)
	// Three times over, one word brings a word from nothing and one does not; the prior is 1 in 5.
	wantClose(t, "p1", []float64{e.models[forward].(*fertile).spurious}, []float64{(3 + 1) / (6 + 5.0)}, 1e-9)
}

func TestLabelsHelp(t *testing.T) {
	l := withIdiom(invented(150, 50))
	result, err := Boost(t.Context(), l.Pairs[:50], l.Where(func(k int) bool { return k >= 75 }), l.Where(func(k int) bool { return k/25 == 2 }))
	if err != nil {
		t.Fatal(err)
	}
	without := errorRate(result.Links[Unsupervised], l.Gold[:50])
	for _, method := range []Method{Supervised, Interpolated, Method1, Method2, Combined} {
		if aer := errorRate(result.Links[method], l.Gold[:50]); aer > 0.5*without {
			t.Errorf("%s: AER %.1f, and %.1f without labels", MethodNames[method], aer, without)
		}
	}
}
