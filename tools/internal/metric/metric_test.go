package metric

import (
	"math"
	"slices"
	"strings"
	"testing"
)

var fields = strings.Fields

func TestWords(t *testing.T) {
	for text, want := range map[string]string{
		"Don't go, Tom!":    "dont go tom",
		"it’s [well-known]": "its well known",
		"\uFEDB\uFEE0\uFE90 \u06A9ب\u06CCر \uFEFB ٢٥": "كلب كبير لا 25",
		"cafe\u0301 12:30":      "café 12 30",
		"إِلَى المدرســة، أين؟": "الي المدرسه اين",
	} {
		if got := strings.Join(Words(text), " "); got != want {
			t.Errorf("Words(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestErrorRates(t *testing.T) {
	for _, c := range []struct {
		hyp, ref      string
		wer, per, ter int
	}{
		{"a b c", "a b c", 0, 0, 0},
		{"", "a b", 2, 2, 2},
		{"a b", "", 2, 2, 2},
		{"a x c d", "a b c", 2, 2, 2},
		{"d e f a b c", "a b c d e f", 6, 0, 1},
		// The example of Snover and others (2006): a shift, two substitutions and an insertion.
		{"this week the saudis denied information published in the new york times",
			"saudi arabia denied this week information published in the american new york times", 6, 3, 4},
	} {
		s := Measure(fields(c.hyp), fields(c.ref))
		if s.WER.Edits() != c.wer || s.PER.Edits() != c.per || s.TER.Edits() != c.ter {
			t.Errorf("%q for %q: WER %+v, PER %+v, TER %+v; want %d, %d and %d edits", c.hyp, c.ref, s.WER, s.PER, s.TER, c.wer, c.per, c.ter)
		}
	}
}

func TestAlignAndLabels(t *testing.T) {
	want := []Step{{Deletion, -1, 0}, {Match, 0, 1}, {Substitution, 1, 2}, {Match, 2, 3}, {Match, 3, 4}, {Insertion, 4, -1}}
	if got := Align(fields("b x d e y"), fields("a b c d e")); !slices.Equal(got, want) {
		t.Errorf("Align = %v, want %v", got, want)
	}
	if _, got := TER(fields("d e a x c"), fields("a b c d e")); !slices.Equal(got, []bool{true, true, true, false, true}) {
		t.Errorf("the labels are %v; only x is wrong", got)
	}
}

func TestBLEUAndChrF(t *testing.T) {
	// Papineni's example of clipping.
	if s := BLEU(fields("the the the the the the the"), fields("the cat is on the mat")); s.Matches[0] != 2 || s.Ngrams[0] != 7 || s.Score() != 0 {
		t.Errorf("clipped counts are %+v", s)
	}
	// 5 of 6 words, 4 of 5 bigrams, 3 of 4 and 2 of 3 match, and the reference has 8 words.
	want := 100 * math.Pow(5.0/6*4/5*3/4*2/3, 0.25) * math.Exp(1-8.0/6)
	if got := CorpusBLEU([]string{"A b, c d e x."}, []string{"a b c d e f g h"}); math.Abs(got-want) > 1e-9 {
		t.Errorf("BLEU = %g, want %g", got, want)
	}
	// "ab" against "abc": precision 1 at both orders, and recall 2/3 and 1/2.
	const recall = (2.0/3 + 0.5) / 2
	if got, want := ChrF(fields("a b"), fields("abc")).Score(), 100*5*recall/(4+recall); math.Abs(got-want) > 1e-9 {
		t.Errorf("chrF = %g, want %g", got, want)
	}
}

func TestBootstrapFollowsTheBinomial(t *testing.T) {
	// Half of 400 one-word sentences are wrong, so WER has a standard error of 2.5.
	var half, fewer []Stats
	for i := range 400 {
		half = append(half, Stats{WER: Errors{Substitutions: i % 2, Words: 1}})
		fewer = append(fewer, Stats{WER: Errors{Substitutions: i % 2 * min(i/20, 1), Words: 1}})
	}
	const wer = 3
	a, b := Bootstrap(half)[wer], Bootstrap(fewer)[wer]
	if low, high := a.Interval(); a.Score != 50 || math.Abs(low-45.1) > 0.7 || math.Abs(high-54.9) > 0.7 {
		t.Errorf("WER %g in %g to %g; want 50 in 45.1 to 54.9", a.Score, low, high)
	}
	// Ten mended sentences are well inside that interval, and significant in pairs.
	if _, high := b.Minus(a).Interval(); b.Minus(a).Score != -2.5 || high >= 0 {
		t.Errorf("the change is %g, up to %g", b.Minus(a).Score, high)
	}
}
