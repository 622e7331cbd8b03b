package cli

import (
	"bytes"
	"os"
	"strconv"
	"strings"
	"testing"

	"dragoman/tools/internal/toy"
)

// inToyFolder moves to a new folder with small corpora and the given files.
func inToyFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	all := map[string]string{"train.tsv": toy.TSV(150, 1), "dev.tsv": toy.TSV(15, 2), "test.tsv": toy.TSV(30, 3)}
	for _, group := range []map[string]string{all, files} {
		for name, content := range group {
			if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// expectExit runs a command line, checks its status, and returns what it printed.
func expectExit(t *testing.T, status int, line, input string) (stdout, stderr string) {
	t.Helper()
	var out, diagnostics bytes.Buffer
	if got := Main(strings.Fields(line), strings.NewReader(input), &out, &diagnostics); got != status {
		t.Fatalf("%s: exit %d, want %d\n%s", line, got, status, &diagnostics)
	}
	return out.String(), diagnostics.String()
}

func TestSMTFromCorpusToScore(t *testing.T) {
	inToyFolder(t, map[string]string{
		"swapped.tsv": "qtt\tqaa\nextra\tzzz\n",
		"text.txt":    "qualityz nounz verbz nounz\n",
		"known.tsv":   "pair\tsource\ttargets\n0\t0\t0\n",
	})
	expectExit(t, 0, "smt train train.tsv --dev dev.tsv --aux swapped.tsv --lm-text text.txt --known known.tsv --bias weighted -o s", "")
	if got, _ := expectExit(t, 0, "smt translate s", "Ana,  aqa!\r\n\n\x01\nzzz\nTom"); got != "qualityz nounz\n\n\nextra\n[tom]\n" {
		t.Errorf("the lines come out as %q", got)
	}
	if got, _ := expectExit(t, 0, "smt translate --nbest 2 --trace s", "\nana aqa\n"); strings.Count(got, "\n1 ||| ") != 2 || !strings.Contains(got, "|0-1|") {
		t.Errorf("the n-best list is %q", got)
	}
	table, report := expectExit(t, 0, "smt eval test.tsv s", "")
	if bleu, _ := strconv.ParseFloat(strings.Fields(table)[7], 64); bleu < 80 || !strings.Contains(report, "perplexity") {
		t.Errorf("the scores are\n%s%s", table, report)
	}
	if _, report := expectExit(t, 1, "smt translate s", "ana\n"+strings.Repeat("ana ", 1001)); !strings.Contains(report, "standard input:2: the line has 1001 words") {
		t.Errorf("an overlong line gives %q", report)
	}
}

func TestSMTReportsUnusablePairsByLine(t *testing.T) {
	inToyFolder(t, map[string]string{"gaps.tsv": "qaa\tqtt\na\tx\nb\t\n?\tz\n"})
	if _, report := expectExit(t, 0, "smt train gaps.tsv -o s", ""); !strings.Contains(report, "gaps.tsv:3: a side has no words") || !strings.Contains(report, "gaps.tsv:4: a side has no words") {
		t.Errorf("the report is %q", report)
	}
}

func TestScoreAndLM(t *testing.T) {
	inToyFolder(t, map[string]string{"ref": "A b c d.\n", "wrong": "a b c x\n", "words": "a\nb\nz\n"})
	if got, _ := expectExit(t, 0, "smt score ref wrong ref", ""); !strings.Contains(got, "\nref\tWER\t0.00\t0.00\t0.00\t-25.00\t-25.00\t-25.00\n") {
		t.Errorf("the scores are\n%s", got)
	}
	// Witten-Bell over a, b, z and the end gives each of the three that were seen (1 + 3/4) / 6.
	expectExit(t, 0, "lm estimate --order 1 --smoothing witten-bell --vocabulary words ref -o m.arpa", "")
	if got, _ := expectExit(t, 0, "lm perplexity m.arpa wrong", ""); got != "perplexity\tscored\tunknown\n3.43\t3\t2\n" {
		t.Errorf("got %q", got)
	}
}

func TestSMTAndSelectRefuse(t *testing.T) {
	inToyFolder(t, map[string]string{"empty.tsv": "qaa\tqtt\n", "other.tsv": "fra\teng\noui\tyes\n", "one": "a\n", "two": "a\nb\n", "blank": "\n"})
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"smt train empty.tsv -o out", 1, "empty.tsv"},
		{"smt train train.tsv --dev other.tsv -o out", 1, "other.tsv"},
		{"smt train train.tsv -o nowhere/out", 1, "nowhere/out: cannot write"},
		{"smt train train.tsv -o train.tsv", 2, "would overwrite the input"},
		{"smt train train.tsv --bias much -o out", 2, "weighted"},
		{"smt translate train.tsv", 1, "train.tsv"},
		{"smt translate --beam 0 out", 2, "--beam"},
		{"smt score one two", 1, "two has 2 lines and one has 1"},
		{"lm estimate blank -o out", 1, "blank: the file has no words"},
		{"lm estimate one -o one", 2, "would overwrite the input"},
		{"lm perplexity one two", 1, "one: not an ARPA"},
		{"select sentences --seed train.tsv --pool one", 2, "-n or --words"},
		{"select sentences --seed train.tsv --pool blank -n 1", 1, "blank: the pool has no sentence"},
		{"select sentences --seed train.tsv --pool one -n 1 --strategy alternate", 2, "two or more source languages"},
		{"select sentences --seed train.tsv --pool one -n 1 --sheet dev.tsv", 1, "the sheet exists"},
		{"select sentences --seed train.tsv --pool one -n 1 --sheet nowhere/batch.tsv", 1, "nowhere/batch.tsv: cannot write"},
		{"select simulate train.tsv --dev dev.tsv --test test.tsv -o out", 1, "leave no pool"},
	} {
		got, report := expectExit(t, c.status, c.line, "")
		if _, err := os.Stat("out"); err == nil || got != "" || !strings.Contains(report, c.want) || strings.Count(report, "\n") != 1 {
			t.Errorf("%s: printed %q and %q; want one line with %q, and no output", c.line, got, report, c.want)
		}
	}
}

