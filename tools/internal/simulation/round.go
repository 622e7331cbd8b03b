package simulation

import (
	"context"
	"slices"
	"strings"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/selection"
	"dragoman/tools/internal/smt"
)

// A state is a run between two rounds. It is never changed once it is made.
type state struct {
	Chosen    []int       `msgpack:"chosen"` // candidates of the whole task
	Points    []Point     `msgpack:"points"`
	Weights   [][]float32 `msgpack:"weights"` // by language
	Consensus []float32   `msgpack:"consensus"`
	Guesses   [][]string  `msgpack:"guesses"` // by language and candidate: the auxiliary corpus's translations

	systems []*smt.System // nil after loading
}

// testSearch is within a few tenths of a BLEU point of the default, in a quarter of the time.
var testSearch = smt.Search{Beam: 10}

// begin tunes on the seed. As in the papers, the weights then stay fixed, so that
// the curves show the strategies and not the luck of tuning.
func (s *Simulation) begin(ctx context.Context) (*state, error) {
	if s.start != nil {
		return s.start, nil
	}
	progress.Printf(ctx, "tuning on the seed")
	ctx = progress.To(ctx, nil)
	now := &state{}
	if err := s.train(ctx, now); err != nil {
		return nil, err
	}
	if s.Training != Supervised {
		task, open := s.task(now, s.Random)
		now = &state{}
		if err := s.guess(ctx, task, open, now); err != nil {
			return nil, err
		}
		if err := s.train(ctx, now); err != nil {
			return nil, err
		}
	}
	if err := s.measure(ctx, now); err != nil {
		return nil, err
	}
	s.start = now
	return now, nil
}

// advance plays one round. It returns nil if nothing can be chosen.
func (s *Simulation) advance(ctx context.Context, now *state, strategy selection.Strategy, random uint64) (*state, error) {
	if now.systems == nil {
		if err := s.train(ctx, now); err != nil {
			return nil, err
		}
	}
	task, open := s.task(now, random)
	batch, err := selection.Select(ctx, task, strategy, s.Batch)
	if err != nil || len(batch) == 0 {
		return nil, err
	}
	next := &state{Chosen: slices.Concat(now.Chosen, pick(open, batch)), Points: now.Points, Weights: now.Weights, Consensus: task.Consensus}
	if s.Training != Supervised {
		if err := s.guess(ctx, task, open, next); err != nil {
			return nil, err
		}
	}
	if err := s.train(ctx, next); err != nil {
		return nil, err
	}
	return next, s.measure(ctx, next)
}

// open lists the candidates that have not been chosen.
func (s *Simulation) open(now *state) []int {
	chosen := make([]bool, len(s.whole.Candidates))
	for _, i := range now.Chosen {
		chosen[i] = true
	}
	var open []int
	for i, taken := range chosen {
		if !taken {
			open = append(open, i)
		}
	}
	return open
}

// translated returns the seed and the chosen pairs.
func (s *Simulation) translated(now *state, language int) []align.Pair {
	source := s.whole.Sources[language]
	chosen := source.Tokenize(pick(s.rows[language], now.Chosen))
	return slices.Concat(source.Seed, slices.DeleteFunc(chosen, func(p align.Pair) bool { return len(p.Target) > smt.MaxWords }))
}

// task returns what a strategy sees, and where its candidates are in the whole task.
func (s *Simulation) task(now *state, random uint64) (*selection.Task, []int) {
	open := s.open(now)
	task := &selection.Task{Candidates: pick(s.whole.Candidates, open), Round: max(len(now.Points)-1, 0),
		Random: random, RuleBytes: s.RuleBytes, Consensus: now.Consensus}
	for language, source := range s.whole.Sources {
		task.Sources = append(task.Sources, &selection.Source{Languages: source.Languages, Seed: s.translated(now, language),
			Dev: source.Dev, Pool: pick(source.Pool, open), System: now.systems[language]})
	}
	return task, open
}

// guess stores the systems' translations of the pool in next.
func (s *Simulation) guess(ctx context.Context, task *selection.Task, open []int, next *state) error {
	opinions, err := task.Opinions(ctx)
	if err != nil {
		return err
	}
	next.Consensus = task.Consensus
	for language := range task.Sources {
		guesses := make([]string, len(s.whole.Candidates))
		for i, o := range opinions {
			words := o.Best[language]
			if s.Training == CoTraining {
				words = o.Consensus
			}
			guesses[open[i]] = strings.Join(words[:min(len(words), smt.MaxWords)], " ")
		}
		next.Guesses = append(next.Guesses, guesses)
	}
	return nil
}

// train makes the state's systems, and tunes them if it has no weights yet.
func (s *Simulation) train(ctx context.Context, now *state) error {
	for language, source := range s.whole.Sources {
		var opt smt.Options
		if now.Guesses != nil {
			var guessed []align.Pair
			for _, i := range s.open(now) {
				guessed = append(guessed, align.Pair{Source: source.Pool[i], Target: strings.Fields(now.Guesses[language][i])})
			}
			opt.Auxiliary = [][]align.Pair{guessed}
		}
		system, err := smt.Train(ctx, source.Languages, s.translated(now, language), opt)
		if err != nil {
			return err
		}
		if len(now.Weights) == language {
			if _, err := system.Tune(ctx, source.Dev); err != nil {
				return err
			}
			now.Weights = append(now.Weights, system.Weights)
		}
		if err := system.SetWeights(now.Weights[language]); err != nil {
			return err
		}
		now.systems = append(now.systems, system)
	}
	return nil
}

// measure tests the state's systems and adds the point.
func (s *Simulation) measure(ctx context.Context, now *state) error {
	p := Point{Sentences: len(now.Chosen)}
	for _, i := range now.Chosen {
		p.Words += s.whole.Candidates[i].Words
		if !s.foreign[i] {
			p.InDomain++
		}
	}
	languages := float64(len(now.systems))
	for language, system := range now.systems {
		sources, _ := smt.Sides(s.test[language])
		translations, err := system.Translate(ctx, sources, testSearch)
		if err != nil {
			return err
		}
		var sum metric.Stats
		tokens, copies := 0, 0
		for i, t := range translations {
			if len(sources[i]) == 0 {
				continue
			}
			hyp, ref := metric.Words(t.String()), metric.Words(s.corpora.Test[language].Pairs[i].Target)
			sum.Add(&metric.Stats{BLEU: metric.BLEU(hyp, ref), WER: metric.WER(hyp, ref), PER: metric.PER(hyp, ref)})
			tokens, copies = tokens+len(sources[i]), copies+untranslated(system, t)
		}
		p.BLEU += sum.BLEU.Score() / languages
		p.WER += sum.WER.Score() / languages
		p.PER += sum.PER.Score() / languages
		p.Untranslated += 100 * float64(copies) / float64(tokens) / languages
		if s.RuleBytes > 0 {
			score, err := s.ruleBLEU(ctx, now, language)
			if err != nil {
				return err
			}
			p.RuleBLEU += score / languages
		}
	}
	now.Points = append(slices.Clip(now.Points), p)
	return nil
}

// untranslated counts copied words. An auxiliary table learns to copy too, so a
// word that no person's translation has counts as one.
func untranslated(system *smt.System, t smt.Translation) (n int) {
	for _, phrase := range t.Phrases {
		for _, word := range phrase.Target {
			if _, known := system.LM().Lookup(word); phrase.Unknown || !known {
				n++
			}
		}
	}
	return n
}
