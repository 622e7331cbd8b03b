package lm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Smoothing is a way to keep probability for n-grams that were not seen.
type Smoothing int

// Both methods interpolate each order with the one below, and the unigrams with
// the uniform distribution.
const (
	// KneserNey is the modified method of Chen and Goodman, with three discounts an order.
	KneserNey Smoothing = iota
	// WittenBell suits small or repetitive text, whose counts of counts mislead Kneser-Ney.
	WittenBell
)

// Options control Estimate. The zero value gives an open-vocabulary Kneser-Ney trigram.
type Options struct {
	Order     int
	Smoothing Smoothing
	// Vocabulary, if not nil, is closed: the model has exactly these words, Begin
	// and End. N-grams with any other word are not counted.
	Vocabulary []string
	// UnseenShare is the least part of the unigram probability, below 1, that goes
	// in equal parts to the words that the text lacks. They always get some.
	UnseenShare float64
}

// Sentence returns the words that split finds in a line of text. Text prepared for
// other toolkits has the reserved words in it, which split must not take for s and unk.
func Sentence(line string, split func(string) []string) []string {
	if !strings.Contains(line, "<") {
		return split(line)
	}
	var words []string
	for field := range strings.FieldsSeq(line) {
		switch field {
		case Begin, End:
		case Unknown, upperUnknown:
			words = append(words, Unknown)
		default:
			words = append(words, split(field)...)
		}
	}
	return words
}

// Estimate makes a model from sentences of words, given without Begin and End.
func Estimate(sentences [][]string, opt Options) (*Model, error) {
	if opt.UnseenShare < 0 || !(opt.UnseenShare < 1) {
		return nil, fmt.Errorf("the share of unseen words is %g; it must be at least 0 and below 1", opt.UnseenShare)
	}
	m, counts, err := count(sentences, opt)
	if err != nil {
		return nil, err
	}
	if opt.Smoothing == KneserNey {
		m.continuationCounts(counts)
	}
	m.smooth(counts, opt)
	m.finish()
	return m, nil
}

// count builds the trie of the text's n-grams and returns the count of each node.
func count(sentences [][]string, opt Options) (*Model, []int32, error) {
	order := cmp.Or(opt.Order, 3)
	if order < 1 || order > MaxOrder {
		return nil, nil, fmt.Errorf("the order is %d; it must be from 1 to %d", order, MaxOrder)
	}
	words, err := vocabulary(sentences, opt.Vocabulary)
	if err != nil {
		return nil, nil, err
	}
	m := newModel(words)
	text := m.number(sentences)
	counts := make([]int32, len(m.nodes))
	begin := m.ids[Begin]
	ending := make([]State, len(text)) // the n-gram of the current order that ends at each word, or 0
	for i, w := range text {
		ending[i] = State(1 + w)
		if w != NoWord && w != begin {
			counts[1+w]++
		}
	}
	keys := make([]uint64, 0, len(text))
	for range order - 1 {
		extends := func(i int) bool { return i > 0 && ending[i-1] != 0 && text[i] != NoWord && text[i] != begin }
		keys = keys[:0]
		for i := range text {
			if extends(i) {
				keys = append(keys, key(ending[i-1], text[i]))
			}
		}
		if len(keys) == 0 {
			break
		}
		slices.Sort(keys)
		m.addLevel(slices.Compact(keys))
		counts = append(counts, make([]int32, len(m.nodes)-len(counts))...)
		for i := len(text) - 1; i >= 0; i-- {
			if extends(i) {
				ending[i] = m.child(ending[i-1], text[i])
				counts[ending[i]]++
			} else {
				ending[i] = 0
			}
		}
	}
	return m, counts, nil
}

