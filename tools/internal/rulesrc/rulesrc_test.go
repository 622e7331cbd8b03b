package rulesrc

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/rules"
)

const table = "acm\teng\nوين المستشفى؟\tWhere is the hospital?\nعمري {n} سنة\tI am {n}\nگال\t\"he said \"\"\"\nو+\tand\n+ها\ther\nيعني\t{nothing}\n"

func FuzzADumpPacksToTheSameFile(f *testing.F) {
	for data := range damage.Copies([]byte(table), 60) {
		f.Add(data)
	}
	path := filepath.Join(f.TempDir(), "rules.tsv")
	pack := func(t *testing.T, text []byte) ([]byte, error) {
		if err := os.WriteFile(path, text, 0o644); err != nil {
			t.Fatal(err)
		}
		set, err := Read(path, "", "", nil)
		if err != nil {
			return nil, err
		}
		return rules.Pack(set)
	}
	// Loading a language and starting a compressor take a few megabytes for any table.
	const overhead = 4 << 10
	f.Fuzz(func(t *testing.T, text []byte) {
		var file []byte
		var err error
		damage.Bounded(t, len(text)+overhead, 2000, func() { file, err = pack(t, text) })
		if err != nil {
			if !strings.HasPrefix(err.Error(), path) {
				t.Errorf("the error does not name the file: %v", err)
			}
			return
		}
		packed, err := rules.Open(file)
		if err != nil {
			t.Fatal(err)
		}
		set, err := packed.Unpack()
		if err != nil {
			t.Fatal(err)
		}
		var dump bytes.Buffer
		_ = set.WriteTSV(&dump)
		if again, err := pack(t, dump.Bytes()); err != nil || !bytes.Equal(again, file) {
			t.Errorf("the dump %q gives another file, or the error %v", &dump, err)
		}
	})
}
