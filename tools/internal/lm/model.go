// Package lm holds back-off n-gram language models for the recognizer builder
// and the phrase-based translator.
//
// A Model comes from Estimate or ReadARPA and goes out through WriteARPA or
// Ngrams. It is a trie whose nodes are numbered by order and then by prefix and
// word, so the n-grams that extend a history lie side by side, and a search
// state is one node number. All probabilities are base-10 logarithms, as in ARPA.
package lm

import (
	"iter"
	"math/bits"
	"slices"
)

// The words that ARPA reserves.
const (
	Begin   = "<s>"
	End     = "</s>"
	Unknown = "<unk>"
)

// upperUnknown is how CMUSphinx's tools write Unknown.
const upperUnknown = "<UNK>"

// Never is ARPA's log probability for a word that cannot come next.
const Never = -99

// MaxOrder bounds the length of an n-gram. Orders above 6 have no known use.
const MaxOrder = 10

// A Word is an index into Model.Words.
type Word = int32

// NoWord stands for a word outside a closed vocabulary.
const NoWord Word = -1

// A State is the part of a history that the model can use. The zero State is
// the empty history. Equal states give every continuation the same score.
type State int32

// A Model is immutable and safe for concurrent use.
type Model struct {
	words   []string // sorted
	ids     map[string]Word
	unknown Word

	// Node 0 is the empty n-gram, and node 1+w is the unigram of word w.
	nodes    []node
	children []State // the children of node n are children[n] to children[n+1]-1
	levels   []State // the nodes of order k are levels[k] to levels[k+1]-1
	index    []slot  // open addressing over all nodes above the unigrams
	shift    uint
}

type node struct {
	parent, suffix   State // the n-gram without its last word; its longest proper suffix in the model
	word             Word
	logProb, backoff float32
	next             State // the state after this n-gram
}

// slot repeats what Score needs of a node, to spare it a second cache miss.
type slot struct {
	key     uint64 // 0 if the slot is free
	logProb float32
	next    State
}

// Order returns the length of the longest n-grams.
func (m *Model) Order() int { return len(m.levels) - 2 }

// Words returns the sorted vocabulary, reserved words included. The caller must not change it.
func (m *Model) Words() []string { return m.words }

// Count returns the number of n-grams of an order from 1 to Order.
func (m *Model) Count(order int) int { return int(m.levels[order+1] - m.levels[order]) }

// Lookup returns the number of a word, and whether the model has it. For any
// other word it returns the number of Unknown, or NoWord if there is none.
func (m *Model) Lookup(word string) (Word, bool) {
	if id, ok := m.ids[word]; ok {
		return id, true
	}
	return m.unknown, false
}

// Start returns the state at the beginning of a sentence.
func (m *Model) Start() State {
	if id, ok := m.ids[Begin]; ok {
		return m.nodes[1+id].next
	}
	return 0
}

// Score returns the log probability of w after a history, and the state after w.
func (m *Model) Score(s State, w Word) (float32, State) {
	if w == NoWord {
		return Never, 0
	}
	var backoff float32
	for ; s != 0; s = m.nodes[s].suffix {
		k := key(s, w)
		for i := m.home(k); m.index[i].key != 0; i = (i + 1) & (len(m.index) - 1) {
			if e := &m.index[i]; e.key == k {
				return backoff + e.logProb, e.next
			}
		}
		backoff += m.nodes[s].backoff
	}
	unigram := &m.nodes[1+w]
	return backoff + unigram.logProb, unigram.next
}

// An Ngram is one line of an ARPA file.
type Ngram struct {
	Words            []Word // valid until the next n-gram
	LogProb, Backoff float32
}

// Ngrams walks the n-grams of an order from 1 to Order, sorted by their word
// numbers. The prefix of every n-gram is itself an n-gram of the model.
func (m *Model) Ngrams(order int) iter.Seq[Ngram] {
	return func(yield func(Ngram) bool) {
		words := make([]Word, order)
		for n := m.levels[order]; n < m.levels[order+1]; n++ {
			for i, at := order-1, n; i >= 0; i, at = i-1, m.nodes[at].parent {
				words[i] = m.nodes[at].word
			}
			if !yield(Ngram{words, m.nodes[n].logProb, m.nodes[n].backoff}) {
				return
			}
		}
	}
}

func key(parent State, w Word) uint64 { return uint64(parent)<<32 | uint64(w) }

// home is Fibonacci hashing.
func (m *Model) home(k uint64) int { return int(k * 0x9E3779B97F4A7C15 >> m.shift) }

// newModel starts a trie with the unigrams of a sorted vocabulary.
func newModel(words []string) *Model {
	m := &Model{words: words, ids: make(map[string]Word, len(words)), unknown: NoWord,
		nodes: make([]node, 1), levels: []State{0, 1}}
	keys := make([]uint64, len(words))
	for i, word := range words {
		m.ids[word] = Word(i)
		keys[i] = key(0, Word(i))
	}
	if id, ok := m.ids[Unknown]; ok {
		m.unknown = id
	}
	m.addLevel(keys)
	return m
}

// addLevel appends the next order, given as sorted, distinct keys.
func (m *Model) addLevel(keys []uint64) {
	first := State(len(m.nodes))
	m.nodes = slices.Grow(m.nodes, len(keys))
	if len(m.children) > 0 {
		m.children = m.children[:len(m.children)-1]
	}
	i := 0
	for parent := State(len(m.children)); parent <= first; parent++ {
		for i < len(keys) && State(keys[i]>>32) < parent {
			i++
		}
		m.children = append(m.children, first+State(i))
	}
	for _, k := range keys {
		n := node{parent: State(k >> 32), word: Word(k)}
		for s := n.parent; s != 0 && n.suffix == 0; {
			s = m.nodes[s].suffix
			n.suffix = m.child(s, n.word)
		}
		m.nodes = append(m.nodes, n)
	}
	m.levels = append(m.levels, State(len(m.nodes)))
}

// extensions returns the range of nodes that extend s by one word.
func (m *Model) extensions(s State) (from, to State) {
	if int(s)+1 >= len(m.children) {
		return 0, 0
	}
	return m.children[s], m.children[s+1]
}

// child returns the node that extends s by w, or 0.
func (m *Model) child(s State, w Word) State {
	if s == 0 {
		return State(1 + w)
	}
	lo, end := m.extensions(s)
	for hi := end; lo < hi; {
		if mid := lo + (hi-lo)/2; m.nodes[mid].word < w {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo < end && m.nodes[lo].word == w {
		return lo
	}
	return 0
}

// finish derives what Score needs once every probability is known.
func (m *Model) finish() {
	size := bits.Len(uint(len(m.nodes) * 3 / 2))
	m.index, m.shift = make([]slot, 1<<size), uint(64-size)
	for i := 1; i < len(m.nodes); i++ {
		n := &m.nodes[i]
		n.next = State(i)
		if from, to := m.extensions(State(i)); from == to && n.backoff == 0 {
			n.next = m.nodes[n.suffix].next
		}
		if n.parent == 0 {
			continue
		}
		k := key(n.parent, n.word)
		at := m.home(k)
		for m.index[at].key != 0 {
			at = (at + 1) & (len(m.index) - 1)
		}
		m.index[at] = slot{k, n.logProb, n.next}
	}
}
