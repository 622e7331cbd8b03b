package align

import (
	"context"
	"errors"
	"math"
	"slices"

	"dragoman/tools/internal/progress"
)

// A Method is a way to align with the help of labelled pairs, after Wu, Wang and Liu (2006).
type Method int

// The methods.
const (
	Combined     Method = iota // the votes of Method1 and Method2 together
	Unsupervised               // Model 4 trained by EM, without the labels
	Supervised                 // Model 4 counted from the labels
	Interpolated               // a mixture of those two
	Method1                    // boosting that reweights the supervised model's pairs
	Method2                    // boosting that reweights the unsupervised model's pairs
)

// MethodNames are the methods' names on the command line.
var MethodNames = []string{"combined", "unsupervised", "supervised", "interpolated", "method1", "method2"}

// boostRounds is the most rounds that a method gets.
const boostRounds = 6

// Boosted is the result of Boost.
type Boosted struct {
	// Links has, for each method, the links of each pair that was to be aligned.
	Links [Method2 + 1][][]Link
	// DevAER is each method's error on the dev pairs, which it was tuned on.
	DevAER [Method2 + 1]float64
}

// A booster holds the corpus of labelled, dev and unlabelled pairs, in that order.
type booster struct {
	*corpus
	vocabulary               *vocabulary
	labelled                 int    // the number of labelled pairs
	dev                      []Gold // of the pairs that follow them
	reference                [][]Link
	supervised, unsupervised *learner
	part                     float64 // of the supervised model
}

// Boost aligns pairs by every method. It trains on the sure links of labelled
// and on the text of all three sets, and tunes on the links of dev.
func Boost(ctx context.Context, pairs []Pair, labelled, dev Labelled) (*Boosted, error) {
	if len(labelled.Pairs) == 0 || len(dev.Pairs) == 0 {
		return nil, errors.New("boosting needs labelled pairs to train on and to tune on")
	}
	c, err := newCorpus(slices.Concat(labelled.Pairs, dev.Pairs, pairs))
	if err != nil {
		return nil, err
	}
	bar := progress.Start(ctx, "boosting", 2*boostRounds)
	defer bar.Done()
	ctx = progress.To(ctx, nil)
	b := &booster{corpus: c, vocabulary: newVocabulary(c), labelled: len(labelled.Pairs), dev: dev.Gold}
	for _, gold := range labelled.Gold {
		b.reference = append(b.reference, gold.Sure)
	}
	result := &Boosted{}
	first, err := b.baselines(ctx, result)
	if err != nil {
		return nil, err
	}
	for pair := b.labelled; pair < c.pairs(); pair++ {
		b.reference = append(b.reference, first.Links(pair, Refined))
	}
	var votes [2]ballots
	for k, method := range []Method{Method1, Method2} {
		if votes[k], err = b.boost(ctx, method, first, bar); err != nil {
			return nil, err
		}
		b.keepBest(result, method, votes[k].elections())
	}
	var mixtures []func(int) []Link
	for _, part := range []float64{0.5, 0.35, 0.65, 0.2, 0.8} {
		mixtures = append(mixtures, votes[0].mixed(votes[1], part).elections()...)
	}
	b.keepBest(result, Combined, mixtures)
	return result, nil
}

// baselines trains the two models, tunes their mixture, and returns its alignment.
func (b *booster) baselines(ctx context.Context, result *Boosted) (mixture *Alignment, err error) {
	if b.unsupervised, err = newAlignment(b.corpus, nil).train(ctx, b.vocabulary, Model4); err != nil {
		return nil, err
	}
	if b.supervised, err = supervise(ctx, b.corpus, b.vocabulary, b.reference, b.even(0, b.labelled)); err != nil {
		return nil, err
	}
	lowest := math.Inf(1)
	for _, part := range []float64{0.2, 0.4, 0.6, 0.8, 0.9, 0.95} {
		a, err := interpolate(ctx, b.supervised, b.unsupervised, part, b.even(b.labelled, b.labelled+len(b.dev)))
		if err != nil {
			return nil, err
		}
		if _, aer := b.best(readings(a)); aer < lowest {
			lowest, b.part = aer, part
		}
	}
	b.keepBest(result, Unsupervised, readings(b.unsupervised.lexicon.evidence))
	alone, err := interpolate(ctx, b.supervised, b.unsupervised, 1, nil)
	if err != nil {
		return nil, err
	}
	b.keepBest(result, Supervised, readings(alone))
	if mixture, err = interpolate(ctx, b.supervised, b.unsupervised, b.part, nil); err != nil {
		return nil, err
	}
	b.keepBest(result, Interpolated, readings(mixture))
	return mixture, nil
}

