package smt

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
)

// maxTranslations is how many entries a source phrase keeps.
const maxTranslations = 30

// orderPrior is the number of observations that the orientations of a phrase
// pair borrow from its source phrase, and those from the whole corpus.
const orderPrior = 2

// buildTable extracts and scores the phrase pairs of an aligned corpus.
func buildTable(ctx context.Context, b *bitext, l *lexicon) (*table, error) {
	x := extractor{bitext: b, lexicon: l, sourceGrams: b.source.ngrams(maxPhrase), targetGrams: b.target.ngrams(maxPhrase)}
	if err := x.run(ctx); err != nil {
		return nil, err
	}
	x.sourceGrams.at, x.targetGrams.at = nil, nil
	instances := sortByKey(x.instances, func(in *instance) uint64 { return uint64(in.source)<<32 | uint64(in.target) })
	x.instances = nil
	s := newScorer(instances, x.targetGrams)
	t := &table{sourceText: b.source.text, targetText: b.target.text, entries: make([]entry, 0, s.pairs)}
	for group := range runs(instances, func(a, b *instance) bool { return a.source == b.source }) {
		t.entries = s.appendEntries(t.entries, group)
		id := group[0].source
		t.sources = append(t.sources, sourcePhrase{x.sourceGrams.start[id], int32(x.sourceGrams.length[id]), int32(len(t.entries))})
	}
	return t, ctx.Err()
}

// runs yields the stretches of neighbours that are the same.
func runs(instances []instance, same func(a, b *instance) bool) iter.Seq[[]instance] {
	return func(yield func([]instance) bool) {
		for from, to := 0, 0; from < len(instances); from = to {
			for to++; to < len(instances) && same(&instances[from], &instances[to]); {
				to++
			}
			if !yield(instances[from:to]) {
				return
			}
		}
	}
}

func samePair(a, b *instance) bool { return a.source == b.source && a.target == b.target }

// A scorer turns counts into probabilities. Most phrase pairs occur once, and
// relative frequency would call them certain, so it uses the Kneser-Ney
// smoothing of Foster, Kuhn and Johnson (2006).
type scorer struct {
	targets        ngrams
	count, sources []int32 // for each target phrase: its instances, and its distinct source phrases
	pairs          int
	discount       float64
	order          orderProbs
}

type orderProbs [2][orientations]float64

func newScorer(instances []instance, targets ngrams) *scorer {
	s := &scorer{targets: targets, count: make([]int32, len(targets.start)), sources: make([]int32, len(targets.start))}
	seen := [3]float64{0, 1, 1}
	for pair := range runs(instances, samePair) {
		s.count[pair[0].target] += int32(len(pair))
		s.sources[pair[0].target]++
		s.pairs++
		if len(pair) <= 2 {
			seen[len(pair)]++
		}
	}
	s.discount = min(seen[1]/(seen[1]+2*seen[2]), 0.9)
	const third = 1.0 / orientations
	s.order = orderProbs{{third, third, third}, {third, third, third}}.given(instances)
	return s
}

// given returns the orientations of instances, with p as their prior.
func (p orderProbs) given(instances []instance) orderProbs {
	share := 1 / float64(len(instances)+orderPrior)
	for side := range p {
		for o := range p[side] {
			p[side][o] *= orderPrior * share
		}
		for _, in := range instances {
			p[side][in.order[side]] += share
		}
	}
	return p
}

// appendEntries appends the best translations of one source phrase.
func (s *scorer) appendEntries(entries []entry, group []instance) []entry {
	first, translations := len(entries), 0
	for range runs(group, samePair) {
		translations++
	}
	order := s.order.given(group)
	for pair := range runs(group, samePair) {
		target := pair[0].target
		smoothed := float64(len(pair)) - s.discount + s.discount*float64(translations)*float64(s.sources[target])/float64(s.pairs)
		e := entry{start: s.targets.start[target], length: uint16(s.targets.length[target]), count: uint16(min(len(pair), math.MaxUint16))}
		e.scores = [...]logProb{quantize(math.Log(smoothed / float64(len(group)))), quantize(math.Log(smoothed / float64(s.count[target]))),
			math.MinInt16, math.MinInt16}
		for _, in := range pair {
			e.scores[lexicalForward] = max(e.scores[lexicalForward], in.lexical[0])
			e.scores[lexicalBackward] = max(e.scores[lexicalBackward], in.lexical[1])
		}
		for side, probs := range order.given(pair) {
			for o, p := range probs {
				e.order[side][o] = quantize(math.Log(p))
			}
		}
		entries = append(entries, e)
	}
	// The lexical weights tell apart the many pairs with equal counts.
	merit := func(e entry) int {
		return 4*int(e.scores[phraseForward]) + int(e.scores[lexicalForward]) + int(e.scores[lexicalBackward])
	}
	slices.SortStableFunc(entries[first:], func(a, b entry) int { return cmp.Compare(merit(b), merit(a)) })
	return entries[:min(len(entries), first+maxTranslations)]
}
