package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/elicit"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/smt"
)

// As in the paper, a fifth of the links are asked for.
const (
	share   = 0.2
	batches = 4
)

func (b bench) links() {
	c := b.read(czech)
	s := elicit.Simulation{Labelled: c.all(), Share: share, Batches: batches}
	var strategies []elicit.Strategy
	for strategy := range elicit.StrategyNames {
		strategies = append(strategies, elicit.Strategy(strategy))
	}
	s.Scored = c.inTest
	curves := must(s.Compare(b.ctx, elicit.Options{}, strategies))
	must(0, curves.Plot(filepath.Join(b.out, "alignment-answers.svg")))
	fmt.Print("Questions about all splits, AER on test:\n", curves.Table())
	fmt.Print("\nWith --decay 0.1:\n", must(s.Compare(b.ctx, elicit.Options{Decay: 0.1}, strategies[:1])).Table())
	fmt.Print("\nWith no questions about test:\n", must(s.Compare(b.ctx, elicit.Options{Skip: c.inTest}, strategies[:1])).Table())
}

// bleu trains a translator on the train split under more and more answers. All
// systems take the weights tuned for the first, so that they differ in links alone.
func (b bench) bleu() {
	c := b.read(czech)
	asked := func(strategy elicit.Strategy) []align.Answer {
		s := elicit.Simulation{Labelled: c.train, Share: share, Batches: batches}
		return must(s.Run(b.ctx, elicit.Options{Strategy: strategy}))[batches].Known
	}
	var everything []align.Answer
	for pair, gold := range c.train.Gold {
		everything = append(everything, align.AnswersFrom(pair, len(c.train.Pairs[pair].Source), gold.Sure)...)
	}
	langs := smt.Languages{Source: languages.Find("ces"), Target: languages.Find("eng")}
	sources, references := smt.Sides(c.test.Pairs)
	var weights []float32
	var first metric.Estimate
	fmt.Println("answers\tbleu\tchange\tchange_low\tchange_high")
	for k, known := range [][]align.Answer{nil, asked(elicit.Random), asked(elicit.Confidence), everything} {
		links := must(align.Align(b.ctx, c.train.Pairs, align.Options{Known: known}, align.GrowDiagFinalAnd))
		system := must(smt.Train(b.ctx, langs, c.train.Pairs, smt.Options{Links: links}))
		if k == 0 {
			must(system.Tune(b.ctx, c.dev.Pairs))
			weights = system.Weights
		}
		system.Weights = slices.Clone(weights)
		var stats []metric.Stats
		for n, translation := range must(system.Translate(b.ctx, sources, smt.Search{})) {
			stats = append(stats, metric.Measure(metric.Words(translation.String()), metric.Words(strings.Join(references[n], " "))))
		}
		bleu := metric.Bootstrap(stats)[0]
		if k == 0 {
			first = bleu
		}
		change := bleu.Minus(first)
		low, high := change.Interval()
		fmt.Printf("%s\t%.2f\t%+.2f\t%+.2f\t%+.2f\n", []string{"none", "20% random", "20% confidence", "all"}[k], bleu.Score, change.Score, low, high)
	}
}