// even returns weights of 1 for the pairs from first up to end, and 0 for the others.
func (b *booster) even(first, end int) []float64 {
	weights := make([]float64, b.pairs())
	fill(weights[first:end], 1)
	return weights
}

// boost runs one method's rounds, of which the first has the alignment a.
func (b *booster) boost(ctx context.Context, method Method, a *Alignment, bar progress.Stage) (ballots, error) {
	trained := b.labelled
	if method == Method2 {
		trained = b.pairs()
	}
	votes, weights := newBallots(b.pairs()), b.even(0, trained)
	for round := 1; ; round++ {
		links := a.AllLinks(Posterior)
		e := weightedError(links[:b.labelled], b.reference, weights)
		// The first round votes whatever its error, or there would be no links.
		if e > 0.5 && round > 1 {
			return votes, nil
		}
		e = min(max(e, 0.001), 0.499)
		beta := e / (1 - e)
		votes.cast(b.corpus, links, math.Log(1/beta))
		bar.Add(1)
		if round == boostRounds {
			return votes, nil
		}
		weights = slices.Clone(weights)
		reweigh(weights[:trained], links, b.reference, beta)
		var err error
		if a, err = b.retrain(ctx, method, weights); err != nil {
			return ballots{}, err
		}
	}
}

func (b *booster) retrain(ctx context.Context, method Method, weights []float64) (_ *Alignment, err error) {
	supervised, unsupervised := b.supervised, b.unsupervised
	if method == Method1 {
		supervised, err = supervise(ctx, b.corpus, b.vocabulary, b.reference, weights)
	} else {
		a := newAlignment(b.corpus, nil)
		a.weights = weights
		unsupervised, err = a.train(ctx, b.vocabulary, Model4)
	}
	if err != nil {
		return nil, err
	}
	return interpolate(ctx, supervised, unsupervised, b.part, nil)
}

// weightedError is the weighted mean over pairs of 1 - 2|A∩R|/(|A|+|R|).
func weightedError(links, reference [][]Link, weights []float64) float64 {
	sum, total := 0.0, 0.0
	for pair := range links {
		var s Score
		s.Add(links[pair], Gold{Sure: reference[pair]})
		sum += weights[pair] * s.AER() / 100
		total += weights[pair]
	}
	return sum / total
}

// reweigh multiplies the weight of a pair with n links, k of them wrong, by
// (k + (n-k)β)/n. It then restores a mean of 1, which the models' priors assume.
func reweigh(weights []float64, links, reference [][]Link, beta float64) {
	for pair := range weights {
		var s Score
		s.Add(links[pair], Gold{Sure: reference[pair]})
		right := s.Precision() / 100
		weights[pair] *= 1 - right + right*beta
	}
	normalise(weights)
	for pair := range weights {
		weights[pair] *= float64(len(weights))
	}
}

// readings returns the ways to take links from an alignment that tuning chooses among.
func readings(a *Alignment) []func(pair int) []Link {
	var all []func(int) []Link
	for _, how := range []Symmetrisation{Posterior, Intersection, Refined, GrowDiagFinalAnd} {
		all = append(all, func(pair int) []Link { return a.Links(pair, how) })
	}
	return all
}

// best returns the index and the AER of the candidate that does best on the dev pairs.
func (b *booster) best(candidates []func(pair int) []Link) (best int, lowest float64) {
	for k, links := range candidates {
		var s Score
		for n, gold := range b.dev {
			s.Add(links(b.labelled+n), gold)
		}
		if k == 0 || s.AER() < lowest {
			best, lowest = k, s.AER()
		}
	}
	return best, lowest
}

// keepBest records the best candidate as a method's result.
func (b *booster) keepBest(result *Boosted, method Method, candidates []func(pair int) []Link) {
	best, aer := b.best(candidates)
	result.DevAER[method] = aer
	for pair := b.labelled + len(b.dev); pair < b.pairs(); pair++ {
		result.Links[method] = append(result.Links[method], candidates[best](pair))
	}
}