func vocabulary(sentences [][]string, closed []string) ([]string, error) {
	set := map[string]struct{}{Begin: {}, End: {}}
	if closed == nil {
		set[Unknown] = struct{}{}
		for _, sentence := range sentences {
			for _, word := range sentence {
				set[word] = struct{}{}
			}
		}
		if len(set) == 3 {
			return nil, errors.New("the text has no words to estimate a language model from")
		}
	}
	for _, word := range closed {
		set[word] = struct{}{}
	}
	words := slices.Sorted(maps.Keys(set))
	for _, word := range words {
		if word == "" || strings.ContainsAny(word, " \t\r\n") {
			return nil, fmt.Errorf("%q cannot be a word of a language model: it is empty or holds a space", word)
		}
	}
	return words, nil
}

// number joins the sentences into one run of word numbers, each between Begin and End.
func (m *Model) number(sentences [][]string) []Word {
	var text []Word
	for _, sentence := range sentences {
		if len(sentence) == 0 {
			continue
		}
		text = append(text, m.ids[Begin])
		for _, word := range sentence {
			if word != Begin && word != End {
				id, _ := m.Lookup(word)
				text = append(text, id)
			}
		}
		text = append(text, m.ids[End])
	}
	return text
}

// continuationCounts replaces the count of each n-gram that has been seen after
// some word by the number of different words that it has been seen after.
func (m *Model) continuationCounts(counts []int32) {
	before := make([]int32, len(counts))
	for _, n := range m.nodes[m.levels[2]:] {
		before[n.suffix]++
	}
	for i, n := range before {
		if n > 0 {
			counts[i] = n
		}
	}
}

// discounts returns what Kneser-Ney takes from counts of 0, 1, 2, and 3 or more.
func discounts(counts []int32) [4]float64 {
	var n [5]float64
	for _, c := range counts {
		if c <= 4 {
			n[c]++
		}
	}
	var d [4]float64
	y := n[1] / (n[1] + 2*n[2])
	for k := 1; k <= 3; k++ {
		d[k] = float64(k) - float64(k+1)*y*n[k+1]/n[k]
		if !(d[k] > 0 && d[k] < float64(k)) {
			// The text is too small or too regular for the formula.
			return [4]float64{0, 0.5, 1, 1.5}
		}
	}
	return d
}

// smooth sets every probability and back-off weight, from the lowest order up.
func (m *Model) smooth(counts []int32, opt Options) {
	probs := make([]float64, len(m.nodes))
	probs[0] = 1 / float64(len(m.words)-1)
	for order := 1; order <= m.Order(); order++ {
		var discount [4]float64
		if opt.Smoothing == KneserNey {
			discount = discounts(counts[m.levels[order]:m.levels[order+1]])
		}
		for history := m.levels[order-1]; history < m.levels[order]; history++ {
			from, to := m.extensions(history)
			var total, reserved float64
			for _, c := range counts[from:to] {
				total += float64(c)
				reserved += discount[min(c, 3)]
				if opt.Smoothing == WittenBell && c > 0 {
					total++
					reserved++
				}
			}
			if total == 0 {
				total, reserved = 1, 1
			}
			m.nodes[history].backoff = float32(math.Log10(reserved / total))
			for n := from; n < to; n++ {
				c := counts[n]
				probs[n] = (float64(c) - discount[min(c, 3)] + reserved*probs[m.nodes[n].suffix]) / total
			}
		}
		if order == 1 {
			begin := 1 + m.ids[Begin]
			probs[begin] = 0
			raiseUnseen(probs[1:m.levels[2]], counts[1:], opt.UnseenShare)
		}
	}
	for i := range m.nodes {
		m.nodes[i].logProb = float32(max(math.Log10(probs[i]), Never))
	}
}

// raiseUnseen rescales unigram probabilities so that unseen words have at least share together.
func raiseUnseen(probs []float64, counts []int32, share float64) {
	var unseen float64
	for w, p := range probs {
		if counts[w] == 0 {
			unseen += p
		}
	}
	if unseen == 0 || unseen >= share {
		return
	}
	for w := range probs {
		if counts[w] == 0 {
			probs[w] *= share / unseen
		} else {
			probs[w] *= (1 - share) / (1 - unseen)
		}
	}
}
