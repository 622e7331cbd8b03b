package damage

import (
	"iter"
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"dragoman/internal/container"
)

// Copies yields good itself, and then n mutations of it. As the seeds of a fuzz
// target, they make it a quick property test in an ordinary run.
func Copies(good []byte, n uint64) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for seed, more := uint64(0), yield(good); more && seed < n; seed++ {
			more = yield(Mutate(good, seed))
		}
	}
}

// Bounded is Within for a parser that may take a mebibyte of buffers, and perByte for each byte of its input.
func Bounded(t testing.TB, size, perByte int, parse func()) {
	t.Helper()
	Within(t, 1<<20+size*perByte, parse)
}

// FuzzContainer calls open with copies of a good container in which the meta or
// one section is changed. Their checksums are right, to reach the checks behind them.
func FuzzContainer(f *testing.F, format container.Format, good []byte, open func(t *testing.T, data []byte)) {
	file, err := format.Parse(good)
	if err != nil {
		f.Fatal(err)
	}
	var meta msgpack.RawMessage
	if err := file.Meta(&meta); err != nil {
		f.Fatal(err)
	}
	parts := []container.Section{{Data: meta}}
	for _, e := range file.Entries() {
		data, err := file.Section(e.Name)
		if err != nil {
			f.Fatal(err)
		}
		parts = append(parts, container.Section{Name: e.Name, Data: data})
	}
	for i, part := range parts {
		for data := range Copies(part.Data, 30) {
			f.Add(uint8(i), data)
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		changed := slices.Clone(parts)
		changed[int(which)%len(parts)].Data = data
		if encoded, err := format.Encode(msgpack.RawMessage(changed[0].Data), changed[1:]); err == nil {
			open(t, encoded)
		}
	})
}
