package elicit

import (
	"context"
	"fmt"
	"strings"

	"dragoman/tools/internal/plot"
)

// A Curve is one strategy's course through a simulation.
type Curve struct {
	Strategy Strategy
	Points   []Point
}

// Curves compare strategies.
type Curves []Curve

// Compare runs the simulation with each strategy in place of that of options.
func (s Simulation) Compare(ctx context.Context, options Options, strategies []Strategy) (Curves, error) {
	var curves Curves
	for _, options.Strategy = range strategies {
		points, err := s.Run(ctx, options)
		if err != nil {
			return nil, err
		}
		curves = append(curves, Curve{options.Strategy, points})
	}
	return curves, nil
}

// Table returns the points as TSV.
func (curves Curves) Table() string {
	var table strings.Builder
	table.WriteString("strategy\tanswers\taer\tunanswered\tunanswered_before\n")
	for _, c := range curves {
		for _, p := range c.Points {
			fmt.Fprintf(&table, "%s\t%d\t%.2f\t%.2f\t%.2f\n", StrategyNames[c.Strategy], len(p.Known), p.AER, p.Unanswered, p.Before)
		}
	}
	return table.String()
}

// Plot draws AER against the number of answers, on all words and on the unanswered ones.
func (curves Curves) Plot(path string) error {
	all := plot.Chart{Title: "All words", XLabel: "answers", YLabel: "AER", LegendTop: true}
	open := plot.Chart{Title: "Unanswered words", XLabel: "answers", YLabel: "AER", LegendTop: true}
	for _, c := range curves {
		var answers, aer, unanswered []float64
		for _, p := range c.Points {
			answers, aer, unanswered = append(answers, float64(len(p.Known))), append(aer, p.AER), append(unanswered, p.Unanswered)
		}
		all.Lines = append(all.Lines, plot.Line{Name: StrategyNames[c.Strategy], X: answers, Y: aer})
		open.Lines = append(open.Lines, plot.Line{Name: StrategyNames[c.Strategy], X: answers, Y: unanswered})
	}
	return plot.Save(path, all, open)
}
