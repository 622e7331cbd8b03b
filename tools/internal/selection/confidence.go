package selection

import (
	"context"
	"math"
	"slices"

	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/smt"
)

// wordFeatures is the number of features of a translated word, and one for the intercept.
const wordFeatures = 12

// A confidence model gives the probability that a word of a translation is wrong.
// It is a logistic regression on the dev set's words, labelled by TER.
type confidence struct {
	system  *smt.System
	rivals  map[string][]smt.Entry // the phrase table, by source phrase
	weights []float64
}

func trainConfidence(ctx context.Context, source *Source, system *smt.System) (*confidence, error) {
	c := &confidence{system: system, rivals: map[string][]smt.Entry{}}
	for entries := range system.Phrases() {
		c.rivals[phraseKey(entries[0].Source)] = entries
	}
	dev, references := smt.Sides(source.Dev)
	translations, err := system.Translate(ctx, dev, poolSearch)
	if err != nil {
		return nil, err
	}
	var examples []example
	for i, t := range translations {
		_, correct := metric.TER(t.Words, references[i])
		c.eachWord(dev[i], t, func(values [wordFeatures]float64) {
			e := example{label: !correct[0], weight: 1}
			for k, v := range values {
				e.features = append(e.features, feature{int32(k), v})
			}
			examples, correct = append(examples, e), correct[1:]
		})
	}
	c.weights, err = regress(ctx, examples, wordFeatures, 1)
	return c, err
}

// eachWord visits the features of each word of a translation. They are scaled to about the same size.
func (c *confidence) eachWord(sentence []string, t smt.Translation, visit func([wordFeatures]float64)) {
	model := c.system.LM()
	state := model.Start()
	for _, phrase := range t.Phrases {
		s, rivals, unknown := phrase.Scores(), c.rivals[phraseKey(sentence[phrase.Start:phrase.End])], 0.0
		if phrase.Unknown {
			unknown = 1
		}
		for _, word := range phrase.Target {
			id, _ := model.Lookup(word)
			var inContext float32
			inContext, state = model.Score(state, id)
			alone, _ := model.Score(lm.State(0), id)
			var holders, posterior float64
			for _, rival := range rivals {
				if slices.Contains(rival.Target, word) {
					holders, posterior = holders+1, posterior+rival.Forward
				}
			}
			visit([...]float64{1, unknown, float64(inContext) / 2, float64(alone) / 2,
				s.Forward, s.Backward, s.LexicalForward, s.LexicalBackward, math.Log1p(float64(s.Count)) / 2,
				float64(phrase.End-phrase.Start) / 2, math.Log1p(holders), posterior})
		}
	}
}

// doubt returns the geometric mean, over a translation's words, of the probability of being wrong.
func (c *confidence) doubt(sentence []string, t smt.Translation) float64 {
	var sum float64
	c.eachWord(sentence, t, func(values [wordFeatures]float64) {
		var odds float64
		for k, v := range values {
			odds += c.weights[k] * v
		}
		loss, _ := logLoss(odds, true)
		sum += loss
	})
	return math.Exp(-sum / float64(max(len(t.Words), 1)))
}
