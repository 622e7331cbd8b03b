package container

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var sample = Format{Name: "sample", Magic: "DRGMTEST", Version: 1}

type sampleMeta struct {
	Title string `msgpack:"title"`
}

func golden(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/v1.bin")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func encodeSample(t testing.TB) []byte {
	t.Helper()
	data, err := sample.Encode(sampleMeta{"hello"}, []Section{
		{"text", []byte("abc")}, {"empty", nil}, {"numbers", Bytes([]int16{1, -2, 300})},
	})
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func pattern(n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(i*7 + i/251)
	}
	return data
}

// The expected values are those of the reference program, xxh32sum.
func TestChecksumIsXXH32(t *testing.T) {
	for n, want := range map[int]uint32{0: 0x02cc5d05, 8: 0x6edeeb34, 16: 0xb59b7e13, 24: 0x286ecd13, 1000: 0xa2065f9d, 600000: 0x85e3b951} {
		f := File{data: aligned(pattern(n))}
		if whole, stepwise := checksum(f.data), f.sum(0, n); whole != want || stepwise != want {
			t.Errorf("%d bytes: got %08x and %08x, want %08x", n, whole, stepwise, want)
		}
	}
}

func TestVersion1IsWrittenAndReadAtAnyAddress(t *testing.T) {
	data := golden(t)
	if !bytes.Equal(encodeSample(t), data) {
		t.Error("Encode no longer writes testdata/v1.bin")
	}
	for shift := range alignment {
		f, err := sample.Parse(append(make([]byte, shift), data...)[shift:])
		if err != nil {
			t.Fatal(err)
		}
		var meta sampleMeta
		numbers, err := Array[int16](f, "numbers")
		if err := errors.Join(err, f.Meta(&meta), f.Verify()); err != nil {
			t.Fatal(err)
		}
		if meta.Title != "hello" || !slices.Equal(numbers, []int16{1, -2, 300}) || address(Bytes(numbers))%alignment != 0 {
			t.Errorf("shifted by %d: got %v and %v at %p", shift, meta, numbers, numbers)
		}
	}
}

func verify(data []byte) error {
	f, err := sample.Parse(data)
	if err != nil {
		return err
	}
	return f.Verify()
}

func TestEachFaultHasItsOwnError(t *testing.T) {
	good := golden(t)
	with := func(at int, b byte) []byte {
		data := bytes.Clone(good)
		data[at] = b
		return data
	}
	for name, c := range map[string]struct {
		data []byte
		want error
		text string
	}{
		"foreign":  {[]byte("RIFF....WAVEfmt ........"), ErrMagic, "this is no sample"},
		"newer":    {with(atVersion, 7), ErrVersion, "version 7 and this program reads version 1"},
		"empty":    {nil, ErrTruncated, "empty"},
		"cut":      {good[:len(good)-1], ErrTruncated, "cut short"},
		"manifest": {with(headerSize+3, 0), ErrChecksum, "manifest"},
		"section":  {with(len(good)-8, 9), ErrChecksum, `"numbers"`},
		"lengths":  {with(atManifest+3, 0xff), ErrMalformed, "lengths"},
	} {
		if err := verify(c.data); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%s: got %v, want %v with %q", name, err, c.want, c.text)
		}
	}
}

func TestEveryFlippedBitAndEveryCutIsNoticed(t *testing.T) {
	data := golden(t)
	for i := range data {
		if err := verify(data[:i]); !errors.Is(err, ErrTruncated) {
			t.Errorf("cut at %d: %v", i, err)
		}
		for bit := range 8 {
			data[i] ^= 1 << bit
			if verify(data) == nil {
				t.Errorf("bit %d of byte %d went unnoticed", bit, i)
			}
			data[i] ^= 1 << bit
		}
	}
}

func TestSectionsAreVerifiedOnDemandInAMappedFile(t *testing.T) {
	big := pattern(600001)
	data, err := sample.Encode(nil, []Section{{"good", big}, {"bad", big}})
	if err != nil {
		t.Fatal(err)
	}
	data[len(data)-100]++
	path := filepath.Join(t.TempDir(), "sample")
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	f, err := sample.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if got, err := f.Section("good"); err != nil || !bytes.Equal(got, big) {
		t.Errorf("the sound section: %d bytes, %v", len(got), err)
	}
	if _, err := f.Section("bad"); !errors.Is(err, ErrChecksum) {
		t.Errorf("the damaged section: %v", err)
	}
	if _, err := f.Section("absent"); !errors.Is(err, ErrMalformed) {
		t.Errorf("a missing section: %v", err)
	}
}

func TestOpenNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent"), os.DevNull, "container.go"} {
		if _, err := sample.Open(path); err == nil || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestUnmarshalChecksLengthsAndDepthFirst(t *testing.T) {
	for name, data := range map[string][]byte{
		"array of 2^31":  {0xdd, 0x80, 0, 0, 0},
		"map of 2^32-1":  {0xdf, 0xff, 0xff, 0xff, 0xff},
		"128 MB of text": {0xdb, 0x08, 0, 0, 0},
		"deep nesting":   append(bytes.Repeat([]byte{0x91}, 200000), 0),
		"trailing bytes": {1, 2},
	} {
		var v any
		if err := Unmarshal(data, &v); err == nil || !strings.Contains(err.Error(), "not well-formed") {
			t.Errorf("%s: %v", name, err)
		}
	}
	values := []any{nil, true, -1, -200, 70000, int64(1) << 40, 1.5, float32(2), strings.Repeat("x", 300), make([]byte, 70000), make([]int, 20)}
	data, err := Marshal(values)
	var got []any
	if err := errors.Join(err, Unmarshal(data, &got)); err != nil || len(got) != len(values) {
		t.Errorf("a value of each kind: got %d, %v", len(got), err)
	}
}

func TestViewRefusesWhatItCannotPortablyCast(t *testing.T) {
	data := aligned(make([]byte, 16))
	for _, bad := range [][]byte{data[:6], data[1:5]} {
		if _, err := View[uint32](bad); !errors.Is(err, ErrMalformed) {
			t.Errorf("%d bytes at %p: %v", len(bad), bad, err)
		}
	}
	defer func() {
		if recover() == nil {
			t.Error("a struct with padding was accepted")
		}
	}()
	_, _ = View[struct {
		A uint8
		B uint32
	}](data)
}
