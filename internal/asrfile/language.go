package asrfile

// Language is a weighted automaton over words. An n-gram model has a state for
// each history, and backs off; a phrase list is a trie, and does not.
type Language struct {
	// Word w is Text[Words[w]:Words[w+1]].
	Text  []byte
	Words []uint32
	// States ends with a sentinel.
	States []State
	Steps  []Step
	// Phrases is empty for an n-gram model. Otherwise it holds the phrase that each state completes, or -1.
	Phrases []int32
}

const (
	// Filler stands in place of a word for silence and noise, which leave the state as it is.
	Filler = MaxWords
	// NoState is the back-off of a state that has none.
	NoState = 1<<32 - 1
	// Barred is the Cost of what cannot happen.
	Barred Cost = 1 << 24
	// CoarseShift turns the costs of steps, roots and arcs into Costs.
	CoarseShift = 4
)

// A State's steps run from its First to the next state's, sorted by word.
type State struct {
	First       uint32
	Backoff     uint32 // a lower-numbered state, or NoState
	BackoffCost Cost
	Final       Cost // of ending the utterance here
}

// BackOff adds the cost of backing off to what has been paid. Refunds are bounded, so that no total can overflow.
func (s *State) BackOff(paid Cost) Cost { return max(paid+s.BackoffCost, -maxCost) }

// A Step is a word that may follow a state.
type Step struct {
	Word uint16
	Cost uint16
	Next uint32
}

// Word returns the spelling of a word.
func (l *Language) Word(w int) []byte { return l.Text[l.Words[w]:l.Words[w+1]] }

// Find returns a state's own step for a word, or nil.
func (l *Language) Find(state uint32, word uint16) *Step {
	steps := l.Steps[l.States[state].First:l.States[state+1].First]
	// The state of the empty history has every word in its own place.
	if int(word) < len(steps) && steps[word].Word == word {
		return &steps[word]
	}
	for low, high := 0, len(steps); low < high; {
		middle := int(uint(low+high) >> 1)
		switch step := &steps[middle]; {
		case step.Word < word:
			low = middle + 1
		case step.Word > word:
			high = middle
		default:
			return step
		}
	}
	return nil
}

// Follow returns the cost of a word after a state, which may be Barred, and the state after it.
func (l *Language) Follow(state uint32, word uint16) (Cost, uint32) {
	for cost, at := Cost(0), state; at != NoState && cost < Barred; at = l.States[at].Backoff {
		if step := l.Find(at, word); step != nil {
			return cost + Cost(step.Cost)<<CoarseShift, step.Next
		}
		cost = l.States[at].BackOff(cost)
	}
	return Barred, state
}
