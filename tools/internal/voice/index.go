package voice

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dragoman/internal/voicefile"
	"dragoman/tools/internal/parallel"
)

// index completes the corpus with the diphones that it lacks, and lists every instance of each.
func (s *studio) index(ctx context.Context, voice string, corpus []*clip) error {
	extra := fillers(voice, corpus)
	if err := s.lay(ctx, "making rare diphones", extra); err != nil {
		return err
	}
	clips := slices.DeleteFunc(slices.Concat(corpus, extra), func(c *clip) bool { return s.laid[c.Hash] != c })
	cuts, meters := make([][]cut, len(clips)), make([]*timbreMeter, parallel.Workers())
	if err := parallel.For(ctx, len(clips), func(worker, i int) error {
		if meters[worker] == nil {
			meters[worker] = newTimbreMeter()
		}
		cuts[i] = clips[i].cuts(meters[worker])
		return nil
	}); err != nil {
		return err
	}
	n := len(phoneNames)
	pairs := make([][]voicefile.Diphone, n*n)
	for _, phones := range cuts {
		for i := range len(phones) - 1 {
			a, b := &phones[i], &phones[i+1]
			d := voicefile.Diphone{
				Before: phones[max(0, i-1)].Phone, After: phones[min(len(phones)-1, i+2)].Phone,
				Places: [2]voicefile.Place{a.Place, b.Place}, Words: [2]byte{a.Word, b.Word},
				Head: a.timbre, Tail: b.timbre,
			}
			if a.Phone == voicefile.Pause {
				d.Before = voicefile.Pause
			}
			if b.Phone == voicefile.Pause {
				d.After = voicefile.Pause
			}
			d.SetSpan(a.leave, min(math.MaxUint16, b.enter-a.leave))
			pair := int(a.Phone%voicefile.MaxPhones)*n + int(b.Phone%voicefile.MaxPhones)
			pairs[pair] = append(pairs[pair], d)
		}
	}
	for pair, instances := range pairs {
		if pair > 0 && len(instances) == 0 {
			return fmt.Errorf("flite's voice %s does not say %s before %s; choose another", voice, phoneNames[pair/n], phoneNames[pair%n])
		}
	}
	s.contents.Counts.Phones = uint32(n)
	s.contents.SetDiphones(pairs)
	s.contents.Sections[voicefile.Likeness] = likeness(slices.Concat(cuts...))
	return nil
}

// A cut is where one phone of a clip is divided between two diphones.
type cut struct {
	voicefile.Slot
	enter, leave int // on the tape; they differ only in a pause
	timbre       voicefile.Timbre
}

func (c *clip) cuts(meter *timbreMeter) []cut {
	samples, slots := c.samples(), c.slots
	cuts := make([]cut, len(c.Phones))
	from := 0
	for i, phone := range c.Phones {
		k, to := &cuts[i], c.Ends[i]
		if phone == voicefile.Pause {
			k.enter, k.leave = c.start+min(to, from+pauseAfter), c.start+max(from, to-pauseBefore)
		} else {
			if len(slots) > 0 {
				k.Slot, slots = slots[0], slots[1:]
			}
			k.Phone = phone | k.Phone&voicefile.Stressed
			at := (from + to) / 2
			if isStop(phone) {
				at = from + (to-from)/3 // in the closure, before the burst
			}
			k.enter, k.leave, k.timbre = c.start+at, c.start+at, meter.measure(samples, at)
		}
		from = to
	}
	return cuts
}

// likeness returns the distance between the mean timbres of each two phones, plus a step for being different at all.
func likeness(cuts []cut) []byte {
	const different = 16
	n := len(phoneNames)
	sums, counts := make([][len(voicefile.Timbre{})]int, n), make([]int, n)
	for _, k := range cuts {
		p := k.Phone % voicefile.MaxPhones
		counts[p]++
		for i, v := range k.timbre {
			sums[p][i] += int(v)
		}
	}
	table := make([]byte, n*n)
	for pair := range table {
		a, b := pair/n, pair%n
		distance := different
		for i := 1; i < len(sums[a]); i++ {
			step := sums[a][i]/counts[a] - sums[b][i]/counts[b]
			distance += max(step, -step)
		}
		if a != b {
			table[pair] = byte(min(distance, 8*different))
		}
	}
	return table
}
