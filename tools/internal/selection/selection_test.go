package selection

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
	"dragoman/tools/internal/toy"
)

func toyTexts(seed, pool int) (texts Texts) {
	texts.Pool = make([]Entry, pool)
	for _, code := range toy.Sources {
		texts.Seed, texts.Dev = append(texts.Seed, toy.Corpus(code, seed, 1)), append(texts.Dev, toy.Corpus(code, 60, 2))
		for i, pair := range toy.Corpus(code, pool, 3).Pairs {
			texts.Pool[i] = append(texts.Pool[i], pair.Source)
		}
	}
	return texts
}

func lines(seed []textio.Pair, pool ...string) Texts {
	texts := Texts{Seed: []*textio.Corpus{{From: "qaa", To: "qtt", Pairs: seed}}}
	for _, line := range pool {
		texts.Pool = append(texts.Pool, Entry{line})
	}
	return texts
}

func choose(t *testing.T, texts Texts, strategy string, limit Limit) []int {
	t.Helper()
	batch, err := Choose(t.Context(), texts, strategy, limit)
	if err != nil {
		t.Fatalf("%s: %v", strategy, err)
	}
	return batch
}

func TestEveryStrategyRanksTheWholePoolAlikeOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, size := range []int{1, 80} {
		texts := toyTexts(10, size)
		task, err := NewTask(t.Context(), texts)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range Names() {
			runtime.GOMAXPROCS(1)
			all := choose(t, texts, name, Limit{Sentences: 1000})
			runtime.GOMAXPROCS(3)
			if again := choose(t, texts, name, Limit{Sentences: 1000}); !slices.Equal(all, again) {
				t.Errorf("%s depends on the number of cores", name)
			}
			if slices.Sort(all); len(all) != len(task.Candidates) || len(slices.Compact(all)) != len(all) {
				t.Errorf("%s ranks %d candidates as %v", name, len(task.Candidates), all)
			}
		}
	}
}

func TestChoices(t *testing.T) {
	seed := []textio.Pair{{Source: "a b c", Target: "x"}}
	for _, c := range []struct {
		name, strategy string
		limit          Limit
		pool           []string
		want           []int
	}{
		{"longest", "longest", Limit{Sentences: 2}, []string{"p", "p q r", "p q"}, []int{1, 2}},
		{"similar", "similarity", Limit{Sentences: 3}, []string{"p q", "a p", "a b"}, []int{2, 1, 0}},
		{"dissimilar", "dissimilarity", Limit{Sentences: 3}, []string{"a b", "a p", "p q"}, []int{2, 1, 0}},
		{"what does not fit is passed over", "longest", Limit{Words: 5}, []string{"p", "p q r s", "p q r"}, []int{1, 0}},
		{"nothing fits", "longest", Limit{Words: 1}, []string{"p q"}, nil},
		{"repeats, blanks, overlong lines and the seed are left out", "longest", Limit{Sentences: 9},
			[]string{"A, b c!", "", "?", "p q", "P q.", strings.Repeat("p ", smt.MaxWords+1)}, []int{3}},
		{"what is often heard comes first", "", Limit{Sentences: 1}, []string{"p q", "r s", "r s", "r s"}, []int{1}},
		{"what is taken is not taken again", "", Limit{Sentences: 2}, []string{"p q r", "p q r", "p q r", "p q", "s t", "s t"}, []int{0, 4}},
		{"per sentence, long is better", "", Limit{Sentences: 1}, []string{"p", "p a b c q"}, []int{1}},
		{"per word, dense is better", "", Limit{Words: 5, Sentences: 1}, []string{"p", "p a b c q"}, []int{0}},
	} {
		if got := choose(t, lines(seed, c.pool...), c.strategy, c.limit); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestPendingSentencesCountAsTranslated(t *testing.T) {
	texts := lines(nil, "p q r", "p q r s", "t u")
	texts.Pending = []Entry{{"P q r."}}
	if got := choose(t, texts, "", Limit{Sentences: 9}); !slices.Contains(got, 1) || slices.Contains(got, 0) {
		t.Errorf("got %v", got)
	}
	for _, strategy := range []string{"discriminative", "batch-mode", "elpr", "alternate", "no such"} {
		if _, err := Choose(t.Context(), texts, strategy, Limit{Sentences: 1}); err == nil {
			t.Errorf("%s ran with one language and neither seed nor dev set", strategy)
		}
	}
}

func TestDefaultKeepsToTheDomain(t *testing.T) {
	texts := toyTexts(5, 90)
	for _, pair := range toy.Corpus("qaz", 210, 4).Pairs {
		texts.Pool = append(texts.Pool, Entry{pair.Source, pair.Source})
	}
	if batch := choose(t, texts, "", Limit{Sentences: 20}); slices.Max(batch) >= 90 {
		t.Errorf("the batch %v has sentences with none of the dev set's words", batch)
	}
}

func TestRulesIgnoreWhatTheFileCannotHold(t *testing.T) {
	task, err := NewTask(t.Context(), lines(nil, "p", "p", "p", "q r s t u v w"))
	if err != nil {
		t.Fatal(err)
	}
	for size, want := range map[int]int{wordRuleBytes: 0, 1000: 1} {
		task.RuleBytes = size
		task.Candidates[0].Count = 2
		if got, err := Select(t.Context(), task, ruleGain{}, Limit{Sentences: 1}); err != nil || got[0] != want {
			t.Errorf("for %d bytes, got %v and %v; want %d", size, got, err, want)
		}
	}
}

func TestConsensusFollowsTheBetterSystem(t *testing.T) {
	texts := toyTexts(150, 40)
	texts.Seed[0].Pairs = texts.Seed[0].Pairs[:2]
	task, err := NewTask(t.Context(), texts)
	if err != nil {
		t.Fatal(err)
	}
	opinions, err := task.Opinions(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	right, truth := 0, toy.Corpus("qaa", 40, 3)
	for i, o := range opinions {
		if phraseKey(o.Consensus) == truth.Pairs[task.Candidates[i].Entry].Target {
			right++
		}
	}
	if right < len(opinions)*2/3 {
		t.Errorf("%d of %d consensus translations are right", right, len(opinions))
	}
}
