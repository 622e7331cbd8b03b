package asrbuild

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/internal/fixed"
	"dragoman/tools/internal/lm"
)

// An automaton is a Language with what the graph builder needs to know of it.
type automaton struct {
	asrfile.Language
	words []string
	trees int // the states below this number get a lexical tree
	// after returns the state whose tree follows a step.
	after  func(asrfile.Step) uint32
	starts []start
}

type start struct {
	kind  string
	state uint32
}

// A draft is a state whose steps are still being gathered.
type draft struct {
	asrfile.State
	steps []asrfile.Step
}

func (a *automaton) setWords(words []string) error {
	if len(words) == 0 || len(words) > asrfile.MaxWords {
		return fmt.Errorf("the vocabulary has %d words, and must have from 1 to %d", len(words), asrfile.MaxWords)
	}
	a.words, a.Words = words, []uint32{0}
	for _, word := range words {
		a.Text = append(a.Text, word...)
		a.Words = append(a.Words, uint32(len(a.Text)))
	}
	return nil
}

func (a *automaton) setStates(drafts []draft) {
	a.States, a.Steps = nil, nil
	for _, d := range drafts {
		slices.SortFunc(d.steps, func(x, y asrfile.Step) int { return int(x.Word) - int(y.Word) })
		d.First = uint32(len(a.Steps))
		a.States, a.Steps = append(a.States, d.State), append(a.Steps, d.steps...)
	}
	a.States = append(a.States, asrfile.State{First: uint32(len(a.Steps))})
}

func (a *automaton) stepsOf(state uint32) []asrfile.Step {
	return a.Steps[a.States[state].First:a.States[state+1].First]
}

// fromPhrases makes a trie in which all phrases are equally likely.
func fromPhrases(phrases []Phrase, t *Tuning) (*automaton, error) {
	var words []string
	for _, p := range phrases {
		words = append(words, p.Words...)
	}
	slices.Sort(words)
	a := &automaton{starts: []start{{}}, after: func(s asrfile.Step) uint32 { return s.Next }}
	if err := a.setWords(slices.Compact(words)); err != nil {
		return nil, err
	}
	blank := draft{State: asrfile.State{Backoff: asrfile.NoState, Final: asrfile.Barred}}
	drafts, next := []draft{blank}, map[[2]uint32]uint32{}
	a.Phrases = []int32{-1}
	for _, p := range phrases {
		state := uint32(0)
		for _, word := range p.Words {
			w, _ := slices.BinarySearch(a.words, word)
			key := [2]uint32{state, uint32(w)}
			if next[key] == 0 {
				next[key] = uint32(len(drafts))
				drafts[state].steps = append(drafts[state].steps, asrfile.Step{Word: uint16(w), Cost: coarse(*t.WordCost), Next: next[key]})
				drafts, a.Phrases = append(drafts, blank), append(a.Phrases, -1)
			}
			state = next[key]
		}
		if state != 0 && a.Phrases[state] < 0 {
			drafts[state].Final, a.Phrases[state] = 0, int32(p.ID)
		}
	}
	a.setStates(drafts)
	a.trees = len(drafts)
	return a, nil
}

// A history is up to lm.MaxOrder words, oldest first, each plus one, so that zeros end it.
type history [lm.MaxOrder]lm.Word

func historyOf(words []lm.Word) (h history) {
	for i, w := range words {
		h[i] = w + 1
	}
	return h
}

// ngramBuilder numbers its states: the empty history, each word, the start, a
// start for each kind of reply, and then the longer histories that have n-grams of their own.
type ngramBuilder struct {
	model    *lm.Model
	tuning   *Tuning
	ours     []int // the automaton's number for each of the model's words, or -1
	states   map[history]uint32
	backoffs map[history]float32
	drafts   []draft
}

