package smt

import (
	"context"
	"math"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/vocab"
)

// maxPhrase is the most words on either side of a phrase pair.
const maxPhrase = 6

// An instance is one occurrence of a phrase pair.
type instance struct {
	source, target int32 // numbers from ngrams
	lexical        [2]logProb
	order          [2]uint8
}

// An extractor lists the phrase pairs that no link enters or leaves.
type extractor struct {
	*bitext
	lexicon                  *lexicon
	sourceGrams, targetGrams ngrams
	instances                []instance

	pair             int
	sources, targets []linkedWord // of the current pair, with a spare element
}

func (x *extractor) run(ctx context.Context) error {
	// Everyday text has about four phrase pairs a word.
	x.instances = make([]instance, 0, 4*len(x.source.text))
	for x.pair = range x.links {
		if err := ctx.Err(); err != nil {
			return err
		}
		x.readLinks()
		x.extractPair()
	}
	x.addLoneWords()
	return nil
}

func (x *extractor) readLinks() {
	source, target := x.source.sentence(x.pair), x.target.sentence(x.pair)
	x.sources = append(x.sources[:0], make([]linkedWord, len(source)+1)...)
	x.targets = append(x.targets[:0], make([]linkedWord, len(target)+1)...)
	for _, link := range x.links[x.pair] {
		forward, backward := x.lexicon.probs(source[link.Source], target[link.Target])
		x.targets[link.Target].link(link.Source, forward)
		x.sources[link.Source].link(link.Target, backward)
	}
	weigh(x.targets, func(t int) float64 { p, _ := x.lexicon.probs(vocab.None, target[t]); return p })
	weigh(x.sources, func(s int) float64 { _, p := x.lexicon.probs(source[s], vocab.None); return p })
}

func (x *extractor) extractPair() {
	sources, targets := len(x.sources)-1, len(x.targets)-1
	for from := range sources {
		first, last := targets, -1
		for to := from; to < min(from+maxPhrase, sources); to++ {
			if w := x.sources[to]; w.links > 0 {
				first, last = min(first, w.first), max(last, w.last)
			}
			if last < 0 || last-first >= maxPhrase || slices.ContainsFunc(x.targets[first:last+1],
				func(w linkedWord) bool { return w.links > 0 && (w.first < from || w.last > to) }) {
				continue
			}
			// Unlinked target words at either edge may join the phrase.
			for lo := first; lo >= 0 && (lo == first || x.targets[lo].links == 0); lo-- {
				for hi := last; hi < min(targets, lo+maxPhrase) && (hi == last || x.targets[hi].links == 0); hi++ {
					x.add(from, to, lo, hi)
				}
			}
		}
	}
}

// add records the pair of source words from..to and target words lo..hi.
func (x *extractor) add(from, to, lo, hi int) {
	x.instances = append(x.instances, instance{
		source: x.sourceGrams.at[to-from][int(x.source.bounds[x.pair])+from],
		target: x.targetGrams.at[hi-lo][int(x.target.bounds[x.pair])+lo],
		lexical: [2]logProb{quantize(x.targets[hi+1].before - x.targets[lo].before),
			quantize(x.sources[to+1].before - x.sources[from].before)},
		order: [2]uint8{x.orientation(lo-1, -1, from-1, to+1), x.orientation(hi+1, +1, to+1, from-1)},
	})
}

// orientation looks at the nearest linked target word from t onwards in the
// direction of step, and at whether it links to the source word that is next in
// order or to the one on the phrase's other side.
func (x *extractor) orientation(t, step, inOrder, reversed int) uint8 {
	for t >= 0 && t < len(x.targets)-1 && x.targets[t].links == 0 {
		t += step
	}
	// The ends of the two sentences count as linked to each other.
	neighbour := linkedWord{first: -1, last: -1}
	if t == len(x.targets)-1 {
		neighbour = linkedWord{first: len(x.sources) - 1, last: len(x.sources) - 1}
	} else if t >= 0 {
		neighbour = x.targets[t]
	}
	touches := func(s, step int) bool {
		for s >= 0 && s < len(x.sources)-1 && x.sources[s].links == 0 {
			s += step
		}
		return neighbour.first <= s && s <= neighbour.last
	}
	switch {
	case touches(inOrder, step):
		return monotone
	case touches(reversed, -step):
		return swapped
	}
	return discontinuous
}

// addLoneWords gives each source word that is no phrase by itself the words that
// it links to, so that it can be translated outside the phrases that hold it.
func (x *extractor) addLoneWords() {
	alone := make([]bool, len(x.sourceGrams.start))
	for _, in := range x.instances {
		alone[in.source] = true
	}
	for i, links := range x.links {
		for _, link := range links {
			x.addLoneWord(alone, i, link)
		}
	}
}

func (x *extractor) addLoneWord(alone []bool, pair int, link align.Link) {
	s, t := int(x.source.bounds[pair])+link.Source, int(x.target.bounds[pair])+link.Target
	if source := x.sourceGrams.at[0][s]; !alone[source] {
		forward, backward := x.lexicon.probs(x.source.text[s], x.target.text[t])
		x.instances = append(x.instances, instance{source: source, target: x.targetGrams.at[0][t],
			lexical: [2]logProb{quantize(math.Log(forward)), quantize(math.Log(backward))}})
	}
}
