package smt

import (
	"math"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/vocab"
)

// A lexicon counts the links between words. A word without a link counts as linked to vocab.None.
type lexicon struct {
	links          map[[2]int32]int32
	source, target []int32 // totals, by word plus one
}

func (b *bitext) lexicon(sourceWords, targetWords int) *lexicon {
	l := &lexicon{map[[2]int32]int32{}, make([]int32, sourceWords+1), make([]int32, targetWords+1)}
	count := func(source, target int32) {
		l.links[[2]int32{source, target}]++
		l.source[source+1]++
		l.target[target+1]++
	}
	for i, links := range b.links {
		source, target := b.source.sentence(i), b.target.sentence(i)
		for _, link := range links {
			count(source[link.Source], target[link.Target])
		}
		for s, word := range source {
			if !slices.ContainsFunc(links, func(l align.Link) bool { return l.Source == s }) {
				count(word, vocab.None)
			}
		}
		for t, word := range target {
			if !slices.ContainsFunc(links, func(l align.Link) bool { return l.Target == t }) {
				count(vocab.None, word)
			}
		}
	}
	return l
}

// probs returns the probability of the target word given the source word, and the reverse.
func (l *lexicon) probs(source, target int32) (forward, backward float64) {
	n := float64(l.links[[2]int32{source, target}])
	return n / float64(l.source[source+1]), n / float64(l.target[target+1])
}

// A linkedWord is one word of a sentence pair with what its links say about it.
type linkedWord struct {
	first, last int // the extent of its links in the other sentence
	links       int
	prob        float64 // summed over its links
	before      float64 // the log lexical weight of the words before it
}

func (w *linkedWord) link(to int, prob float64) {
	if w.links == 0 {
		w.first, w.last = to, to
	}
	w.first, w.last = min(w.first, to), max(w.last, to)
	w.links++
	w.prob += prob
}

// weigh fills in before for words, which has a spare element at its end. No
// link leaves a phrase pair, so its lexical weight (Koehn, Och and Marcu 2003)
// is a difference of two such sums.
func weigh(words []linkedWord, unlinked func(i int) float64) {
	for i, w := range words[:len(words)-1] {
		p := w.prob / float64(max(w.links, 1))
		if w.links == 0 {
			p = unlinked(i)
		}
		words[i+1].before = w.before + math.Log(p)
	}
}
