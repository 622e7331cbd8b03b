// Package acoustic holds an acoustic model in the floating-point form that the
// host works on: three-state HMMs whose states (senones) are mixtures over
// shared codebooks of Gaussians. A model comes from a CMUSphinx folder, from
// our own compact file or from training, and goes to that file or to the
// compiler that makes a recognizer of it.
package acoustic

import (
	"fmt"
	"slices"
	"strings"

	"dragoman/tools/internal/features"
)

// The shape of every model.
const (
	States  = 3  // emitting states of a phone
	Streams = 3  // cepstra, deltas, double deltas
	Dims    = 13 // values in a stream

	MaxPhones    = 64      // so that a set of phones is one machine word
	MaxGaussians = 256     // in a stream of a codebook, so that an index is one byte
	MaxSenones   = 1 << 15 // six times the largest model that CMU publishes in this form
)

// MinVariance is CMUSphinx's floor, which published models count on.
const MinVariance = 1e-4

// A Gaussian has a diagonal covariance.
type Gaussian struct{ Mean, Var [Dims]float32 }

// A Senone is an HMM state's output density. In each stream it mixes the
// Gaussians of its codebook, with weights that sum to one.
type Senone struct {
	Codebook int
	Weights  [Streams][]float32
}

// A Phone is a speech sound, or a filler: silence or a noise.
type Phone struct {
	Name    string
	Filler  bool
	Senones [States]int // its states regardless of context

	// Frames is how much speech of this model's language the phone has been
	// trained or adapted on here. It is 0 after importing or seeding.
	Frames int

	// contexts holds, for each state, the senone at each contextIndex.
	// It is nil for a phone that sounds the same everywhere.
	contexts [States][]uint16
}

// Position is a phone's place in its word.
type Position int

// The positions.
const (
	Begin Position = iota
	Internal
	End
	Single
	positions = 4
)

// PositionOf returns the position of phone i in a word of n phones.
func PositionOf(i, n int) Position {
	switch {
	case n == 1:
		return Single
	case i == 0:
		return Begin
	case i == n-1:
		return End
	}
	return Internal
}

// An HMM is a phone in one context.
type HMM struct {
	Senones     [States]int
	Transitions int // index into Model.Transitions
}

// A Model is an acoustic model. How senones share codebooks is its tying: one
// codebook a phone is PTM, one a state STM, one a cluster of senones SCTM.
type Model struct {
	Front       features.Config
	Phones      []Phone
	Silence     int // index into Phones
	Codebooks   [][Streams][]Gaussian
	Senones     []Senone
	Transitions [][States][2]float32 // for each phone and state, the probabilities to stay and to leave
}

// HMM returns the model of a phone between two others. Every context has one.
func (m *Model) HMM(phone, left, right int, pos Position) HMM {
	p := &m.Phones[phone]
	h := HMM{Senones: p.Senones, Transitions: phone}
	at := m.contextIndex(m.asContext(left), m.asContext(right), pos)
	for state, table := range p.contexts {
		if table != nil {
			h.Senones[state] = int(table[at])
		}
	}
	return h
}

// asContext lets every filler count as silence to its neighbours.
func (m *Model) asContext(phone int) int {
	if m.Phones[phone].Filler {
		return m.Silence
	}
	return phone
}

func (m *Model) contextIndex(left, right int, pos Position) int {
	return (left*positions+int(pos))*len(m.Phones) + right
}

func (m *Model) contextCount() int { return len(m.Phones) * len(m.Phones) * positions }

// Tie sets the senone of one state of a phone in every context to what choose
// returns. The list of phones must be complete.
func (m *Model) Tie(phone, state int, choose func(left, right int, pos Position) int) {
	table := make([]uint16, m.contextCount())
	for left := range m.Phones {
		for pos := range Position(positions) {
			for right := range m.Phones {
				table[m.contextIndex(left, right, pos)] = uint16(choose(m.asContext(left), m.asContext(right), pos))
			}
		}
	}
	m.Phones[phone].contexts[state] = table
}

// SenonesOf lists, in order, the senones that a state of a phone has in some context or regardless of it.
func (m *Model) SenonesOf(phone, state int) []int {
	used := make([]bool, len(m.Senones))
	used[m.Phones[phone].Senones[state]] = true
	for _, s := range m.Phones[phone].contexts[state] {
		used[s] = true
	}
	var list []int
	for s, ok := range used {
		if ok {
			list = append(list, s)
		}
	}
	return list
}

// PhoneIndex returns the index of the phone with the given name, or -1. A model
// that does not tell stresses apart takes the CMU dictionary's AH0, AH1 and AH2 as AH.
func (m *Model) PhoneIndex(name string) int {
	i := slices.IndexFunc(m.Phones, func(p Phone) bool { return p.Name == name })
	if last := len(name) - 1; i < 0 && last > 0 && strings.Contains("012", name[last:]) {
		return slices.IndexFunc(m.Phones, func(p Phone) bool { return p.Name == name[:last] })
	}
	return i
}

// Number returns the distinct pronunciations of a word as indices of phones. There is at least one.
func (m *Model) Number(word string, ways [][]string) (numbered [][]uint8, err error) {
	for _, names := range ways {
		phones := make([]uint8, len(names))
		for i, name := range names {
			phone := m.PhoneIndex(name)
			if phone < 0 {
				return nil, fmt.Errorf("%q is pronounced with %q, which is no phone of the acoustic model; mend its entry in the dictionary", word, name)
			}
			phones[i] = uint8(phone)
		}
		if len(phones) > 0 && !slices.ContainsFunc(numbered, func(p []uint8) bool { return slices.Equal(p, phones) }) {
			numbered = append(numbered, phones)
		}
	}
	if len(numbered) == 0 {
		return nil, fmt.Errorf("%q has no pronunciation", word)
	}
	return numbered, nil
}

// Clone returns a copy that can be changed without changing m.
func (m *Model) Clone() *Model {
	c := *m
	c.Phones = slices.Clone(m.Phones) // context tables are replaced, never edited
	c.Transitions = slices.Clone(m.Transitions)
	c.Codebooks = slices.Clone(m.Codebooks)
	c.Senones = slices.Clone(m.Senones)
	for stream := range Streams {
		for i := range c.Codebooks {
			c.Codebooks[i][stream] = slices.Clone(c.Codebooks[i][stream])
		}
		for i := range c.Senones {
			c.Senones[i].Weights[stream] = slices.Clone(c.Senones[i].Weights[stream])
		}
	}
	return &c
}

// Normalize scales weights to sum to one. Weights that are all zero become equal.
func Normalize(weights []float32) {
	var sum float64
	for _, w := range weights {
		sum += float64(w)
	}
	for i, w := range weights {
		if sum == 0 {
			weights[i] = 1 / float32(len(weights))
		} else {
			weights[i] = float32(float64(w) / sum)
		}
	}
}
