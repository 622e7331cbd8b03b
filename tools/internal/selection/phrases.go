package selection

import (
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"dragoman/tools/internal/smt"
)

// phraseModel is the selection of Haffari and Sarkar (2009): it prefers sentences
// whose phrases are common in the pool and rare in the seed. The decoder cuts a
// sentence into regular phrases, which the table has, and fragments that it lacks.
// A fragment may hide any out-of-vocabulary phrase within it.
type phraseModel struct {
	scoring phraseScoring
	mixture bool // Model 2: a multinomial for each kind of phrase, in place of one for both
}

type phraseScoring int

const (
	geomPhrase phraseScoring = iota // the mean log ratio, with each fragment as one phrase
	elpr                            // the expected log ratio over a fragment's segmentations
	lepr                            // the log of the expected ratio
)

// The paper's settings.
const (
	maxOOVPhrase  = 4
	smoothing     = 0.5
	regularWeight = 0.4
)

func (m phraseModel) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	scores, err := m.scores(ctx, t, 0)
	return slices.Values(byScore(scores)), err
}

func phraseKey(words []string) string { return strings.Join(words, " ") }

// A segmentation is a sentence cut by the decoder.
type segmentation struct{ regular, fragments [][]string }

func segment(sentence []string, t smt.Translation) segmentation {
	var s segmentation
	phrases := slices.SortedFunc(slices.Values(t.Phrases), func(a, b smt.Phrase) int { return a.Start - b.Start })
	for i := 0; i < len(phrases); i++ {
		start := phrases[i].Start
		if !phrases[i].Unknown {
			s.regular = append(s.regular, sentence[start:phrases[i].End])
			continue
		}
		for i+1 < len(phrases) && phrases[i+1].Unknown {
			i++
		}
		s.fragments = append(s.fragments, sentence[start:phrases[i].End])
	}
	return s
}

func segmentAll(ctx context.Context, system *smt.System, sentences [][]string) ([]segmentation, error) {
	all := make([]segmentation, len(sentences))
	return all, system.Each(ctx, sentences, poolSearch, func(i int, best []smt.Translation) { all[i] = segment(sentences[i], best[0]) })
}

// segmentations returns, for each length up to n, the number of ways to cut that
// many words into phrases of at most longest. The paper prints 0 for no words,
// but its example needs 1.
func segmentations(n, longest int) []float64 {
	ways := make([]float64, n+1)
	ways[0] = 1
	for i := range ways {
		for k := 1; k <= min(i, longest); k++ {
			ways[i] += ways[i-k]
		}
	}
	return ways
}

// eachPotential visits the phrases within a fragment, with the share of its segmentations that have each.
func eachPotential(fragment []string, longest int, visit func(phrase []string, expected float64)) {
	n := len(fragment)
	ways := segmentations(n, longest)
	for start := range n {
		for end := start + 1; end <= min(start+longest, n); end++ {
			visit(fragment[start:end], ways[start]*ways[n-end]/ways[n])
		}
	}
}

// The kinds of phrase, and the bodies of text.
const (
	regular, outOfVocabulary = 0, 1
	inPool, inSeed           = 0, 1
)

// phraseCounts holds the multinomials of the pool and of the seed.
type phraseCounts struct {
	phraseModel
	counts [2]map[string][2]float64 // by kind, phrase and text
	totals [2][2]float64            // by kind and text
}

func (c *phraseCounts) add(kind, text int, phrase []string, count float64) {
	key := phraseKey(phrase)
	counts := c.counts[kind][key]
	counts[text] += count
	c.counts[kind][key] = counts
	c.totals[kind][text] += count
}

func (c *phraseCounts) addFragments(text int, s segmentation, count float64) {
	for _, fragment := range s.fragments {
		if c.scoring == geomPhrase {
			c.add(outOfVocabulary, text, fragment, count)
			continue
		}
		eachPotential(fragment, maxOOVPhrase, func(phrase []string, expected float64) { c.add(outOfVocabulary, text, phrase, count*expected) })
	}
}

