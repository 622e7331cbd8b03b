package lm

import (
	"bytes"
	_ "embed"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"dragoman/internal/damage"
)

func sentences(lines ...string) [][]string {
	var out [][]string
	for _, line := range lines {
		out = append(out, strings.Fields(line))
	}
	return out
}

func randomText(n int) [][]string {
	r := rand.New(rand.NewPCG(1, 2))
	text := make([][]string, n)
	for i := range text {
		for range 1 + r.IntN(7) {
			text[i] = append(text[i], string(rune('a'+r.IntN(1+r.IntN(26)))))
		}
	}
	return text
}

// prob returns the probability of the last word after the others.
func prob(m *Model, ngram string) float64 {
	var state State
	var logProb float32
	for _, word := range strings.Fields(ngram) {
		id, _ := m.Lookup(word)
		logProb, state = m.Score(state, id)
	}
	return math.Pow(10, float64(logProb))
}

func TestWorkedExamples(t *testing.T) {
	// Tokens: a 3, b 1, </s> 2, over four words with <unk>. Words seen before
	// a: 2, b: 1, </s>: 2. The text is small, so the discounts are 0.5, 1 and 1.5.
	text := sentences("a b", "a a")
	const wbB, knB = (1 + 3.0/4) / 9, (1 - 0.5 + 2.5/4) / 5
	for _, c := range []struct {
		smoothing Smoothing
		ngram     string
		want      float64
	}{
		{WittenBell, "b", wbB},
		{WittenBell, "zebra", 3.0 / 4 / 9},
		{WittenBell, "a b", (1 + 3*wbB) / 6},
		{WittenBell, "<s> b", wbB / 3},
		{KneserNey, "b", knB},
		{KneserNey, "a b", (0.5 + 1.5*knB) / 3},
		{KneserNey, "<s> b", knB / 2},
	} {
		m, err := Estimate(text, Options{Order: 2, Smoothing: c.smoothing})
		if err != nil {
			t.Fatal(err)
		}
		if got := prob(m, c.ngram); math.Abs(got-c.want) > 1e-6 {
			t.Errorf("smoothing %d: P(%s) = %g, want %g", c.smoothing, c.ngram, got, c.want)
		}
	}
}

func TestEveryHistorySumsToOne(t *testing.T) {
	closed := strings.Fields("a b c d e never seen")
	for _, opt := range []Options{{Order: 1}, {Order: 4}, {Smoothing: WittenBell},
		{Vocabulary: closed}, {Vocabulary: closed, Smoothing: WittenBell, UnseenShare: 0.2}} {
		m, err := Estimate(randomText(400), opt)
		if err != nil {
			t.Fatal(err)
		}
		for state := range m.levels[m.Order()] {
			var sum float64
			for w := range m.Words() {
				logProb, _ := m.Score(state, Word(w))
				sum += math.Pow(10, float64(logProb))
			}
			if math.Abs(sum-1) > 1e-5 {
				t.Fatalf("%+v: state %d sums to %g", opt, state, sum)
			}
		}
		if got := prob(m, "never"); opt.UnseenShare > 0 && math.Abs(got-0.1) > 1e-6 {
			t.Errorf("an unseen word has %g, want half of the share of 0.2", got)
		}
	}
}

// prunedARPA lacks "b a", the prefix of a trigram.
//
//go:embed testdata/pruned.arpa
var prunedARPA string

func TestReadARPA(t *testing.T) {
	m, err := ReadFile("testdata/pruned.arpa")
	if err != nil {
		t.Fatal(err)
	}
	for ngram, want := range map[string]float64{
		"<s> a": -0.1, "<s> b": -1.5, "<s> a b": -2.125, "b a": -0.75, "b a b": -0.3, "b a </s>": -2.125, "a c": Never,
	} {
		if got := math.Log10(prob(m, ngram)); math.Abs(got-want) > 1e-6 {
			t.Errorf("log P(%s) = %g, want %g", ngram, got, want)
		}
	}
	if fit := m.Fit([]string{"a", "c"}); fit.Unknown != 1 || math.Abs(fit.Perplexity()-math.Pow(10, 2.1/2)) > 1e-4 {
		t.Errorf("fit = %+v", fit)
	}
}

func TestDamagedARPA(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`\data\`, "", `x: not an ARPA`},
		{"\\end\\\n", "", "x: the file is cut short"},
		{"1=4", "1=2000000000", "x:12: found 4 1-grams"},
		{"-1 b", "NaN b", `x:9: "NaN" is not`},
		{"b a b", "b a z", `x:15: "z" is not among`},
		{"-2\t</s>", "-2 b", "x:11: the 1-gram repeats line 9"},
		{"b a b", "b", "x:15: found 2 fields"},
	} {
		_, err := ReadARPA(strings.NewReader(strings.Replace(prunedARPA, c.old, c.new, 1)), "x")
		if err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want %s", c.new, c.old, err, c.want)
		}
	}
}

func FuzzReadARPA(f *testing.F) {
	var estimated bytes.Buffer
	m, _ := Estimate(randomText(5), Options{})
	_ = m.WriteARPA(&estimated)
	for _, good := range []string{strings.ReplaceAll(prunedARPA, "\n", "\r\n"), estimated.String()} {
		for text := range damage.Copies([]byte(good), 100) {
			f.Add(string(text))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		var m *Model
		damage.Bounded(t, len(text), 500, func() { m, _ = ReadARPA(strings.NewReader(text), "x") })
		if m == nil {
			return
		}
		var out bytes.Buffer
		_ = m.WriteARPA(&out)
		again, err := ReadARPA(&out, "x")
		if err != nil {
			t.Fatal(err)
		}
		if a, b := m.Fit(m.Words()), again.Fit(m.Words()); a != b {
			t.Errorf("the fit is %v before writing and %v after", a, b)
		}
		stored, _ := m.Marshal()
		if _, err := Unmarshal(stored); err != nil {
			t.Errorf("a system could not open this model: %v", err)
		}
	})
}