func TestABatchGoesOutAndComesBack(t *testing.T) {
	inToyFolder(t, map[string]string{"pool.txt": "Uno, dos!\nuno dos\ntres\n"})
	const choose = "select sentences --seed train.tsv --pool pool.txt --dev dev.tsv -n 1"
	if got, _ := expectExit(t, 0, choose+" --sheet batch.tsv", ""); got != "Uno, dos!\n" {
		t.Fatalf("the batch is %q", got)
	}
	if got, _ := expectExit(t, 0, choose+" --pending batch.tsv", ""); got != "tres\n" {
		t.Errorf("while the first is out, the batch is %q", got)
	}
	sheet, _ := os.ReadFile("batch.tsv")
	if err := os.WriteFile("batch.tsv", bytes.Replace(sheet, []byte("!\t"), []byte("!\tone two"), 1), 0o644); err != nil {
		t.Fatal(err)
	}
	expectExit(t, 0, "select merge batch.tsv train.tsv", "")
	if got, _ := expectExit(t, 0, choose, ""); got != "tres\n" {
		t.Errorf("after merging, the batch is %q", got)
	}
}

func TestSimulateWritesItsResults(t *testing.T) {
	inToyFolder(t, nil)
	got, _ := expectExit(t, 0, "select simulate train.tsv --dev dev.tsv --test test.tsv --from qaa,qab --to qtt "+
		"--strategy random,alternate --seed-pairs 20 -n 10 --rounds 1 --runs 2 -o out", "")
	files, _ := os.ReadDir("out")
	if !strings.Contains(got, "\nalternate\t10\t") || len(files) != 6 {
		t.Errorf("the summary is %q, and the files are %v", got, files)
	}
}