func fromNgrams(model *lm.Model, expectations map[string][]string, t *Tuning) (*automaton, error) {
	b := &ngramBuilder{model: model, tuning: t, states: map[history]uint32{}, backoffs: map[history]float32{}}
	b.addState(nil)
	var words []string
	for w, word := range model.Words() {
		b.ours = append(b.ours, -1)
		if word != lm.Begin && word != lm.End && word != lm.Unknown && word != "<UNK>" {
			b.ours[w], words = len(words), append(words, word)
			b.addState([]lm.Word{lm.Word(w)})
		}
	}
	a := &automaton{after: func(s asrfile.Step) uint32 { return uint32(s.Word) + 1 }}
	if err := a.setWords(words); err != nil {
		return nil, err
	}
	begin, _ := model.Lookup(lm.Begin)
	a.starts = []start{{state: b.addState([]lm.Word{begin})}}
	for _, kind := range slices.Sorted(maps.Keys(expectations)) {
		a.starts = append(a.starts, start{kind, uint32(len(b.drafts))})
		b.drafts = append(b.drafts, draft{})
	}
	a.trees = len(b.drafts)

	b.addHistories()
	b.addSteps()
	a.setStates(b.drafts)
	for _, s := range a.starts[1:] {
		b.drafts[s.state] = a.expecting(expectations[s.kind], t)
	}
	a.setStates(b.drafts)
	return a, nil
}

func (b *ngramBuilder) addState(words []lm.Word) uint32 {
	state, ok := b.states[historyOf(words)]
	if !ok {
		state = uint32(len(b.drafts))
		b.states[historyOf(words)] = state
		b.drafts = append(b.drafts, draft{State: asrfile.State{Backoff: asrfile.NoState, Final: asrfile.Barred}})
	}
	return state
}

func (b *ngramBuilder) addHistories() {
	for order := 1; order <= b.model.Order(); order++ {
		for g := range b.model.Ngrams(order) {
			if order < b.model.Order() && g.Backoff != 0 {
				b.backoffs[historyOf(g.Words)] = g.Backoff
			}
			if order > 2 {
				b.addState(g.Words[:order-1])
			}
		}
	}
}

// longest returns the state of the longest ending of words that has one, and the back-off weights passed on the way.
func (b *ngramBuilder) longest(words []lm.Word) (state uint32, backoff float32) {
	for ; ; words = words[1:] {
		if state, ok := b.states[historyOf(words)]; ok {
			return state, backoff
		}
		backoff += b.backoffs[historyOf(words)]
	}
}

func (b *ngramBuilder) addSteps() {
	const widest = 200 // nats; the -99 of ARPA files stands for never
	bounded := func(log10 float32) asrfile.Cost { return toCost(min(max(b.tuning.weighted(log10), -widest), widest)) }
	for order := 1; order <= b.model.Order(); order++ {
		for g := range b.model.Ngrams(order) {
			if state, ok := b.states[historyOf(g.Words)]; ok {
				shorter, passed := b.longest(g.Words[1:])
				b.drafts[state].Backoff, b.drafts[state].BackoffCost = shorter, bounded(g.Backoff+passed)
			}
			from, ok := b.states[historyOf(g.Words[:order-1])]
			word := g.Words[order-1]
			switch d := &b.drafts[from]; {
			case !ok:
			case b.model.Words()[word] == lm.End:
				d.Final = bounded(g.LogProb)
			case b.ours[word] >= 0:
				next, passed := b.longest(g.Words)
				cost := coarse(b.tuning.weighted(g.LogProb+passed) + *b.tuning.WordCost)
				d.steps = append(d.steps, asrfile.Step{Word: uint16(b.ours[word]), Cost: cost, Next: next})
			}
		}
	}
	for s := range b.drafts {
		if d := &b.drafts[s]; d.Final == asrfile.Barred && d.Backoff != asrfile.NoState {
			d.Final = min(d.BackoffCost+b.drafts[d.Backoff].Final, asrfile.Barred)
		}
	}
}

// expecting returns a start that mixes the usual one, which it backs off to, with the given words.
func (a *automaton) expecting(words []string, t *Tuning) draft {
	usual := a.starts[0].state
	counts, total := map[uint16]float64{}, 0.0
	for _, word := range words {
		if w, ok := slices.BinarySearch(a.words, word); ok {
			counts[uint16(w)]++
			total++
		}
	}
	d, share := draft{State: asrfile.State{Backoff: usual}}, *t.ExpectedShare
	if total > 0 {
		d.BackoffCost = toCost(-math.Log(1-share) * t.LanguageWeight)
	}
	d.Final = min(a.States[usual].Final+d.BackoffCost, asrfile.Barred)
	for word, count := range counts {
		cost, next := a.Follow(usual, word)
		p := math.Exp(-(float64(cost)/float64(fixed.LogOne) - *t.WordCost) / t.LanguageWeight)
		p = (1-share)*p + share*count/total
		d.steps = append(d.steps, asrfile.Step{Word: word, Cost: coarse(*t.WordCost - math.Log(p)*t.LanguageWeight), Next: next})
	}
	return d
}
