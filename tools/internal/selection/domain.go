package selection

import (
	"context"
	"math"
	"slices"

	"dragoman/tools/internal/smt"
)

const (
	// maxContrast is the most pool sentences that the dev set is contrasted with.
	maxContrast = 10_000
	// benefitOfDoubt lets a sentence that is only a little less likely than its pool count as relevant.
	benefitOfDoubt = 1.5
	// domainPrecision is a weak prior, since most words of another domain are rare.
	domainPrecision = 0.2
)

// relevance returns, for each candidate, how much likelier it is in the dev set's
// domain than in the pool, up to 1. The ratio is the odds of a logistic regression
// that tells dev from pool by their words. If they cannot be told apart, or there
// is no dev set, the odds would be noise and all are relevant.
func relevance(ctx context.Context, t *Task) ([]float64, error) {
	source, index := t.Sources[0], newNgramIndex(1)
	texts, _ := smt.Sides(source.Dev)
	for _, i := range t.random().Perm(len(source.Pool))[:min(len(source.Pool), maxContrast)] {
		texts = append(texts, source.Pool[i])
	}
	index.count(texts)
	// The intercept's large value nearly frees it from the prior.
	intercept := feature{int32(index.size()), 10}
	describe := func(features []feature, sentence []string) []feature {
		index.walk(sentence, func(id int32, _, _ int) {
			if id != unseen {
				features = append(features, feature{id, 1})
			}
		})
		return append(features, intercept)
	}
	examples, dev := make([]example, len(texts)), len(source.Dev)
	for i, sentence := range texts {
		examples[i] = example{describe(nil, sentence), true, 1}
		if i >= dev {
			// The two classes weigh the same, so that their odds are the ratio.
			examples[i].label, examples[i].weight = false, float64(dev)/float64(len(texts)-dev)
		}
	}
	ratios := slices.Repeat([]float64{1}, len(source.Pool))
	if differ, err := distinguishable(ctx, examples, index.size()+1); !differ {
		return ratios, err
	}
	weights, err := regress(ctx, examples, index.size()+1, domainPrecision)
	if err != nil {
		return nil, err
	}
	var features []feature
	for i, sentence := range source.Pool {
		features = describe(features[:0], sentence)
		ratios[i] = min(benefitOfDoubt*math.Exp(weigh(weights, features)), 1)
	}
	return ratios, nil
}

// distinguishable reports whether a cautious regression beats chance on examples that it has not seen.
func distinguishable(ctx context.Context, examples []example, features int) (bool, error) {
	const precision, leastGain = 5, 0.04
	var training, held []example
	for i, e := range examples {
		if i%4 == 3 {
			held = append(held, e)
		} else {
			training = append(training, e)
		}
	}
	weights, err := regress(ctx, training, features, precision)
	if err != nil {
		return false, err
	}
	var sum, chance float64
	for _, e := range held {
		loss, _ := logLoss(weigh(weights, e.features), e.label)
		sum, chance = sum+e.weight*loss, chance+e.weight*math.Ln2
	}
	return sum < (1-leastGain)*chance, nil
}
