package align

import (
	"context"

	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

var (
	model1Rounds = int(tune("R1", 4))
	hmmRounds    = int(tune("RH", 6))
)

// shards is the number of parts that a round divides the corpus into. It does
// not depend on the cores, so that the counts are always summed in one order.
const shards = 32

// A trainer runs EM.
type trainer struct {
	*Alignment
	lexicon *lexicon
	models  [2]positionModel
}

func newTrainer(pairs []Pair, known []Answer) (*trainer, error) {
	index, err := indexAnswers(pairs, known)
	if err != nil {
		return nil, err
	}
	c, err := newCorpus(pairs)
	if err != nil {
		return nil, err
	}
	a := &Alignment{corpus: c, known: index}
	for d := range a.posterior {
		a.posterior[d] = make([]belief, c.cells[c.pairs()])
	}
	return &trainer{Alignment: a, lexicon: newLexicon(newVocabulary(c))}, nil
}

func (t *trainer) run(ctx context.Context, last Model) error {
	stage := progress.Start(ctx, "aligning words", model1Rounds+hmmRounds)
	defer stage.Done()
	t.models = [2]positionModel{model1{}, model1{}}
	for r := range model1Rounds + hmmRounds {
		if r == model1Rounds {
			if last == Model1 {
				break
			}
			t.models = [2]positionModel{newHMM(&t.sides[target], t.longest), newHMM(&t.sides[source], t.longest)}
		}
		if err := t.round(ctx); err != nil {
			return err
		}
		stage.Add(1)
	}
	return nil
}

func (t *trainer) round(ctx context.Context) error {
	lattices := make([][2]lattice, parallel.Workers())
	var counts [shards][2][]float64
	err := parallel.For(ctx, shards, func(worker, shard int) error {
		l := &lattices[worker]
		for d, model := range t.models {
			counts[shard][d] = make([]float64, model.parameters())
		}
		for pair := shard * t.pairs() / shards; pair < (shard+1)*t.pairs()/shards; pair++ {
			src, tgt := t.words(pair)
			if len(src) == 0 || len(tgt) == 0 {
				continue
			}
			for d := range l {
				l[d].reset(d, src, tgt)
			}
			t.lexicon.score(t.Alignment, pair, l)
			for d, model := range t.models {
				cells := t.posterior[d][t.cells[pair]:t.cells[pair+1]]
				l[d].load(cells, len(tgt))
				l[d].constrain(d, t.known[pair])
				model.infer(&l[d], counts[shard][d])
				l[d].store(cells, len(tgt))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for d, model := range t.models {
		for _, part := range counts[1:] {
			for k, c := range part[d] {
				counts[0][d][k] += c
			}
		}
		model.estimate(counts[0][d])
	}
	t.lexicon.estimate(t.Alignment)
	return nil
}
