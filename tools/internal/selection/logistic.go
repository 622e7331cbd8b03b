package selection

import (
	"context"
	"math"

	"gonum.org/v1/gonum/optimize"
)

// minimize runs L-BFGS from start on a loss plus a Gaussian prior of the given
// precision. The loss adds its gradient to its second argument.
func minimize(ctx context.Context, start []float64, precision float64, iterations int, loss func(weights, gradient []float64) float64) ([]float64, error) {
	// The optimiser asks for the value and then for the gradient at the same point.
	gradient := make([]float64, len(start))
	problem := optimize.Problem{
		Func: func(weights []float64) float64 {
			var prior float64
			for k, w := range weights {
				prior += precision * w * w / 2
				gradient[k] = precision * w
			}
			return prior + loss(weights, gradient)
		},
		Grad:   func(out, _ []float64) { copy(out, gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := &optimize.Settings{MajorIterations: iterations, Converger: &optimize.FunctionConverge{Relative: 1e-5, Iterations: 3}}
	result, err := optimize.Minimize(problem, start, settings, &optimize.LBFGS{Linesearcher: &optimize.MoreThuente{}})
	if result == nil {
		return nil, err
	}
	// A line search gives up when it is as near the minimum as rounding allows; its best point stands.
	return result.X, ctx.Err()
}

// A feature is one element of a sparse vector.
type feature struct {
	id    int32
	value float64
}

func weigh(weights []float64, features []feature) (sum float64) {
	for _, f := range features {
		sum += weights[f.id] * f.value
	}
	return sum
}

func accumulate(gradient []float64, features []feature, factor float64) {
	for _, f := range features {
		gradient[f.id] += factor * f.value
	}
}

// logLoss returns the negative log probability of a label under the given log odds, and its derivative.
func logLoss(odds float64, label bool) (loss, slope float64) {
	sign := 1.0
	if label {
		sign = -1
	}
	x := sign * odds
	e := math.Exp(-math.Abs(x))
	if x > 0 {
		return x + math.Log1p(e), sign / (1 + e)
	}
	return math.Log1p(e), sign * e / (1 + e)
}

type example struct {
	features []feature
	label    bool
	weight   float64
}

// regress fits a logistic regression with a given number of features.
func regress(ctx context.Context, examples []example, features int, precision float64) ([]float64, error) {
	return minimize(ctx, make([]float64, features), precision, 60, func(weights, gradient []float64) (sum float64) {
		for _, e := range examples {
			loss, slope := logLoss(weigh(weights, e.features), e.label)
			sum += e.weight * loss
			accumulate(gradient, e.features, e.weight*slope)
		}
		return sum
	})
}

func sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
