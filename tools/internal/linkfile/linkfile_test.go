package linkfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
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
		{Format{}, file, ":2: link 2?2 is out of range: the pair has 2 and 2 words, counted from 0; if the links count punctuation, give --tokenized"},
		{Format{Tokenized: true}, "fra\teng\tlinks\na\tb\t0:0\n", `:2: "0:0" is not a link`},
		{Format{}, "fra\teng\tlinks\na\tb\t\n" + strings.Repeat("a ", 1001) + "\tb\t\n", ":3: a sentence has 1001 words"},
	} {
		if got := outcome(c.format.ReadLabelled(write(t, c.file))); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func FuzzReadAnswers(f *testing.F) {
	f.Add("0\t1\t2 0\n1\t0\t\n")
	f.Add("0\t0\t99999999999999999999\n")
	f.Fuzz(func(t *testing.T, rows string) {
		known, err := ReadAnswers(write(t, answersHeader+rows), twoPairs)
		if err != nil {
			return
		}
		if _, err := align.Train(t.Context(), twoPairs, align.Options{Known: known}); err != nil {
			t.Errorf("the reader accepted what the aligner refuses: %v", err)
		}
	})
}
