package acoustic

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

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
