package container

import (
	"math/rand/v2"
	"testing"
)

// On ARM this compares the assembly with its Go twin.
func TestMixMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var stripes [][4]uint32
	for range 50 {
		got, want := newDigest().lanes, newDigest().lanes
		mix(&got, stripes, prime1, prime2)
		mixGo(&want, stripes, prime1, prime2)
		if got != want {
			t.Fatalf("%d stripes give %x, want %x", len(stripes), got, want)
		}
		stripes = append(stripes, [4]uint32{random.Uint32(), random.Uint32(), random.Uint32(), random.Uint32()})
	}
}
