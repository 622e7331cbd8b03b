package smt

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/internal/container"
)

var create = flag.Bool("create", false, "write the golden file of a new format version")

const golden = "testdata/v1.system"

func TestGoldenFileOpens(t *testing.T) {
	if *create {
		s := linked(t, Options{Bias: WeightedBias}, [3]string{"casa roja", "red house", "0-1 1-0"}, [3]string{"la casa", "the house", "0-0 1-1"})
		if err := s.Save(golden); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Open(golden)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if got := s.NewDecoder(Search{}).Translate(s.Source.Tokens("¡La casa, roja!"))[0].String(); got != "the red house" {
		t.Errorf("got %q", got)
	}
}

func TestDamagedFilesAreNamed(t *testing.T) {
	data, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	flipped := append([]byte(nil), data...)
	flipped[len(data)-20] ^= 1
	for name, content := range map[string][]byte{"empty": nil, "text": []byte("spa\teng\n"), "cut": data[:len(data)/2], "flipped": flipped} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, content, 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); err == nil || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzOpen replaces one section and mends the checksums, to reach the checks behind them.
func FuzzOpen(f *testing.F) {
	file, err := Format.Open(golden)
	if err != nil {
		f.Fatal(err)
	}
	var m manifest
	if err := file.Meta(&m); err != nil {
		f.Fatal(err)
	}
	var parts []container.Section
	for i, e := range file.Entries() {
		data, _ := file.Section(e.Name)
		parts = append(parts, container.Section{Name: e.Name, Data: data})
		f.Add(uint8(i), data)
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		changed := append([]container.Section(nil), parts...)
		changed[int(which)%len(parts)].Data = data
		encoded, err := Format.Encode(m, changed)
		if err != nil {
			t.Fatal(err)
		}
		parsed, err := Format.Parse(encoded)
		if err != nil {
			t.Fatal(err)
		}
		s, err := load(parsed)
		if err != nil {
			return
		}
		tableRows(s)
		if best := s.NewDecoder(Search{NBest: 3}).Translate(s.Source.Tokens("la casa roja x"))[0]; math.IsNaN(float64(best.Score)) {
			t.Error("a system that was accepted gives NaN")
		}
	})
}
