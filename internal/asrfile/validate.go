package asrfile

import (
	"slices"

	"dragoman/internal/fixed"
	"dragoman/internal/mfcc"
)

// maxCost bounds the costs that a file states, so that a path's total cannot overflow.
const maxCost = 1000 * fixed.LogOne

// faultyPart names the first table that the decoder could not safely follow, or returns "".
func (f *File) faultyPart() string {
	for _, check := range []struct {
		part  string
		valid func() bool
	}{
		{"settings", f.validSettings},
		{"codebooks", f.validCodebooks},
		{"short lists", f.validLists},
		{"HMMs", f.validHMMs},
		{"words", f.validLanguage},
		{"word endings", f.validEndings},
		{"lexical trees", f.validTrees},
	} {
		if !check.valid() {
			return check.part
		}
	}
	return ""
}

func within[T int | int8 | int32](x, low, high T) bool { return low <= x && x <= high }

// spans reports whether offsets divide exactly length items into runs.
func spans(offsets []uint32, length int) bool {
	return len(offsets) > 0 && slices.IsSorted(offsets) && offsets[len(offsets)-1] == uint32(length)
}

func allBelow(items []uint16, limit uint32) bool {
	for _, item := range items {
		if uint32(item) >= limit {
			return false
		}
	}
	return true
}

func (f *File) validSettings() bool {
	s := &f.Search
	for _, cost := range []Cost{s.Beam, s.EndingBeam, s.WordBeam, s.LatticeBeam, s.PhoneCost, s.SpliceCost, f.Scoring.Ceiling} {
		if !within(cost, 0, maxCost) {
			return false
		}
	}
	for _, shifts := range f.Scoring.Shifts {
		if slices.Min(shifts[:]) < -15 || slices.Max(shifts[:]) > 15 {
			return false
		}
	}
	return within(f.Phones, 1, MaxPhones) && within(f.Silence, 0, f.Phones-1) &&
		within(s.Active, 1, MaxActive) && within(s.PosteriorScale, 1, 256) && within(s.Foresight, 0, 1024) &&
		f.Scoring.Ceiling <= maxCost/10 && within(len(f.Speech), 1, MaxGaussians) && within(f.Scoring.Cells, 1, MaxGaussians) && mfcc.Streams*f.Scoring.Cells <= len(f.Gaussians) &&
		slices.Min(f.Scoring.Levels[:]) >= 1 && slices.Max(f.Scoring.Levels[:]) <= LevelOne
}

func (f *File) validCodebooks() bool {
	for _, book := range f.Codebooks {
		for _, s := range book.Streams {
			if s.Count < 1 || s.Count > MaxGaussians || uint64(s.First)+uint64(s.Count) > uint64(len(f.Gaussians)) ||
				uint64(s.Weights)+uint64(s.Count)*uint64(book.Stride) > uint64(len(f.Weights)) {
				return false
			}
		}
	}
	return len(f.Codebooks) <= MaxModels && !slices.ContainsFunc(f.Senones, func(s Senone) bool {
		return int(s.Codebook) >= len(f.Codebooks) || s.Column/2 >= f.Codebooks[s.Codebook].Stride
	})
}

func (f *File) validLists() bool {
	words := f.Scoring.ListWords
	if !within(words, 1, MaxGaussians/32) || len(f.Lists) != mfcc.Streams*f.Scoring.Cells*len(f.Codebooks)*words {
		return false
	}
	lists := f.Lists
	for stream := range mfcc.Streams {
		for range f.Scoring.Cells {
			for b := range f.Codebooks {
				count := int(f.Codebooks[b].Streams[stream].Count)
				for w, set := range lists[:words] {
					if set<<uint(max(count-32*w, 0)) != 0 {
						return false
					}
				}
				lists = lists[words:]
			}
		}
	}
	return true
}

func (f *File) validHMMs() bool {
	for i := range f.HMMs {
		if !allBelow(f.HMMs[i].Senones[:], uint32(len(f.Senones))) ||
			i < f.Phones && f.HMMs[i].Senones != [3]uint16{uint16(3 * i), uint16(3*i + 1), uint16(3*i + 2)} {
			return false
		}
	}
	count := uint32(len(f.HMMs))
	return count <= MaxModels && len(f.HMMs) >= f.Phones && allBelow(f.Rows, count)
}

func (f *File) validLanguage() bool {
	states := len(f.States) - 1
	if !spans(f.Words, len(f.Text)) || len(f.Words)-1 > MaxWords || states < 1 ||
		f.States[states].First != uint32(len(f.Steps)) || len(f.Phrases) != 0 && len(f.Phrases) != states {
		return false
	}
	for i := range states {
		s := &f.States[i]
		if s.First > f.States[i+1].First || s.Backoff != NoState && s.Backoff >= uint32(i) ||
			!within(s.BackoffCost, -maxCost, maxCost) || !within(s.Final, -maxCost, Barred) {
			return false
		}
	}
	for i := range f.Steps {
		if f.Steps[i].Next >= uint32(states) {
			return false
		}
	}
	return true
}

// validModel reports whether a model is a row, or an HMM, of the file.
func (f *File) validModel(model uint32, row bool) bool {
	if row {
		return uint64(model)+uint64(f.Phones) <= uint64(len(f.Rows))
	}
	return model < uint32(len(f.HMMs))
}

func (f *File) validEndings() bool {
	for _, fan := range f.Fans {
		if uint64(fan.First)+uint64(fan.Count) > uint64(len(f.Variants)) || fan.Heads > fan.Count || int(fan.Phone) >= f.Phones {
			return false
		}
		for _, v := range f.Variants[fan.First:][:fan.Count] {
			if !f.validModel(v.Model, fan.Whole != 0) || v.Entry > 2 || int(v.Child)+int(v.Children) > int(fan.Count) ||
				v.Children > 0 && fan.Whole != 0 {
				return false
			}
		}
	}
	// Slots are handed out in order, which keeps any two HMMs from sharing one.
	slot := len(f.Nodes) - 1
	for _, e := range f.Endings {
		if e.Slot != uint32(slot) || int(e.Fan) >= len(f.Fans) || uint64(e.State)+1 >= uint64(len(f.Trees)) ||
			e.Word != Filler && int(e.Word) >= len(f.Words)-1 {
			return false
		}
		slot += int(f.Fans[e.Fan].Count)
	}
	return len(f.Nodes) > 0 && len(f.Endings) <= MaxTargets && len(f.Starts) > 0 &&
		!slices.ContainsFunc(f.Starts, func(s Start) bool { return s.Ending >= uint32(len(f.Endings)) })
}

func (f *File) validTrees() bool {
	nodes := uint32(len(f.Nodes) - 1)
	// validTarget is told whether a root leads there.
	validTarget := func(target uint32, root bool) bool {
		if target < nodes {
			return f.validModel(f.Nodes[target].Model(), root)
		}
		return target-nodes < uint32(len(f.Endings)) && (f.Fans[f.Endings[target-nodes].Fan].Whole != 0) == root
	}
	if !spans(f.Trees, len(f.Roots)) || len(f.Trees) > len(f.States) || f.Nodes[nodes].First != uint32(len(f.Arcs)) {
		return false
	}
	for _, root := range f.Roots {
		if int(root.Phone) >= f.Phones || !validTarget(root.Target, true) {
			return false
		}
	}
	for i := range nodes {
		if f.Nodes[i].First > f.Nodes[i+1].First {
			return false
		}
	}
	for _, arc := range f.Arcs {
		if !validTarget(arc.Target(), false) {
			return false
		}
	}
	return true
}
