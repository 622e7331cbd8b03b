package align

import (
	"context"

	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// schedule is the order of training, and the rounds of EM that each model gets.
var schedule = []struct {
	model  Model
	rounds int
}{{Model1, 3}, {HMM, 4}, {Model3, 1}, {Model4, 2}}

// shards is the number of parts that a pass divides the corpus into. It does
// not depend on the cores, so that the counts are always summed in one order.
const shards = 32

// A learner is a lexicon and the position models of both directions.
type learner struct {
	lexicon *lexicon
	models  [2]positionModel
}

// A workspace is one worker's memory for the pair in hand.
type workspace struct {
	lattices [2]lattice
	tokens   []token
	entries  []entry
}

// train runs EM from a flat start to the last model, and leaves the posteriors in a.
func (a *Alignment) train(ctx context.Context, v *vocabulary, last Model) (*learner, error) {
	stages, rounds := 0, 0
	for stages == 0 || schedule[stages-1].model != last {
		rounds += schedule[stages].rounds
		stages++
	}
	bar := progress.Start(ctx, "aligning words", rounds)
	defer bar.Done()
	e := &learner{lexicon: newLexicon(v, a)}
	for _, stage := range schedule[:stages] {
		for d, before := range e.models {
			e.models[d] = stage.model.after(before, a.corpus, d)
		}
		for range stage.rounds {
			if err := e.round(ctx); err != nil {
				return nil, err
			}
			bar.Add(1)
		}
	}
	return e, nil
}

// round is one round of EM on the lexicon's evidence.
func (e *learner) round(ctx context.Context) error {
	counts, err := e.lexicon.evidence.pass(ctx, e.models, func(pair int, w *workspace) { e.lexicon.score(pair, 1, w) })
	if err != nil {
		return err
	}
	for d, model := range e.models {
		model.estimate(counts[d])
	}
	e.lexicon.estimate()
	return nil
}

// pass sets the posteriors of every pair that has weight from the lattices that score fills,
// and returns the expected counts of the position models.
func (a *Alignment) pass(ctx context.Context, models [2]positionModel, score func(pair int, w *workspace)) ([2][]float64, error) {
	workspaces := make([]workspace, parallel.Workers())
	var counts [shards][2][]float64
	err := parallel.For(ctx, shards, func(worker, shard int) error {
		w := &workspaces[worker]
		for d, model := range models {
			counts[shard][d] = make([]float64, model.parameters())
		}
		for pair := shard * a.pairs() / shards; pair < (shard+1)*a.pairs()/shards && ctx.Err() == nil; pair++ {
			src, tgt := a.words(pair)
			if len(src) == 0 || len(tgt) == 0 || a.weight(pair) == 0 {
				continue
			}
			for d := range w.lattices {
				w.lattices[d].reset(d, src, tgt, a.weight(pair))
			}
			score(pair, w)
			for d, model := range models {
				l := &w.lattices[d]
				l.constrain(d, a.known[pair])
				model.infer(l, counts[shard][d])
				l.store(d, a.posterior[d][a.cells[pair]:a.cells[pair+1]])
			}
		}
		return nil
	})
	if err != nil {
		return [2][]float64{}, err
	}
	for _, part := range counts[1:] {
		for d, sum := range counts[0] {
			for k, c := range part[d] {
				sum[k] += c
			}
		}
	}
	return counts[0], nil
}
