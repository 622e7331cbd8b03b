package asr

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dragoman/internal/mfcc"
)

// On ARM these compare the assembly with its Go twin.

func randomFrame(random *rand.Rand) *mfcc.Frame {
	frame, size := new(mfcc.Frame), 1+random.IntN(6)
	for stream := range frame.Features {
		for d := range frame.Features[stream] {
			frame.Features[stream][d] = int16(random.Uint32()) >> size
		}
	}
	return frame
}

func TestRankFindsTheNearestGaussians(t *testing.T) {
	f, random := golden(t).file, rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		var x vector
		x.set(&randomFrame(random).Features[0], &f.Scoring.Shifts[0])
		first := random.IntN(len(f.Gaussians) - 256)
		var guesses gaussianSet
		list := make([]uint32, 1+random.IntN(8))
		for w := range list {
			list[w], guesses[w] = random.Uint32()>>random.IntN(33), random.Uint32()&random.Uint32()>>random.IntN(33)
		}
		var keys []uint32
		for number := range 32 * len(list) {
			if (list[number/32]|guesses[number/32])<<(number%32)>>31 == 0 {
				continue
			}
			g := &f.Gaussians[first+number]
			distance := g.Base
			for d, term := range g.Terms {
				deviation := (int32(int16(x[d/2]>>(d%2*16)))*int32(int16(term)) + term) >> 16
				distance += uint32(deviation * deviation)
			}
			keys = append(keys, distance&^0xff|uint32(number))
		}
		slices.Sort(keys)
		keys = append(keys, unranked, unranked, unranked, unranked)

		var got, twin ranking
		rank(&got, &x, &f.Gaussians[first], &guesses, list)
		rankGo(&twin, &x, &f.Gaussians[first], &guesses, list)
		// Gaussians that differ only in the low byte of their distance may stand in for each other.
		if got != twin || !slices.EqualFunc(got[:], keys[:4], func(a, b uint32) bool { return a>>8 == b>>8 && slices.Contains(keys, a) }) {
			t.Fatalf("rank gives %x, its twin %x, and sorting %x", got, twin, keys[:4])
		}
	}
}

func randomHMMs(random *rand.Rand, models int) []hmm {
	hmms := make([]hmm, random.IntN(60))
	for i := range hmms {
		h := &hmms[i]
		h.target, h.slot = random.Uint32(), slotOf(uint32(30011*i))
		for state := range h.costs {
			h.costs[state], h.tags[state] = origin+cost(random.IntN(50)), tag(random.Uint32()).in(uint32(random.IntN(models)))
			if random.IntN(3) == 0 {
				h.costs[state] = dead
			}
		}
	}
	return hmms
}

func TestEmitMatchesItsTwin(t *testing.T) {
	f, random := golden(t).file, rand.New(rand.NewPCG(2, 2))
	var a, b scorer
	a.init(f)
	b.init(f)
	for frame := range uint(200) {
		x := randomFrame(random)
		for _, s := range []*scorer{&a, &b} {
			s.observe(frame, x)
			s.turnTo(frame, len(f.Senones))
		}
		got := randomHMMs(random, len(f.HMMs))
		want, wantBest := slices.Clone(got), dead
		gotBest := a.score(got)
		for rest := want; len(rest) > 0; {
			done, wanted := emitGo(&b, rest, &wantBest)
			if rest = rest[done:]; len(rest) > 0 {
				b.rankCodebook(wanted)
			}
		}
		if gotBest != wantBest || !slices.Equal(got, want) || !slices.Equal(a.costs, b.costs) {
			t.Fatalf("frame %d differs", frame)
		}
	}
}

func TestAdvanceMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		got, limit := randomHMMs(random, 100), origin+cost(random.IntN(50))
		want := slices.Clone(got)
		gotSlots, wantSlots := new(slotTable), new(slotTable)
		for _, h := range got {
			gotSlots[h.slot.index()], wantSlots[h.slot.index()] = 99, 99
		}
		gotExits, wantExits := make([]exit, len(got)), make([]exit, len(got))
		kept, left := advance(got, gotSlots, gotExits, limit)
		wantKept, wantLeft := advanceGo(want, wantSlots, wantExits, limit)
		if left != wantLeft || !slices.Equal(got[:kept], want[:wantKept]) || *gotSlots != *wantSlots || !slices.Equal(gotExits, wantExits) {
			t.Fatalf("kept %d and left %d, against %d and %d", kept, left, wantKept, wantLeft)
		}
	}
}
