package selection

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func file(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSheetsReadBackAndAreNeverReplaced(t *testing.T) {
	batch := []Entry{{`"Hola", dijo.`}, {"وين البيت؟"}, {"=1+1; 007"}, {`mide 5", o más`}}
	for _, name := range []string{"batch.tsv", "batch.csv", "batch.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		if err := WriteSheet(path, []string{"spa"}, "eng", batch); err != nil {
			t.Fatal(err)
		}
		if got, err := ReadPool(path, []string{"spa"}); err != nil || !reflect.DeepEqual(got, batch) {
			t.Errorf("%s reads back as %q, with error %v", name, got, err)
		}
		if WriteSheet(path, []string{"spa"}, "eng", nil) == nil {
			t.Errorf("%s was replaced", name)
		}
	}
}

func TestReadPool(t *testing.T) {
	const both = `[["uno, dos"] ["tres"]]`
	for content, want := range map[string]string{
		"spa\r\nuno, dos\r\ntres\r\n":            both,
		"\nSpanish\nuno, dos\n\ntres\n":          both,
		"eng\tspa\none, two\tuno, dos\n\ttres\n": both,
		`<tmx><body><tu><tuv xml:lang="es"><seg>uno, dos</seg></tuv><tuv xml:lang="en"><seg>one</seg></tuv></tu>` +
			`<tu><tuv xml:lang="es"><seg>tres</seg></tuv></tu></body></tmx>`: both,
		"uno\tdos\ntres\n":           `[["uno\tdos"] ["tres"]]`,
		"uno\tone\ndos\ttwo\n":       "pool.txt: most lines have a tab",
		"uno ||| one\ndos ||| two\n": "pool.txt: most lines have a tab or |||",
		`{"heard":"uno"}`:            "pool.txt:1: the file is JSON",
	} {
		entries, err := ReadPool(file(t, "pool.txt", content), []string{"spa"})
		if got := fmt.Sprintf("%q %v", entries, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

func TestMerge(t *testing.T) {
	const sheet = "eng\tspa\nHello!\thola\nHi\tHola\nyes, sir\tsí\n\tno\nYes sir.\tSí\n"
	for _, c := range []struct{ corpus, added string }{
		{"spa\teng\ttopic\nHola\thello\tgreeting\n", "Hola\tHi\t\nsí\tyes, sir\t\n"},
		{"\uFEFFSPA,ENG\r\nHola,hello", "\r\nHola,Hi\r\nsí,\"yes, sir\"\r\n"},
	} {
		sheetPath, corpusPath := file(t, "batch.tsv", sheet), file(t, "corpus", c.corpus)
		for _, want := range []Merged{{Added: 2, Present: 2, Blank: []int{5}, Others: []int{3}}, {Present: 4, Blank: []int{5}}} {
			if got, err := Merge(sheetPath, corpusPath); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v and %v, want %+v", got, err, want)
			}
			if got, _ := os.ReadFile(corpusPath); string(got) != c.corpus+c.added {
				t.Errorf("the corpus is now %q", got)
			}
		}
	}
}

func TestMergeLeavesWhatItCannotExtend(t *testing.T) {
	sheet := file(t, "batch.tsv", "spa\teng\nsí\tyes\n")
	for name, corpus := range map[string]string{
		"other languages": "fra\teng\noui\tyes\n",
		"UTF-16":          "\xff\xfes\x00p\x00a\x00\t\x00e\x00n\x00g\x00\n\x00",
		"Windows-1252":    "spa\teng\nqu\xe9\twhat\n",
	} {
		path := file(t, "corpus.tsv", corpus)
		_, err := Merge(sheet, path)
		if got, _ := os.ReadFile(path); err == nil || string(got) != corpus {
			t.Errorf("%s: the corpus is now %q, with error %v", name, got, err)
		}
	}
}
