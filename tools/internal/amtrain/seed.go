package amtrain

import (
	"fmt"
	"slices"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lexicon"
)

// Seed returns a model of new phones. Each is a copy of its first seed in
// source, with Gaussians and senones of its own so that it can drift apart. To
// its neighbours it counts as its last seed. Source's fillers are kept.
func Seed(source *acoustic.Model, phones []lexicon.Phone) (*acoustic.Model, error) {
	m := &acoustic.Model{Front: source.Front}
	var sounds, neighbours []int
	add := func(p acoustic.Phone, sound, neighbour int) {
		m.Phones, m.Transitions = append(m.Phones, p), append(m.Transitions, source.Transitions[sound])
		sounds, neighbours = append(sounds, sound), append(neighbours, neighbour)
	}
	for i, p := range source.Phones {
		if i == source.Silence {
			m.Silence = len(m.Phones)
		}
		if p.Filler {
			add(acoustic.Phone{Name: p.Name, Filler: true}, i, i)
		}
	}
	for _, p := range phones {
		if len(p.Seeds) == 0 {
			return nil, fmt.Errorf("phones.tsv: %s has no seed", p.Name)
		}
		for _, seed := range p.Seeds {
			if source.PhoneIndex(seed) < 0 {
				return nil, fmt.Errorf("phones.tsv: the seed of %s is %s, which the acoustic model lacks", p.Name, seed)
			}
		}
		add(acoustic.Phone{Name: p.Name}, source.PhoneIndex(p.Seeds[0]), source.PhoneIndex(p.Seeds[len(p.Seeds)-1]))
	}
	if len(m.Phones) > acoustic.MaxPhones {
		return nil, fmt.Errorf("phones.tsv: with silence and noises there are %d phones, and the limit is %d", len(m.Phones), acoustic.MaxPhones)
	}

	for phone, sound := range sounds {
		books := map[int]int{}
		for state := range states {
			senones := map[int]int{}
			own := func(s int) int {
				if _, ok := senones[s]; !ok {
					senone := source.Senones[s]
					if _, ok := books[senone.Codebook]; !ok {
						books[senone.Codebook] = len(m.Codebooks)
						m.Codebooks = append(m.Codebooks, source.Codebooks[senone.Codebook])
					}
					senone.Codebook = books[senone.Codebook]
					senones[s], m.Senones = len(m.Senones), append(m.Senones, senone)
				}
				return senones[s]
			}
			m.Phones[phone].Senones[state] = own(source.Phones[sound].Senones[state])
			if !m.Phones[phone].Filler {
				m.Tie(phone, state, func(left, right int, pos acoustic.Position) int {
					return own(source.HMM(sound, neighbours[left], neighbours[right], pos).Senones[state])
				})
			}
		}
	}
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("phones.tsv gives an unusable model: %w", err)
	}
	return m.Clone(), nil
}

// NeedsSeeding reports whether m lacks any of the phones.
func NeedsSeeding(m *acoustic.Model, phones []lexicon.Phone) bool {
	return slices.ContainsFunc(phones, func(p lexicon.Phone) bool {
		i := m.PhoneIndex(p.Name)
		return i < 0 || m.Phones[i].Name != p.Name
	})
}
