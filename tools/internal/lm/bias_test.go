package lm

import (
	"math"
	"testing"

	"dragoman/internal/container"
	"dragoman/internal/damage"
	"dragoman/tools/internal/sections"
)

func smallBias(t testing.TB, raw bool) *Bias {
	links := Links{{"x", "a"}: 3, {"y", "b"}: 4, {"z", "c"}: 1}
	b, err := EstimateBias(t.Context(), sentences("a b", "a c", "c"), links, raw)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// The sentences project to (3, 4, 0), (3, 0, 1) and (0, 0, 1), so their cosines
// with the source "x y" are 7/(5√2), 3/(√10√2) and 0.
func TestBiasedCountsAreSumsOfCosines(t *testing.T) {
	b := smallBias(t, true)
	biased := b.NewBiased()
	biased.Towards([]string{"x", "y", "unheard"})
	first, second := 7/(5*math.Sqrt2), 3/math.Sqrt(20)
	m := b.static
	a := m.child(0, m.ids["a"])
	for n, want := range map[State]float64{a: first + second, m.child(a, m.ids["b"]): first, m.child(0, m.ids["c"]): second} {
		if got := biased.count(2 * int32(n)); math.Abs(got-want) > 1e-6 {
			t.Errorf("the count of node %d is %g, want %g", n, got, want)
		}
	}
}

func TestBiasedHistoriesSumToOne(t *testing.T) {
	for _, source := range sentences("x y", "z", "unheard", "") {
		b := smallBias(t, false)
		b.Floor, b.Scale = 0.1, 2
		biased := b.NewBiased()
		biased.Towards(source)
		for state := range b.static.levels[b.static.Order()] {
			var sum float64
			for w := range b.static.words {
				p, _ := biased.prob(state, Word(w))
				sum += p
			}
			if math.Abs(sum-1) > 1e-5 {
				t.Errorf("towards %q, state %d sums to %g", source, state, sum)
			}
		}
	}
}

func TestBiasFavoursTheTranslation(t *testing.T) {
	data, err := smallBias(t, false).Marshal()
	if err != nil {
		t.Fatal(err)
	}
	b, err := UnmarshalBias(data)
	if err != nil {
		t.Fatal(err)
	}
	target := sentences("a b")
	right, wrong := b.Fit(sentences("x y"), target).LogProb, b.Fit(sentences("z"), target).LogProb
	if static := b.Static().Fit(target[0]).LogProb; right <= static || wrong >= static {
		t.Errorf("log probability %g given its source, %g without bias, %g given another", right, static, wrong)
	}
}

// The fuzzer's bytes get valid checksums, so that they reach the checks behind them.
func FuzzUnmarshal(f *testing.F) {
	data, _ := smallBias(f, true).static.Marshal()
	file, _ := modelFormat.Parse(data)
	var meta modelMeta
	r := sections.NewReader(file, &meta)
	for ngrams := range damage.Copies(sections.Read[byte](r, "ngrams"), 200) {
		f.Add(sections.Read[byte](r, "words"), ngrams, meta.Counts[0], meta.Counts[1], meta.Counts[2])
	}
	f.Fuzz(func(t *testing.T, words, ngrams []byte, n1, n2, n3 int) {
		data, err := modelFormat.Encode(modelMeta{[]int{n1, n2, n3}}, []container.Section{sections.Of("words", words), sections.Of("ngrams", ngrams)})
		if err != nil {
			t.Fatal(err)
		}
		var m *Model
		damage.Bounded(t, len(data), 200, func() { m, _ = Unmarshal(data) })
		if m != nil && math.IsNaN(m.Fit(m.Words()).LogProb) {
			t.Error("a model that was accepted gives NaN")
		}
	})
}

func FuzzUnmarshalBias(f *testing.F) {
	good, _ := smallBias(f, false).Marshal()
	damage.FuzzContainer(f, biasFormat, good, func(t *testing.T, data []byte) {
		var b *Bias
		damage.Bounded(t, len(data), 200, func() { b, _ = UnmarshalBias(data) })
		if b == nil {
			return
		}
		if fit := b.Fit(sentences("x y z"), sentences("a b c unheard")); math.IsNaN(fit.LogProb) || math.IsInf(fit.LogProb, 0) {
			t.Errorf("a model that was accepted gives %v", fit.LogProb)
		}
	})
}
