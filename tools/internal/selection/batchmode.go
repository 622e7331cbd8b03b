package selection

import (
	"context"
	"iter"
	"math"
	"slices"

	"dragoman/internal/lang"
	"dragoman/tools/internal/smt"
)

// batchMode is the semi-supervised selection of Ananthakrishnan, Prasad, Stallard
// and Natarajan (2010). It orders a sample of the pool by coverage of the dev set,
// teaches two perceptrons to recognise the top tenth of that order from a few
// features, and applies them to the rest of the pool.
type batchMode struct{}

const (
	contentOrder = 5
	maxSample    = 10_000
	// The paper has a list of function words. Here they are the affixes, and the
	// words that make up more than this share of the pool.
	functionShare = 0.003
)

// The features of a sentence. Only the last depends on the batch.
const (
	representativeness = iota
	sentenceLength
	translationDoubt
	unknownWords
	phraseLength
	batchDiversity
	rankerFeatures
)

func (batchMode) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	source, random := t.Sources[0], t.random()
	if len(source.Dev) == 0 {
		return nil, errNoDev
	}
	content := newContent(source.Pool)
	features, err := describePool(ctx, source, content)
	if err != nil {
		return nil, err
	}
	sample := random.Perm(len(source.Pool))[:min(maxSample, (len(source.Pool)+3)/4)]
	seed, _ := smt.Sides(source.Seed)
	dev, _ := smt.Sides(source.Dev)
	var sentences [][]string
	for _, i := range sample {
		sentences = append(sentences, source.Pool[i])
	}
	var fixed, full [][]float64
	var labels []bool
	above := content.newBatch()
	for k := range content.preferredOrder(sentences, seed, dev) {
		x := features[sample[k]]
		x[batchDiversity] = above.diversity(sentences[k])
		above.add(sentences[k])
		fixed, full, labels = append(fixed, x[:batchDiversity]), append(full, x[:]), append(labels, 10*len(labels) < len(sample))
	}
	alone, err := trainPerceptron(ctx, fixed, labels, random)
	if err != nil {
		return nil, err
	}
	inBatch, err := trainPerceptron(ctx, full, labels, random)
	if err != nil {
		return nil, err
	}
	return content.parallelRanking(source.Pool, sample, features, alone, inBatch), nil
}

// describePool returns the features that do not depend on the batch.
func describePool(ctx context.Context, source *Source, content content) ([][rankerFeatures]float64, error) {
	system, err := source.system(ctx)
	if err != nil {
		return nil, err
	}
	confidence, err := trainConfidence(ctx, source, system)
	if err != nil {
		return nil, err
	}
	features := make([][rankerFeatures]float64, len(source.Pool))
	seed, _ := smt.Sides(source.Seed)
	similarity := content.similarityTo(seed)
	for i, sentence := range source.Pool {
		features[i][representativeness], features[i][sentenceLength] = similarity(sentence), float64(len(sentence))
	}
	return features, system.Each(ctx, source.Pool, poolSearch, func(i int, best []smt.Translation) {
		features[i][translationDoubt] = confidence.doubt(source.Pool[i], best[0])
		features[i][unknownWords] = float64(best[0].Unknown())
		features[i][phraseLength] = float64(len(source.Pool[i])) / float64(max(len(best[0].Phrases), 1))
	})
}

// content knows the function words, and so which n-grams hold a content word.
type content struct{ function map[string]bool }

func newContent(pool [][]string) content {
	counts, total := map[string]int{}, 0
	for _, sentence := range pool {
		for _, word := range sentence {
			counts[word]++
		}
		total += len(sentence)
	}
	// In a very small pool, any word would pass the share.
	const leastCount = 5
	c := content{map[string]bool{}}
	for word, n := range counts {
		if n >= leastCount && float64(n) > functionShare*float64(total) || lang.IsPrefix(word) || lang.IsSuffix(word) {
			c.function[word] = true
		}
	}
	return c
}

