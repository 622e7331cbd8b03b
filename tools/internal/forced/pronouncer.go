package forced

import "dragoman/tools/internal/acoustic"

// A Word has its pronunciations, as indices of phones, the likeliest first.
type Word [][]uint8

// A Pronouncer turns transcripts into Words. It is not safe for concurrent use.
type Pronouncer struct {
	model     *acoustic.Model
	pronounce func(word string) ([][]string, error)
	known     map[string]Word
}

// NewPronouncer returns a Pronouncer for the phones of m.
func NewPronouncer(m *acoustic.Model, pronounce func(word string) ([][]string, error)) *Pronouncer {
	return &Pronouncer{m, pronounce, map[string]Word{}}
}

// Words returns the pronunciations of the words.
func (p *Pronouncer) Words(texts []string) ([]Word, error) {
	words := make([]Word, len(texts))
	for i, text := range texts {
		if words[i] = p.known[text]; words[i] != nil {
			continue
		}
		ways, err := p.pronounce(text)
		if err != nil {
			return nil, err
		}
		if words[i], err = p.model.Number(text, ways); err != nil {
			return nil, err
		}
		p.known[text] = words[i]
	}
	return words, nil
}
