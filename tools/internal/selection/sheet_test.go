package selection

import (
	"os"
	"path/filepath"
	"reflect"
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
	if got, err := ReadPool(file(t, "pool.txt", "spa\r\nuno, dos\r\n"), []string{"spa"}); err != nil || !reflect.DeepEqual(got, []Entry{{"uno, dos"}}) {
		t.Errorf("got %q and %v", got, err)
	}
	if got, err := ReadPool(file(t, "turns.jsonl", `{"heard":"uno"}`), []string{"spa"}); err == nil {
		t.Errorf("JSON was read as %q", got)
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
