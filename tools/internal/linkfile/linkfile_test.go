package linkfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.tsv")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// outcome prints a value, or the error from the file's name on.
func outcome(value any, err error) string {
	if err != nil {
		_, rest, _ := strings.Cut(err.Error(), "f.tsv")
		return rest
	}
	return fmt.Sprint(value)
}

var twoPairs = []align.Pair{{Source: []string{"a", "b"}, Target: []string{"x", "y", "z"}}, {Source: []string{"c"}}}

const answersHeader = "pair\tsource\ttargets\n"

func TestReadAnswers(t *testing.T) {
	for rows, want := range map[string]string{
		"":                           "[]",
		"0\t1\t2  0\n1\t0\t\n0\t0\n": "[{0 1 [2 0]} {1 0 []} {0 0 []}]",
		"0\t1\t0 2\n0\t1\t2 0\n":     "[{0 1 [0 2]} {0 1 [2 0]}]",
		"0\t1\t0\n\n0\t1\t\n":        ":4: contradicts line 2",
		"0\t0\t0\n2\t0\t0\n":         ":3: pair 2 is out of range",
		"٠\t۱\t2.0\n":                "[{0 1 [2]}]",
		"0\t2\t0\n":                  ":2: source word 2 is out of range",
		"0\t0\t1 3\n":                ":2: target word 3 is out of range",
		"0\t0\t-1\n":                 ":2: target word -1 is out of range",
		"0\t0\t1,2\n":                `:2: found "1,2", but targets must be`,
		"0\t0\t1,0\n":                `:2: found "1,0", but targets must be`,
		"0\t\t1\n":                   `:2: found "", but source must be`,
	} {
		if got := outcome(ReadAnswers(write(t, answersHeader+rows), twoPairs)); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", rows, got, want)
		}
	}
	// The aligner's own guesses must not pass for a person's answers.
	if _, err := ReadAnswers(write(t, "pair\tsource\ttarget\n0\t0\t0\n"), twoPairs); err == nil {
		t.Error("questions were read as answers")
	}
}

func TestMarkupMovesNoTokenThatWasCounted(t *testing.T) {
	path := write(t, "spa\teng\n<i> sí </i> señor\tyes<br>sir\n")
	for tokenized, want := range map[bool]string{false: `[{["sí" "señor"] ["yes" "sir"]}]`, true: `[{["<i>" "sí" "</i>" "señor"] ["yes<br>sir"]}]`} {
		if c, err := (Format{Tokenized: tokenized}).ReadCorpus(path); err != nil || fmt.Sprintf("%q", c.Words) != want {
			t.Errorf("tokenized %v: got %+v, %v", tokenized, c, err)
		}
	}
}

func TestAnswersAboutTokensBecomeAnswersAboutWords(t *testing.T) {
	c := &textio.Corpus{Pairs: []textio.Pair{{Source: "¡ muy conocido , sí/no !", Target: `" very well-known , yes "`}}}
	for rows, want := range map[string]string{
		"0\t2\t2\n":   "[{0 1 [1 2]}]",
		"0\t1\t0 1\n": "[{0 0 [0]}]",
		"0\t3\t3\n":   "[]",
		"0\t4\t4\n":   "[{0 2 [3]} {0 3 [3]}]",
		"0\t6\t0\n":   ":2: source word 6 is out of range",
	} {
		if got := outcome(ReadTokenAnswers(write(t, answersHeader+rows), c, lang.Generic("spa"), lang.Generic("eng"))); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", rows, got, want)
		}
	}
}

func TestReadLabelled(t *testing.T) {
	const file = "fra\teng\tlinks\nOui  , Été\tyes , summer\t0-0 2?2\nnon\t\t\n"
	for _, c := range []struct {
		format     Format
		file, want string
	}{
		{Format{Tokenized: true}, file, "{[{[oui , ete] [yes , summer]} {[non] []}] [{[{0 0}] [{2 2}]} {[] []}]}"},
		{Format{}, "links\tfra\teng\n0-0\toui\tyes\n", "{[{[oui] [yes]}] [{[{0 0}] []}]}"},
		{Format{}, file, ":2: link 2?2 is out of range: the pair has 2 and 2 words, counted from 0; if the links count punctuation, give --tokenized"},
		{Format{Tokenized: true}, "fra\teng\tlinks\na\tb\t0:0\n", `:2: "0:0" is not a link`},
		{Format{}, "fra\teng\tlinks\na\tb\t\n" + strings.Repeat("a ", 1001) + "\tb\t\n", ":3: a sentence has 1001 words"},
	} {
		if got := outcome(c.format.ReadLabelled(write(t, c.file))); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestGoldenFilesOpen(t *testing.T) {
	labelled, err := Format{}.ReadLabelled("testdata/labelled.tsv")
	if got := outcome(labelled.Gold, err); got != "[{[{0 0} {1 2} {2 1}] []} {[{0 0}] [{0 1}]} {[] []}]" {
		t.Errorf("the links are %s", got)
	}
	if got := outcome(ReadAnswers("testdata/answers.tsv", labelled.Pairs)); got != "[{0 1 [2]} {1 0 [0 1]} {2 0 []}]" {
		t.Errorf("the answers are %s", got)
	}
}

// fuzzFile calls read with the paths of damaged copies of a golden file.
func fuzzFile(f *testing.F, golden string, read func(t *testing.T, path string, size int)) {
	good, err := os.ReadFile(golden)
	if err != nil {
		f.Fatal(err)
	}
	for data := range damage.Copies(good, 100) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) { read(t, write(t, string(data)), len(data)) })
}

func FuzzReadAnswers(f *testing.F) {
	corpus, err := Format{}.ReadCorpus("testdata/labelled.tsv")
	if err != nil {
		f.Fatal(err)
	}
	fuzzFile(f, "testdata/answers.tsv", func(t *testing.T, path string, size int) {
		var known []align.Answer
		damage.Bounded(t, size, 1000, func() { known, _ = ReadAnswers(path, corpus.Keys) })
		if _, err := align.Train(t.Context(), corpus.Keys, align.Options{Known: known}); err != nil {
			t.Errorf("the reader accepted what the aligner refuses: %v", err)
		}
	})
}

func FuzzReadLabelled(f *testing.F) {
	languages.Find("eng") // loads it, which is not the reader's cost
	fuzzFile(f, "testdata/labelled.tsv", func(t *testing.T, path string, size int) {
		var labelled align.Labelled
		damage.Bounded(t, size, 1000, func() { labelled, _ = Format{Tokenized: size%2 == 0}.ReadLabelled(path) })
		for pair, gold := range labelled.Gold {
			for _, l := range slices.Concat(gold.Sure, gold.Possible) {
				if l.Source >= len(labelled.Pairs[pair].Source) || l.Target >= len(labelled.Pairs[pair].Target) || min(l.Source, l.Target) < 0 {
					t.Errorf("the link %v is outside %q", l, labelled.Pairs[pair])
				}
			}
		}
	})
}
