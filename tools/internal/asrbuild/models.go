package asrbuild

import (
	"fmt"
	"math"

	"dragoman/internal/asrfile"
	"dragoman/tools/internal/acoustic"
)

// A pool numbers distinct values in the order in which they come.
type pool[T comparable] struct {
	items   []T
	numbers map[T]uint32
}

// add returns the number of item, and whether it is new.
func (p *pool[T]) add(item T) (uint32, bool) {
	number, known := p.numbers[item]
	if !known {
		if p.numbers == nil {
			p.numbers = map[T]uint32{}
		}
		number = uint32(len(p.items))
		p.numbers[item], p.items = number, append(p.items, item)
	}
	return number, !known
}

// A state is a senone of the acoustic model in its place in a phone, with the cost of staying there.
type state struct {
	senone, phone, place int
	stay                 uint16
}

// modelSet gathers the HMMs, and so the senones and codebooks, that a graph uses.
type modelSet struct {
	source *acoustic.Model
	states pool[state]
	hmms   pool[asrfile.HMM]
	rows   pool[[asrfile.MaxPhones]uint16]
}

// newModelSet starts with the filler model.
func newModelSet(source *acoustic.Model) *modelSet {
	m := &modelSet{source: source}
	for phone, p := range source.Phones {
		m.number(m.describe(acoustic.HMM{Senones: p.Senones, Transitions: phone}))
	}
	return m
}

// describe returns an HMM of the acoustic model in the file's form. Every frame
// is charged for staying, so leaving a state costs the difference.
func (m *modelSet) describe(h acoustic.HMM) (hmm asrfile.HMM) {
	exit := 0.0
	for i, t := range m.source.Transitions[h.Transitions] {
		stay, leave := min(-math.Log(float64(t[0])), 10), min(-math.Log(float64(t[1])), 10)
		number, _ := m.states.add(state{h.Senones[i], h.Transitions, i, uint16(max(toCost(stay), 0))})
		hmm.Senones[i], exit = uint16(number), exit+leave-stay
	}
	hmm.Exit = int16(toCost(exit))
	return hmm
}

func (m *modelSet) number(hmm asrfile.HMM) uint32 {
	number, _ := m.hmms.add(hmm)
	return number
}

// phoneOf returns the phone of an HMM, or of a row of them.
func (m *modelSet) phoneOf(model uint32, row bool) uint32 {
	if row {
		model = uint32(m.rows.items[int(model)/len(m.source.Phones)][0])
	}
	return uint32(m.states.items[m.hmms.items[model].Senones[0]].phone)
}

func (m *modelSet) inContext(phone, left, right uint8, pos acoustic.Position) asrfile.HMM {
	return m.describe(m.source.HMM(int(phone), int(left), int(right), pos))
}

// row returns the offset of a word's first phone after each phone. Only those in lefts can come before a word.
func (m *modelSet) row(phone uint8, lefts phoneSet, right uint8, pos acoustic.Position) uint32 {
	var row [asrfile.MaxPhones]uint16
	for left := range uint8(len(m.source.Phones)) {
		context := left
		if !lefts.has(left) {
			context = uint8(m.source.Silence)
		}
		row[left] = uint16(m.number(m.inContext(phone, context, right, pos)))
	}
	number, _ := m.rows.add(row)
	return number * uint32(len(m.source.Phones))
}

// A codebook is one of the acoustic model's, with the weights of the senones that are kept.
type codebook struct {
	gaussians [acoustic.Streams][]acoustic.Gaussian
	senones   []acoustic.Senone
}

// store writes the HMMs and senones, and returns the codebooks that they use.
func (m *modelSet) store(f *asrfile.File) ([]codebook, error) {
	if count := max(len(m.hmms.items), len(m.states.items)); count > asrfile.MaxModels {
		return nil, fmt.Errorf("the vocabulary needs %d HMMs or senones, and the limit is %d", count, asrfile.MaxModels)
	}
	f.HMMs = m.hmms.items
	for _, row := range m.rows.items {
		f.Rows = append(f.Rows, row[:f.Phones]...)
	}
	var books []codebook
	var kept pool[int]
	for _, s := range m.states.items {
		senone := m.source.Senones[s.senone]
		b, isNew := kept.add(senone.Codebook)
		if isNew {
			books = append(books, codebook{gaussians: m.source.Codebooks[senone.Codebook]})
		}
		f.Senones = append(f.Senones, asrfile.Senone{Codebook: uint16(b), Stay: s.stay, Column: uint32(len(books[b].senones))})
		books[b].senones = append(books[b].senones, senone)
	}
	return books, nil
}
