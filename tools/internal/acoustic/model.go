// Package acoustic holds an acoustic model in the floating-point form that the
// host works on: three-state HMMs whose states (senones) are mixtures over
// shared codebooks of Gaussians. A model comes from a CMUSphinx folder, from
// our own compact file or from training, and goes to that file or to the
// compiler that makes a recognizer of it.
package acoustic

import (
	"errors"
	"fmt"
	"math"
	"slices"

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

// PhoneIndex returns the index of the phone with the given name, or -1.
func (m *Model) PhoneIndex(name string) int {
	return slices.IndexFunc(m.Phones, func(p Phone) bool { return p.Name == name })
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

// Validate reports the first way in which the parts of m do not fit together.
func (m *Model) Validate() error {
	switch {
	case len(m.Phones) > MaxPhones:
		return fmt.Errorf("it has %d phones, and the limit is %d", len(m.Phones), MaxPhones)
	case len(m.Senones) > MaxSenones:
		return fmt.Errorf("it has %d senones, and the limit is %d", len(m.Senones), MaxSenones)
	case m.Silence < 0 || m.Silence >= len(m.Phones) || !m.Phones[m.Silence].Filler:
		return errors.New("it has no silence phone")
	case len(m.Transitions) != len(m.Phones):
		return errors.New("its transitions do not match its phones")
	}
	for i := range m.Phones {
		if err := m.validatePhone(i); err != nil {
			return fmt.Errorf("phone %q %w", m.Phones[i].Name, err)
		}
	}
	for i, book := range m.Codebooks {
		for _, gaussians := range book {
			if len(gaussians) == 0 || len(gaussians) > MaxGaussians {
				return fmt.Errorf("codebook %d has %d Gaussians, and must have 1 to %d", i, len(gaussians), MaxGaussians)
			}
			if slices.ContainsFunc(gaussians, Gaussian.broken) {
				return fmt.Errorf("codebook %d has a mean or a variance out of range", i)
			}
		}
	}
	for i, s := range m.Senones {
		if s.Codebook < 0 || s.Codebook >= len(m.Codebooks) {
			return fmt.Errorf("senone %d has no codebook", i)
		}
		for stream, weights := range s.Weights {
			if len(weights) != len(m.Codebooks[s.Codebook][stream]) || slices.ContainsFunc(weights, notProbability) {
				return fmt.Errorf("the weights of senone %d do not fit its codebook", i)
			}
		}
	}
	return nil
}

func (m *Model) validatePhone(i int) error {
	p := &m.Phones[i]
	if p.Name == "" || len(p.Name) > math.MaxUint8 || m.PhoneIndex(p.Name) != i {
		return errors.New("needs a short name of its own")
	}
	for state := range States {
		table := p.contexts[state]
		if p.Senones[state] < 0 || p.Senones[state] >= len(m.Senones) ||
			table != nil && (len(table) != m.contextCount() || int(slices.Max(table)) >= len(m.Senones)) {
			return errors.New("uses a senone that is not there")
		}
		if t := m.Transitions[i][state]; notProbability(t[0]) || notProbability(t[1]) || t[0] == 0 || t[1] == 0 {
			return errors.New("has a transition that is no probability")
		}
	}
	return nil
}

// maxMagnitude is far beyond any cepstral value, and keeps sums of squares finite.
const maxMagnitude = 1e4

func (g Gaussian) broken() bool {
	for d := range Dims {
		inRange := math.Abs(float64(g.Mean[d])) < maxMagnitude && g.Var[d] > 0 && g.Var[d] < maxMagnitude*maxMagnitude
		if !inRange { // as NaN is not
			return true
		}
	}
	return false
}

func notProbability(p float32) bool { return p < 0 || p > 1.001 || math.IsNaN(float64(p)) }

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
