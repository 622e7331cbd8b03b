package selection

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/tools/internal/languages"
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
	const sheet = "Batch 3\neng\tspa\nHello!\thola\nHi\tHola\nyes, sir\tsí\n\tno\nYes sir.\tSí\n"
	for _, c := range []struct{ corpus, added string }{
		{"spa\teng\ttopic\nHola\thello\tgreeting\n", "Hola\tHi\t\nsí\tyes, sir\t\n"},
		{"Clinic phrases\nSpanish;English\nHola;hello\n", "Hola;Hi\nsí;yes, sir\n"},
		{"topic\tspa\teng\ngreeting\tHola\thello\n", "\tHola\tHi\n\tsí\tyes, sir\n"},
		{"\uFEFFSPA,ENG\r\nHola,hello", "\r\nHola,Hi\r\nsí,\"yes, sir\"\r\n"},
	} {
		sheetPath, corpusPath := file(t, "batch.tsv", sheet), file(t, "corpus", c.corpus)
		for _, want := range []Merged{{Added: 2, Present: 2, Blank: []int{6}, Others: []int{4}}, {Present: 4, Blank: []int{6}}} {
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
		"no header":       `"`,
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

func FuzzReadPool(f *testing.F) {
	for _, good := range []string{"spa\nuno, dos\ntres\n", "eng\tspa\none\t\"uno\"\n", `<tmx><body><tu><tuv xml:lang="es"><seg>tres</seg></tuv></tu></body></tmx>`} {
		for data := range damage.Copies([]byte(good), 30) {
			f.Add(string(data))
		}
	}
	f.Fuzz(func(t *testing.T, content string) {
		var entries []Entry
		damage.Bounded(t, len(content), 1000, func() { entries, _ = ReadPool(file(t, "pool.txt", content), []string{"spa"}) })
		for _, entry := range entries {
			if len(entry) != 1 || strings.ContainsAny(entry[0], "\r\n") {
				t.Errorf("%q would not print as one line", entry)
			}
		}
	})
}

func FuzzMergingLosesNothingAndRepeatsNothing(f *testing.F) {
	const sheet, corpus = "eng\tspa\nHi\tHola\n\"yes, \"\"sir\"\"\"\tsí\n\tno\n", "spa,eng,topic\r\nHola,hello,greeting\r\n"
	for data := range damage.Copies([]byte(sheet), 30) {
		f.Add(string(data), corpus)
	}
	for data := range damage.Copies([]byte(corpus), 30) {
		f.Add(sheet, string(data))
	}
	languages.Find("eng") // loads it, which is not the reader's cost
	f.Fuzz(func(t *testing.T, sheet, corpus string) {
		sheetPath, corpusPath := file(t, "batch.tsv", sheet), file(t, "corpus", corpus)
		var err error
		// Merge reads several tables, and each has its buffers.
		const overhead = 1000
		damage.Bounded(t, len(sheet)+len(corpus)+overhead, 2000, func() { _, err = Merge(sheetPath, corpusPath) })
		if got, _ := os.ReadFile(corpusPath); !strings.HasPrefix(string(got), corpus) || err != nil && string(got) != corpus {
			t.Fatalf("the corpus is now %q, with error %v", got, err)
		}
		if again, _ := Merge(sheetPath, corpusPath); again.Added > 0 {
			t.Errorf("merging again added %d rows", again.Added)
		}
	})
}
