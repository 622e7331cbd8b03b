package selection

import (
	"context"
	"math"
	"math/rand/v2"
)

const hiddenNodes = 8

// A perceptron has one hidden layer of sigmoid nodes, and gives the log odds of a label.
type perceptron struct {
	mean, spread []float64 // of each input in training
	// Each hidden node has a bias and a weight for each input. The output's bias and weights follow.
	weights []float64
}

func trainPerceptron(ctx context.Context, inputs [][]float64, labels []bool, random *rand.Rand) (*perceptron, error) {
	width, share := len(inputs[0]), 1/float64(len(inputs))
	p := &perceptron{mean: make([]float64, width), spread: make([]float64, width)}
	for k := range width {
		for _, x := range inputs {
			p.mean[k] += x[k] * share
		}
		for _, x := range inputs {
			p.spread[k] += (x[k] - p.mean[k]) * (x[k] - p.mean[k]) * share
		}
		p.spread[k] = math.Sqrt(p.spread[k]) + 1e-6
	}
	scaled := make([][]float64, len(inputs))
	for i, x := range inputs {
		scaled[i] = p.scale(nil, x)
	}
	start := make([]float64, hiddenNodes*(width+1)+1+hiddenNodes)
	for k := range start {
		start[k] = random.NormFloat64() / 2
	}
	var err error
	p.weights, err = minimize(ctx, start, 0.1, 50, func(weights, gradient []float64) (sum float64) {
		output := hiddenNodes * (width + 1)
		for i, x := range scaled {
			odds, hidden := forward(weights, x)
			loss, slope := logLoss(odds, labels[i])
			sum += loss
			gradient[output] += slope
			for j, h := range hidden {
				gradient[output+1+j] += slope * h
				back := slope * weights[output+1+j] * h * (1 - h)
				for k, v := range x {
					gradient[j*len(x)+k] += back * v
				}
			}
		}
		return sum
	})
	return p, err
}

// scale appends 1, for the bias, and the standardised inputs.
func (p *perceptron) scale(out, x []float64) []float64 {
	out = append(out, 1)
	for k, mean := range p.mean {
		out = append(out, (x[k]-mean)/p.spread[k])
	}
	return out
}

func forward(weights, scaled []float64) (odds float64, hidden [hiddenNodes]float64) {
	output := weights[hiddenNodes*len(scaled):]
	odds = output[0]
	for j := range hidden {
		var sum float64
		for k, v := range scaled {
			sum += weights[j*len(scaled)+k] * v
		}
		hidden[j] = sigmoid(sum)
		odds += output[1+j] * hidden[j]
	}
	return odds, hidden
}

// odds reads as many inputs of x as the perceptron was trained on.
func (p *perceptron) odds(x []float64) float64 {
	var buffer [8]float64
	odds, _ := forward(p.weights, p.scale(buffer[:0], x))
	return odds
}
