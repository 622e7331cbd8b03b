package elicit

import (
	"context"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/progress"
)

// A Simulation has gold links answer the questions.
type Simulation struct {
	align.Labelled
	// Share is the part of the sure links to ask for. An answer uses up as many
	// as it has targets, and one if it has none.
	Share   float64
	Batches int // the aligner is retrained after each
	// Scored, if not nil, names the pairs that the error rates are about.
	Scored func(pair int) bool
}

// A Point is the state after a batch.
type Point struct {
	Known []align.Answer // all answers so far
	AER   float64
	// Unanswered is the AER on the source words that nobody answered, and Before
	// the AER on those same words without any answers. Asking about hard words
	// lowers both; only their difference is learning.
	Unanswered, Before float64
}

// Run returns the state before any answers and after each batch. Pairs without gold links are only trained on.
func (s Simulation) Run(ctx context.Context, options Options) ([]Point, error) {
	bar := progress.Start(ctx, "simulating "+StrategyNames[options.Strategy], s.Batches+1)
	defer bar.Done()
	ctx = progress.To(ctx, nil)
	skip := options.Skip
	options.Skip = func(pair int) bool { return s.Gold[pair].Empty() || skip != nil && skip(pair) }
	options.Align.Known = slices.Clone(options.Align.Known)
	links := 0
	for pair, gold := range s.Gold {
		if !options.Skip(pair) {
			links += len(gold.Sure)
		}
	}
	var points []Point
	var start [][]align.Link
	for batch, spent := 0, 0; ; batch++ {
		a, err := align.Train(ctx, s.Pairs, options.Align)
		if err != nil {
			return nil, err
		}
		now := a.AllLinks(align.Posterior)
		if batch == 0 {
			start = now
		}
		known := options.Align.Known
		points = append(points, Point{known, s.aer(now, nil), s.aer(now, known), s.aer(start, known)})
		bar.Add(1)
		if batch == s.Batches {
			return points, nil
		}
		budget := int(s.Share * float64(links*(batch+1)) / float64(s.Batches))
		questions, err := rank(ctx, a, s.Pairs, options)
		if err != nil {
			return nil, err
		}
		for _, q := range questions {
			answer := align.AnswersFrom(q.Pair, len(s.Pairs[q.Pair].Source), s.Gold[q.Pair].Sure)[q.Source]
			cost := max(len(answer.Targets), 1)
			if spent+cost > budget {
				break
			}
			spent += cost
			options.Align.Known = append(options.Align.Known, answer)
		}
		options.Seed++
	}
}

// aer scores links, without those of the words in except.
func (s Simulation) aer(links [][]align.Link, except []align.Answer) float64 {
	out := map[[2]int]bool{}
	for _, a := range except {
		out[[2]int{a.Pair, a.Source}] = true
	}
	var score align.Score
	for pair, gold := range s.Gold {
		if gold.Empty() || s.Scored != nil && !s.Scored(pair) {
			continue
		}
		open := func(links []align.Link) []align.Link {
			return slices.DeleteFunc(slices.Clone(links), func(l align.Link) bool { return out[[2]int{pair, l.Source}] })
		}
		score.Add(open(links[pair]), align.Gold{Sure: open(gold.Sure), Possible: gold.Possible})
	}
	return score.AER()
}
