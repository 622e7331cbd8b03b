package acoustic

import (
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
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

func goldenBody(t testing.TB) []byte {
	body, err := io.ReadAll(flate.NewReader(bytes.NewReader(golden(t)[12:])))
	if err != nil {
		t.Fatal(err)
	}
	return body
}

// tryBody starts behind the checksum, which would stop nearly every mutation.
func tryBody(t *testing.T, body []byte) bool {
	var m *Model
	var err error
	if damage.Within(t, 100*len(body)+1<<20, func() { m, err = decodeBody(body) }); err == nil {
		exercise(t, m)
	}
	return err == nil
}

func TestDamagedBodies(t *testing.T) {
	body := goldenBody(t)
	damage.Trials(t, 500, func(seed uint64) bool { return tryBody(t, damage.Mutate(body, seed)) })
}

func FuzzDecode(f *testing.F) {
	f.Add(goldenBody(f))
	f.Fuzz(func(t *testing.T, body []byte) { tryBody(t, body) })
}

func TestAFileThatInflatesTooFarTakesNoMemory(t *testing.T) {
	file, err := seal(make([]byte, maxBody+1))
	if err != nil {
		t.Fatal(err)
	}
	if damage.Within(t, 1<<20, func() { _, err = Decode(file) }); !errors.Is(err, errLarge) {
		t.Errorf("got %v", err)
	}
}
