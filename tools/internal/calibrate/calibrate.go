// Package calibrate fits the weights that turn a recognizer's evidence into
// confidence, and the threshold for accepting an utterance, to development clips.
package calibrate

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"dragoman/internal/fixed"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/metric"
)

const (
	// tolerance is how many words of a reliable utterance there are for each error in it.
	tolerance = 4
	// ridge keeps the weights finite when the clips can be told apart perfectly.
	ridge = 0.5
	// fewest is the least number of examples of each kind that is worth a fit.
	fewest = 10
)

// An Example is some evidence, and whether what it speaks for was right.
type Example struct {
	Evidence []float64
	Right    bool
}

// Chance returns the probability that some weights give to the example's being right.
func (e Example) Chance(weights []float64) float64 {
	return 1 / (1 + math.Exp(-floats.Dot(weights, e.Evidence)))
}

// Reliable reports whether a result could be acted on. A fixed phrase must be
// exact; free speech may have one error in four words.
func Reliable(o *asreval.Outcome, phrases bool) bool {
	edits := o.Errors.Edits()
	return len(o.Result.Words) > 0 && (edits == 0 || !phrases && edits*tolerance <= len(metric.Words(o.Clip.Text)))
}

// Examples labels the words and the utterances of the outcomes. It leaves out
// those that are refused whatever their confidence.
func Examples(outcomes []asreval.Outcome, phrases bool) (words, utterances []Example) {
	for i := range outcomes {
		o := &outcomes[i]
		var heard []string
		var owner []int // of each heard word, among the result's
		for w, word := range o.Result.Words {
			for _, scored := range metric.Words(word.Text) {
				heard, owner = append(heard, scored), append(owner, w)
			}
		}
		for _, step := range metric.Align(heard, metric.Words(o.Clip.Text)) {
			if step.Hyp >= 0 {
				words = append(words, example(o.Evidence[owner[step.Hyp]], step.Op == metric.Match))
			}
		}
		if len(heard) > 0 && (!phrases || o.Result.Phrase >= 0) {
			utterances = append(utterances, example(o.Evidence[len(o.Evidence)-1], Reliable(o, phrases)))
		}
	}
	return words, utterances
}

func example(evidence []int32, right bool) Example {
	e := Example{Right: right}
	for _, x := range evidence {
		e.Evidence = append(e.Evidence, float64(x)/float64(fixed.LogOne))
	}
	return e
}

// Fit returns a Tuning that holds only a calibration. Its threshold is the
// highest that still accepts the given share of the reliable utterances.
func Fit(words, utterances []Example, keep float64) (t asrbuild.Tuning, err error) {
	if t.WordWeights, err = regress(words); err != nil {
		return t, err
	}
	if t.UtteranceWeights, err = regress(utterances); err != nil {
		return t, err
	}
	var chances []float64
	for _, e := range utterances {
		if e.Right {
			chances = append(chances, e.Chance(t.UtteranceWeights))
		}
	}
	slices.Sort(chances)
	t.Threshold = new(max(int(100*chances[min(int((1-keep)*float64(len(chances))), len(chances)-1)]), 1))
	return t, nil
}

// regress is logistic regression. The first weight is the intercept, and is not shrunk.
func regress(examples []Example) ([]float64, error) {
	right := 0
	for _, e := range examples {
		if e.Right {
			right++
		}
	}
	if min(right, len(examples)-right) < fewest {
		return nil, errors.New("calibrating needs at least ten clips that are heard right and ten that are not; add more speech, and noise or speech that should be refused")
	}
	problem := optimize.Problem{
		Func: func(w []float64) float64 {
			loss := ridge * floats.Dot(w[1:], w[1:]) / 2
			for _, e := range examples {
				x := floats.Dot(w, e.Evidence)
				if e.Right {
					x = -x
				}
				loss += max(x, 0) + math.Log1p(math.Exp(-math.Abs(x)))
			}
			return loss
		},
		Grad: func(gradient, w []float64) {
			floats.ScaleTo(gradient, ridge, w)
			gradient[0] = 0
			for _, e := range examples {
				miss := e.Chance(w)
				if e.Right {
					miss--
				}
				floats.AddScaled(gradient, miss, e.Evidence)
			}
		},
	}
	result, err := optimize.Minimize(problem, make([]float64, len(examples[0].Evidence)), &optimize.Settings{GradientThreshold: 1e-3}, &optimize.BFGS{})
	if err != nil {
		return nil, err
	}
	for i, w := range result.X {
		result.X[i] = math.Round(w*100) / 100
	}
	return result.X, nil
}
