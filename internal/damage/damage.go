// Package damage serves the tests of parsers. It spoils good files in ways that
// repeat from run to run, and holds the code that reads them to a bound on memory.
package damage

import (
	"encoding/binary"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// edges are the values at which lengths and indices tend to go wrong.
var edges = []uint32{0, 1, 0x7f, 0xff, 0x100, 0xffff, 0x10000, 1 << 24, 1 << 30, 1<<31 - 1, 1 << 31, 1<<32 - 1}

// Mutate returns a copy of data with a few bits, numbers or stretches changed. The seed decides which.
func Mutate(data []byte, seed uint64) []byte {
	random, data := rand.New(rand.NewPCG(seed, 1)), slices.Clone(data)
	for n := 1 + random.IntN(3); n > 0 && len(data) > 0; n-- {
		at := random.IntN(len(data))
		end := min(at+1+random.IntN(16), len(data))
		switch random.IntN(12) {
		case 0:
			data = slices.Delete(data, at, end)
		case 1:
			data = slices.Insert(data, at, slices.Clone(data[at:end])...)
		case 2:
			data = data[:at&^3]
		case 3, 4:
			copy(data[random.IntN(len(data)):], data[at:end])
		case 5, 6, 7:
			copy(data[at&^3:], binary.LittleEndian.AppendUint32(nil, edges[random.IntN(len(edges))]))
		default:
			data[at] ^= 1 << random.IntN(8)
		}
	}
	return data
}

// Within fails the test if do allocates more than limit bytes in all. Other
// goroutines' allocations count too, so the test must not be parallel.
func Within(t testing.TB, limit int, do func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > uint64(limit) {
		t.Errorf("%d bytes were allocated, and the bound is %d", used, limit)
	}
}

// Trials calls try with n seeds. It fails the test unless try accepts some of the
// damage and refuses some, which shows that the damage reaches past any checksum.
func Trials(t *testing.T, n int, try func(seed uint64) (accepted bool)) {
	t.Helper()
	accepted := 0
	for seed := range uint64(n) {
		if try(seed) {
			accepted++
		}
		if t.Failed() {
			t.Fatalf("with the seed %d", seed)
		}
	}
	if t.Logf("%d of %d damaged files were accepted", accepted, n); accepted == 0 || accepted == n {
		t.Error("want some accepted and some refused")
	}
}
