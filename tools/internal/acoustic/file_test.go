package acoustic

import (
	"bytes"
	"compress/flate"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

// golden is the tiny Sphinx model in version 1 of our form.
func golden(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/v1.am")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestVersion1StillOpens(t *testing.T) { checkTiny(t, mustLoad(t, "testdata/v1.am")) }

func TestDamagedFileIsRefused(t *testing.T) {
	data := golden(t)
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 0x10
		if _, err := Decode(flipped); err == nil {
			t.Fatalf("accepted with byte %d changed", i)
		}
		if _, err := Decode(data[:i]); err == nil {
			t.Fatalf("accepted when cut to %d bytes", i)
		}
	}
	data[4] = 7
	if _, err := Decode(data); err == nil || !strings.Contains(err.Error(), "version 7") || !strings.Contains(err.Error(), "version 1") {
		t.Errorf("got %v, want both versions", err)
	}
}

// exercise checks that a model which was accepted can be used and saved.
func exercise(t *testing.T, m *Model) {
	last := len(m.Phones) - 1
	for phone := range m.Phones {
		h := m.HMM(phone, last, last, Single)
		if slices.Max(h.Senones[:]) >= len(m.Senones) || h.Transitions >= len(m.Transitions) {
			t.Fatalf("%+v is out of range", h)
		}
	}
	if _, err := m.Clone().Encode(); err != nil {
		t.Fatal(err)
	}
}

// FuzzDecode starts behind the checksum, which would stop nearly every mutation.
func FuzzDecode(f *testing.F) {
	body, err := io.ReadAll(flate.NewReader(bytes.NewReader(golden(f)[12:])))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(body)
	f.Fuzz(func(t *testing.T, body []byte) {
		if m, err := decodeBody(body); err == nil {
			exercise(t, m)
		}
	})
}
