package lm

import "math"

// A Fit sums up how well a model predicts a text. Words that the model lacks
// are counted and not scored, so models of one vocabulary compare fairly.
type Fit struct {
	LogProb float64
	Scored  int // words and sentence ends
	Unknown int
}

// Add takes in the fit of more text.
func (f *Fit) Add(more Fit) {
	f.LogProb += more.LogProb
	f.Scored += more.Scored
	f.Unknown += more.Unknown
}

// Perplexity is 1 for an empty text.
func (f Fit) Perplexity() float64 { return math.Pow(10, -f.LogProb/float64(max(f.Scored, 1))) }

// Fit scores sentences, their ends included.
func (m *Model) Fit(sentences ...[]string) (fit Fit) {
	for _, sentence := range sentences {
		fit.Add(m.fit(sentence, m.Score))
	}
	return fit
}

func (m *Model) fit(sentence []string, score func(State, Word) (float32, State)) Fit {
	var fit Fit
	state := m.Start()
	for i := range len(sentence) + 1 {
		word := End
		if i < len(sentence) {
			word = sentence[i]
		}
		id, known := m.Lookup(word)
		var logProb float32
		if logProb, state = score(state, id); known {
			fit.LogProb += float64(logProb)
			fit.Scored++
		} else {
			fit.Unknown++
		}
	}
	return fit
}
