package voicefile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// countingSource counts the bytes that are read from it.
type countingSource struct {
	*bytes.Reader
	read int
}

func (s *countingSource) ReadAt(p []byte, at int64) (int, error) {
	s.read += len(p)
	return s.Reader.ReadAt(p, at)
}

func TestTableFindsEveryKeyAndReadsLittle(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	entries := map[string][]byte{strings.Repeat("z", MaxKey): bytes.Repeat([]byte{7}, MaxValue), "empty": nil}
	for len(entries) < 3000 {
		entries[fmt.Sprintf("%o", random.IntN(1<<14))] = bytes.Repeat([]byte{byte(random.Uint32())}, random.IntN(MaxValue))
	}
	var c Contents
	c.Sections[Dictionary] = EncodeTable(entries)
	data, err := c.Encode()
	if err != nil {
		t.Fatal(err)
	}
	src := &countingSource{Reader: bytes.NewReader(data)}
	f, err := Open(src, src.Size())
	if err != nil {
		t.Fatal(err)
	}
	r := f.NewReader()
	if r.Lookup(Dictionary, []byte("empty")); src.read > len(data)/15 {
		t.Errorf("one look-up read %d of %d bytes", src.read, len(data))
	}
	for key, want := range entries {
		if got, found := r.Lookup(Dictionary, []byte(key)); !found || !bytes.Equal(got, want) {
			t.Fatalf("%q gives %v, %v; want %v", key, got, found, want)
		}
	}
	for _, key := range []string{"", " ", "18", "empt", "emptyy", strings.Repeat("z", MaxKey+1)} {
		_, inEmpty := r.Lookup(Units, []byte(key))
		if _, found := r.Lookup(Dictionary, []byte(key)); found || inEmpty || r.Err() != nil {
			t.Errorf("%q is found, or %v", key, r.Err())
		}
	}
}
