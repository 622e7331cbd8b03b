package record

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"strings"
	"testing"
)

var format = Format{Name: "note", Magic: "TESTNOTE", Version: 1}

// tearing is a disk that takes only the first keep bytes of a write.
type tearing struct {
	data []byte
	keep int
}

func (d *tearing) ReadAt(p []byte, at int64) (int, error) {
	return bytes.NewReader(d.data).ReadAt(p, at)
}

func (d *tearing) WriteAt(p []byte, at int64) (int, error) {
	if n := copy(d.data[at:], p[:min(len(p), d.keep)]); n < len(p) {
		return n, io.ErrShortWrite
	}
	return len(p), nil
}

func TestLayout(t *testing.T) {
	// The checksum is Python's zlib.crc32 of what precedes it.
	const want = "544553544e4f54450100020007000000000000006869953494f4"
	if got := hex.EncodeToString(format.Append(nil, 7, []byte("hi"))); got != want {
		t.Errorf("record = %s, want %s", got, want)
	}
}

func TestATornStoreLeavesTheOldValue(t *testing.T) {
	for stores := 1; stores <= 3; stores++ {
		for keep := 0; keep <= Overhead+len("new"); keep++ {
			disk := &tearing{make([]byte, TwinSize), MaxSize}
			twin := Twin{Format: format, Disk: disk}
			for i := range stores {
				if err := twin.Store([]byte{'v', byte('1' + i)}); err != nil {
					t.Fatal(err)
				}
			}
			disk.keep = keep
			want := "new"
			if twin.Store([]byte(want)) != nil {
				want = string([]byte{'v', byte('0' + stores)})
			}
			if got, err := (&Twin{Format: format, Disk: disk}).Load(); err != nil || string(got) != want {
				t.Fatalf("store %d cut at byte %d: loaded %q, %v; want %q", stores+1, keep, got, err, want)
			}
		}
	}
}

func TestAnotherVersionIsNamed(t *testing.T) {
	later := format
	later.Version = 2
	_, err := (&Twin{Format: format, Disk: &tearing{data: later.Append(nil, 0, nil)}}).Load()
	if err == nil || errors.Is(err, ErrAbsent) || !strings.Contains(err.Error(), "version 2, and this program reads version 1") {
		t.Errorf("error = %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(format.Append(nil, 1, []byte("payload")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if sequence, payload, err := format.Parse(data); err == nil && !bytes.HasPrefix(data, format.Append(nil, sequence, payload)) {
			t.Error("it parsed what Append does not write")
		}
	})
}
