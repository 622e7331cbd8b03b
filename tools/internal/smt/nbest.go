package smt

import (
	"cmp"
	"slices"

	"dragoman/tools/internal/vocab"
)

// pathsPerTranslation bounds the search for distinct translations: many paths
// cut the sentence differently and give the same words.
const pathsPerTranslation = 20

// A detour is a path that follows another from the end of the sentence back to
// some point, takes a rival there, and goes on by the best way.
type detour struct {
	shared span // of Decoder.steps
	rival  int32
	score  float32
}

// translations reads the best paths with distinct words out of the search graph.
func (d *Decoder) translations() []Translation {
	best := d.kept[len(d.kept)-1]
	d.steps, d.detours, d.queue = d.steps[:0], d.detours[:0], d.queue[:0]
	d.addDetour(detour{rival: best, score: d.hypotheses[best].outlook})
	clear(d.seen)
	var found []Translation
	for tries := d.search.NBest * pathsPerTranslation; tries > 0 && len(d.queue) > 0 && len(found) < d.search.NBest; tries-- {
		path := d.follow()
		if key := d.fingerprint(path); !d.seen[key] {
			d.seen[key] = true
			found = append(found, d.describe(path))
		}
	}
	// Taking a rival can change an orientation, so the order so far was approximate.
	slices.SortStableFunc(found, func(a, b Translation) int { return cmp.Compare(b.Score, a.Score) })
	return found
}

func (d *Decoder) addDetour(t detour) {
	d.queue.push(rank(t.score, len(d.detours)))
	d.detours = append(d.detours, t)
}

// follow returns the next best path as hypotheses from last to first, and queues the detours from it.
func (d *Decoder) follow() []int32 {
	t := d.detours[d.queue[0].index()]
	d.queue.pop()
	from := int32(len(d.steps))
	d.steps = append(d.steps, d.steps[t.shared.from:t.shared.to]...)
	for at := t.rival; at != 0; at = d.hypotheses[at].previous {
		if h := &d.hypotheses[at]; h.rival != 0 {
			d.addDetour(detour{span{from, int32(len(d.steps))}, h.rival, t.score - h.outlook + d.hypotheses[h.rival].outlook})
		}
		d.steps = append(d.steps, at)
	}
	return d.steps[from:]
}

// fingerprint is the FNV-1a hash of a path's words.
func (d *Decoder) fingerprint(path []int32) uint64 {
	hash := uint64(14695981039346656037)
	for _, at := range slices.Backward(path) {
		o := &d.options[d.hypotheses[at].option]
		for _, word := range o.target {
			if word == vocab.None {
				word -= o.start
			}
			hash = (hash ^ uint64(uint32(word))) * 1099511628211
		}
	}
	return hash
}

// describe spells out a path and computes its features.
func (d *Decoder) describe(path []int32) Translation {
	t := Translation{Phrases: make([]Phrase, 0, len(path)), Features: make([]float32, len(d.system.Weights))}
	words := 0
	for _, at := range path {
		words += len(d.options[d.hypotheses[at].option].target)
	}
	t.Words = make([]string, 0, words)
	f, last, h := t.Features, &d.options[0], d.system.start()
	join := func(start, end int32) int {
		o := orient(last.start, last.end, start, end)
		f[featureDistortion] += distance(last.end, start)
		if last.entry != nil {
			f[featureOrder+orientations+o] += last.entry.order[1][o].value()
		}
		return o
	}
	for i, at := range slices.Backward(path) {
		next := &d.options[d.hypotheses[at].option]
		o := join(next.start, next.end)
		f[featureOrder+o] += next.entry.order[0][o].value()
		var scores [2]float32
		scores, h = d.fluency(h, next.target, i == 0)
		f[featureLM] += scores[0]
		f[featureBiasedLM] += scores[1]
		if next.table < 0 {
			f[featureUnknown]++
			t.Words = append(t.Words, d.sentence[next.start])
		} else {
			for k, v := range next.entry.features() {
				f[featureTables+next.table*tableFeatures+k] += v
			}
			for _, word := range next.target {
				t.Words = append(t.Words, d.system.targetWords.Words[word])
			}
		}
		t.Phrases = append(t.Phrases, Phrase{Start: int(next.start), End: int(next.end), Unknown: next.table < 0,
			Target: slices.Clip(t.Words[len(t.Words)-len(next.target):]), entry: next.entry})
		last = next
	}
	join(int32(len(d.ids)), int32(len(d.ids))+1)
	f[featureWords] = float32(words)
	t.Score = dot(f, d.system.Weights)
	return t
}
