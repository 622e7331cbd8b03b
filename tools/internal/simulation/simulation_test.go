package simulation

import (
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/tools/internal/selection"
	"dragoman/tools/internal/toy"
)

var create = flag.Bool("create", false, "write the golden file of a new format version")

var small = Settings{SeedPairs: 8, Batch: selection.Limit{Sentences: 15}, Training: Supervised, Random: 1}

func simulate(t testing.TB, settings Settings, dir string) *Simulation {
	var c Corpora
	for _, code := range toy.Sources {
		c.Train, c.Dev = append(c.Train, toy.Corpus(code, 50, 1)), append(c.Dev, toy.Corpus(code, 8, 2))
		c.Test = append(c.Test, toy.Corpus(code, 30, 3))
	}
	s, err := New(t.Context(), c, settings, dir)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t testing.TB, s *Simulation, strategy string, rounds int) Curve {
	curve, err := s.Run(t.Context(), strategy, 1, rounds)
	if err != nil {
		t.Fatal(err)
	}
	return curve
}

func TestAResumedRunEqualsAnUnbrokenOne(t *testing.T) {
	for _, training := range []Training{Supervised, SelfTraining, CoTraining} {
		settings, dir := small, t.TempDir()
		settings.Training = training
		s := simulate(t, settings, t.TempDir())
		whole := run(t, s, "combined-rank", 9)
		s.dir = dir
		run(t, s, "combined-rank", 1)
		if resumed := run(t, simulate(t, settings, dir), "combined-rank", 9); !reflect.DeepEqual(resumed, whole) {
			t.Errorf("%s: resumed %v, unbroken %v", training, resumed, whole)
		}
		// The pool runs out after three rounds.
		first, last := whole.Points[0], whole.Points[len(whole.Points)-1]
		if len(whole.Points) != 4 || last.BLEU < first.BLEU+20 || last.Untranslated >= first.Untranslated {
			t.Errorf("%s: the curve is %v", training, whole)
		}
		settings.SeedPairs++
		if _, err := simulate(t, settings, dir).Run(t.Context(), "combined-rank", 1, 1); err == nil || !strings.Contains(err.Error(), "other corpora or settings") {
			t.Errorf("%s: a checkpoint of other settings gives %v", training, err)
		}
	}
}

func TestRulesAreScoredWhenABudgetIsGiven(t *testing.T) {
	settings := small
	settings.RuleBytes = 4096
	if points := run(t, simulate(t, settings, t.TempDir()), "rules", 2).Points; points[2].RuleBLEU <= points[0].RuleBLEU {
		t.Errorf("the curve is %v", points)
	}
}

func TestReport(t *testing.T) {
	curve := func(strategy string, bleu ...float64) Curve {
		c := Curve{Strategy: strategy}
		for i, b := range bleu {
			c.Points = append(c.Points, Point{Sentences: i, Words: 5 * i, BLEU: b})
		}
		return c
	}
	s := &Simulation{dir: t.TempDir()}
	got, err := s.Report([]Curve{curve("longest", 10, 14, 15), curve("random", 10, 11, 13), curve("random", 10, 13, 15)})
	const want = "strategy\tsentences\twords\tbleu\twer\tper\tuntranslated\tbleu_area\tbleu_area_vs_random\n" +
		"longest\t2\t10\t15.00\t0.00\t0.00\t0.00\t9.0\t1.50\nrandom\t2\t10\t14.00\t0.00\t0.00\t0.00\t6.0\t1.00\n"
	if err != nil || got != want {
		t.Errorf("got %q and %v", got, err)
	}
	if table, _ := os.ReadFile(filepath.Join(s.dir, "curves.tsv")); strings.Count(string(table), "\n") != 10 {
		t.Errorf("curves.tsv is %q", table)
	}
}

func TestGoldenCheckpointOpens(t *testing.T) {
	s := simulate(t, small, "testdata")
	if *create {
		run(t, s, "random", 1)
	}
	if now, err := s.load("testdata/random-1.checkpoint"); err != nil || now == nil || len(now.Chosen) != 15 || now.Points[1].Sentences != 15 {
		t.Errorf("got %+v and %v", now, err)
	}
}

func FuzzCheckpoint(f *testing.F) {
	s := simulate(f, small, "testdata")
	good, err := os.ReadFile("testdata/random-1.checkpoint")
	if err != nil {
		f.Fatal(err)
	}
	strategy, _ := selection.Find("random", 1)
	damage.FuzzContainer(f, checkpointFormat, good, func(t *testing.T, data []byte) {
		var now *state
		damage.Bounded(t, len(data), 200, func() { now, _ = s.parse(data) })
		if now == nil {
			return
		}
		if next, err := s.advance(t.Context(), now, strategy, 1); err == nil && next != nil && len(next.Chosen) > len(s.whole.Candidates) {
			t.Errorf("%d sentences were chosen from %d", len(next.Chosen), len(s.whole.Candidates))
		}
	})
}