// ratio returns a phrase's probability in the pool over that in the seed.
func (c *phraseCounts) ratio(kind int, phrase []string) float64 {
	var probs [2]float64
	for text, count := range c.counts[kind][phraseKey(phrase)] {
		own, all := c.totals[kind][text], c.totals[regular][text]+c.totals[outOfVocabulary][text]
		if c.mixture {
			probs[text] = (own + smoothing) / (all + 2*smoothing) * (count + smoothing) / (own + smoothing*float64(len(c.counts[kind])))
		} else {
			probs[text] = (count + smoothing) / (all + smoothing*float64(len(c.counts[regular])+len(c.counts[outOfVocabulary])))
		}
	}
	return probs[inPool] / probs[inSeed]
}

// scores rates the pool in one source language.
func (m phraseModel) scores(ctx context.Context, t *Task, language int) ([]float64, error) {
	source := t.Sources[language]
	system, err := source.system(ctx)
	if err != nil {
		return nil, err
	}
	// A table made from the system's own translations would hide the words that it does not know.
	system = system.MainTable()
	seed, _ := smt.Sides(source.Seed)
	seedCuts, err := segmentAll(ctx, system, seed)
	if err != nil {
		return nil, err
	}
	poolCuts, err := segmentAll(ctx, system, source.Pool)
	if err != nil {
		return nil, err
	}
	c := phraseCounts{phraseModel: m, counts: [2]map[string][2]float64{{}, {}}}
	for entries := range system.Phrases() {
		for _, e := range entries {
			c.add(regular, inSeed, e.Source, float64(e.Count))
		}
	}
	for _, s := range seedCuts {
		c.addFragments(inSeed, s, 1)
	}
	for i, s := range poolCuts {
		count := float64(t.Candidates[i].Count)
		for _, phrase := range s.regular {
			c.add(regular, inPool, phrase, count)
		}
		c.addFragments(inPool, s, count)
	}
	scores := make([]float64, len(poolCuts))
	for i, s := range poolCuts {
		scores[i] = c.score(s)
	}
	return scores, ctx.Err()
}

func (c *phraseCounts) score(s segmentation) float64 {
	var known, unknown float64
	for _, phrase := range s.regular {
		known += math.Log(c.ratio(regular, phrase))
	}
	ratio := func(phrase []string) float64 { return c.ratio(outOfVocabulary, phrase) }
	for _, fragment := range s.fragments {
		switch c.scoring {
		case geomPhrase:
			unknown += math.Log(ratio(fragment))
		case elpr:
			unknown += expectedLogRatio(fragment, maxOOVPhrase, ratio)
		case lepr:
			unknown += logExpectedRatio(fragment, maxOOVPhrase, ratio)
		}
	}
	if c.scoring == geomPhrase {
		return (known + unknown) / float64(max(len(s.regular)+len(s.fragments), 1))
	}
	return regularWeight*known/float64(max(len(s.regular), 1)) + (1-regularWeight)*unknown/float64(max(len(s.fragments), 1))
}

func expectedLogRatio(fragment []string, longest int, ratio func([]string) float64) (sum float64) {
	eachPotential(fragment, longest, func(phrase []string, expected float64) { sum += expected * math.Log(ratio(phrase)) })
	return sum
}

// logExpectedRatio sums over segmentations from left to right, in logarithms since long fragments would overflow.
func logExpectedRatio(fragment []string, longest int, ratio func([]string) float64) float64 {
	n := len(fragment)
	logSums := make([]float64, n+1)
	for end := 1; end <= n; end++ {
		var sum float64
		for start := max(end-longest, 0); start < end; start++ {
			sum += math.Exp(logSums[start]-logSums[end-1]) * ratio(fragment[start:end])
		}
		logSums[end] = logSums[end-1] + math.Log(sum)
	}
	return logSums[n] - math.Log(segmentations(n, longest)[n])
}