// walk is index.walk for the n-grams with a content word.
func (c content) walk(index *ngramIndex, sentence []string, visit func(id int32, length int)) {
	next := -1 // the first content word from start on
	index.walk(sentence, func(id int32, start, length int) {
		if next < start {
			for next = start; next < len(sentence) && c.function[sentence[next]]; {
				next++
			}
		}
		if next < start+length {
			visit(id, length)
		}
	})
}

// similarityTo is the paper's equation 1.
func (c content) similarityTo(seed [][]string) func(sentence []string) float64 {
	index := newNgramIndex(contentOrder)
	counts := index.count(seed)
	var totals [contentOrder + 1]float64
	for id, n := range counts {
		totals[index.lengths[id]] += n
	}
	for id, n := range counts {
		length := index.lengths[id]
		counts[id] = min(math.Pow(n, float64(length)), totals[length]) / totals[length]
	}
	return func(sentence []string) float64 {
		var sum, all float64
		c.walk(index, sentence, func(id int32, _ int) { sum, all = sum+counts.of(id), all+1 })
		return sum / max(all, 1)
	}
}

// preferredOrder is the paper's algorithm 1.
func (c content) preferredOrder(sentences, seed, dev [][]string) iter.Seq[int] {
	index := newNgramIndex(contentOrder)
	inDev := index.count(dev)
	seen := index.count(seed)
	ngrams := make([][]int32, len(sentences))
	for i, sentence := range sentences {
		c.walk(index, sentence, func(id int32, _ int) {
			if inDev.of(id) > 0 {
				ngrams[i] = append(ngrams[i], id)
			}
		})
	}
	return diminishing(len(sentences), func(i int) (gain float64) {
		for _, id := range ngrams[i] {
			gain += inDev[id] * float64(index.lengths[id]) / (seen.of(id) + 1)
		}
		return gain
	}, func(i int) {
		for _, id := range ngrams[i] {
			seen.add(id, 1)
		}
	})
}

// A batch counts the n-grams of the sentences taken so far.
type batch struct {
	content
	index  *ngramIndex
	counts tally
}

func (c content) newBatch() *batch { return &batch{content: c, index: newNgramIndex(contentOrder)} }

func (b *batch) add(sentence []string) {
	for _, id := range b.index.add(sentence) {
		b.counts.add(id, 1)
	}
}

// diversity is the paper's equation 2.
func (b *batch) diversity(sentence []string) float64 {
	var shared, all float64
	b.walk(b.index, sentence, func(id int32, length int) {
		shared += float64(length) * b.counts.of(id)
		all += float64(length) * max(b.counts.of(id), 1)
	})
	return 1 - shared/max(all, 1)
}

// parallelRanking is the paper's algorithm 2. A sentence's diversity changes only
// when the batch gains one of its content words, so only those are scored again.
// The sample that the perceptrons learned from comes last.
func (c content) parallelRanking(pool [][]string, sample []int, features [][rankerFeatures]float64, alone, inBatch *perceptron) iter.Seq[int] {
	scores := make([]float64, len(pool))
	for _, i := range sample {
		scores[i] = math.Inf(-1)
	}
	holders := map[string][]int32{}
	for i, sentence := range pool {
		if scores[i] != 0 {
			continue
		}
		scores[i] = alone.odds(features[i][:])
		for k, word := range sentence {
			if !c.function[word] && !slices.Contains(sentence[:k], word) {
				holders[word] = append(holders[word], int32(i))
			}
		}
	}
	board, taken := newLeaderboard(scores), c.newBatch()
	scoredAfter := make([]int, len(pool))
	return board.drain(func(best int) {
		taken.add(pool[best])
		for _, word := range pool[best] {
			for _, i := range holders[word] {
				if board.open(i) && scoredAfter[i] != best+1 {
					scoredAfter[i] = best + 1
					features[i][batchDiversity] = taken.diversity(pool[i])
					board.set(i, inBatch.odds(features[i][:]))
				}
			}
		}
	})
}
