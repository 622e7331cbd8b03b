package smt

import (
	"bytes"
	"flag"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/internal/damage"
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

func FuzzOpen(f *testing.F) {
	good, err := os.ReadFile(golden)
	if err != nil {
		f.Fatal(err)
	}
	damage.FuzzContainer(f, Format, good, func(t *testing.T, data []byte) {
		var s *System
		damage.Bounded(t, len(data), 200, func() {
			if file, err := Format.Parse(data); err == nil {
				s, _ = load(file)
			}
		})
		if s == nil {
			if bytes.Equal(data, good) {
				t.Error("the good file was refused")
			}
			return
		}
		tableRows(s)
		if best := s.NewDecoder(Search{NBest: 3}).Translate(s.Source.Tokens("la casa roja x"))[0]; math.IsNaN(float64(best.Score)) {
			t.Error("a system that was accepted gives NaN")
		}
	})
}
