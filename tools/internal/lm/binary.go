package lm

import (
	"math"
	"slices"

	"dragoman/internal/container"
	"dragoman/tools/internal/sections"
)

// The binary forms are parts of a translation system's file, where parsing ARPA
// would take ten times as long as translating a test set.
var (
	modelFormat = container.Format{Name: "language model", Magic: "DRGMNGRM", Version: 1}
	biasFormat  = container.Format{Name: "biased language model", Magic: "DRGMBIAS", Version: 1}
)

type modelMeta struct {
	Counts []int `msgpack:"counts"`
}

type storedGram struct {
	parent, word     int32
	logProb, backoff float32
}

// Marshal returns the model in the form that Unmarshal reads.
func (m *Model) Marshal() ([]byte, error) {
	var meta modelMeta
	for order := 1; order <= m.Order(); order++ {
		meta.Counts = append(meta.Counts, m.Count(order))
	}
	grams := make([]storedGram, len(m.nodes)-1)
	for i, n := range m.nodes[1:] {
		grams[i] = storedGram{int32(n.parent), n.word, n.logProb, n.backoff}
	}
	return modelFormat.Encode(meta, []container.Section{
		sections.Words("words", m.words), sections.Of("ngrams", grams)})
}

// Unmarshal checks and copies a model.
func Unmarshal(data []byte) (*Model, error) {
	f, err := modelFormat.Parse(data)
	if err != nil {
		return nil, err
	}
	var meta modelMeta
	r := sections.NewReader(f, &meta)
	words, grams := r.Words("words"), sections.Read[storedGram](r, "ngrams")
	if r.Err != nil {
		return nil, r.Err
	}
	if len(meta.Counts) == 0 || len(meta.Counts) > MaxOrder || meta.Counts[0] != len(words) || len(words) > len(grams) {
		return nil, modelFormat.Malformed("its counts do not match its words")
	}
	m := newModel(words)
	for i, n := range meta.Counts[1:] {
		rest := grams[len(m.nodes)-1:]
		if n < 0 || n > len(rest) {
			return nil, modelFormat.Malformed("it lacks some %d-grams", i+2)
		}
		keys := make([]uint64, n)
		for j, g := range rest[:n] {
			parent := State(g.parent)
			keys[j] = key(parent, g.word)
			if parent < m.levels[i+1] || parent >= m.levels[i+2] || g.word < 0 || int(g.word) >= len(words) || j > 0 && keys[j] <= keys[j-1] {
				return nil, modelFormat.Malformed("its %d-grams are out of order or range", i+2)
			}
		}
		m.addLevel(keys)
	}
	for i, g := range grams[:len(m.nodes)-1] {
		if !within(g.logProb, Never, 1) || !within(g.backoff, Never, -2*Never) {
			return nil, modelFormat.Malformed("n-gram %d has no valid probability", i)
		}
		m.nodes[i+1].logProb, m.nodes[i+1].backoff = g.logProb, g.backoff
	}
	m.finish()
	return m, nil
}

// within is false for NaN.
func within[T float32 | float64](v, low, high T) bool { return v >= low && v <= high }

type biasMeta struct {
	Floor float64 `msgpack:"floor"`
	Scale float64 `msgpack:"scale"`
}

// Marshal returns the model in the form that UnmarshalBias reads.
func (b *Bias) Marshal() ([]byte, error) {
	static, err := b.static.Marshal()
	if err != nil {
		return nil, err
	}
	return biasFormat.Encode(biasMeta{b.Floor, b.Scale}, []container.Section{
		sections.Of("static", static), sections.Words("sources", b.sources),
		sections.Of("rarity", b.rarity), sections.Of("counts", b.counts),
		sections.Of("bounds", b.bounds), sections.Of("cells", b.cells)})
}

// UnmarshalBias checks a Bias, which goes on using data.
func UnmarshalBias(data []byte) (*Bias, error) {
	f, err := biasFormat.Parse(data)
	if err != nil {
		return nil, err
	}
	var meta biasMeta
	r := sections.NewReader(f, &meta)
	static := sections.Read[byte](r, "static")
	b := &Bias{Floor: meta.Floor, Scale: meta.Scale, sources: r.Words("sources"), rarity: sections.Read[float32](r, "rarity"),
		counts: sections.Read[int32](r, "counts"), bounds: sections.Read[int32](r, "bounds"), cells: sections.Read[cell](r, "cells")}
	if r.Err != nil {
		return nil, r.Err
	}
	if b.static, err = Unmarshal(static); err != nil {
		return nil, err
	}
	const most = math.MaxInt32
	vectors := 2 * len(b.static.nodes)
	if b.static.unknown == NoWord || len(b.rarity) != len(b.sources) || len(b.counts) != vectors || len(b.bounds) != vectors+1 ||
		b.bounds[0] != 0 || !slices.IsSorted(b.bounds) || int(b.bounds[vectors]) != len(b.cells) {
		return nil, biasFormat.Malformed("the sizes of its parts disagree")
	}
	if !within(b.Floor, 0, most) || !within(b.Scale, 0, most) || slices.Min(b.counts) < 0 ||
		slices.ContainsFunc(b.rarity, func(w float32) bool { return !within(w, sparseCutoff, most) }) ||
		slices.ContainsFunc(b.cells, func(c cell) bool { return !within(c.weight, 0, most) }) {
		return nil, biasFormat.Malformed("a weight is out of range")
	}
	return b, nil
}
