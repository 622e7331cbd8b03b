// Package simulation replays sentence selection on a corpus that is already
// translated, to show what each strategy would have bought.
//
// The corpus is split into a seed and a pool whose translations are hidden. In
// each round a strategy chooses a batch, its translations are revealed, and the
// system is trained again and tested (round.go). Every round ends in a checkpoint
// (checkpoint.go), and the curves end as tables and a plot (report.go).
package simulation

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/selection"
	"dragoman/tools/internal/textio"
)

// Training says what is done with the part of the pool that nobody has translated.
type Training string

// The kinds of Training. The last two make an auxiliary phrase table (Haffari and Sarkar 2009).
const (
	Supervised   Training = "supervised" // nothing
	SelfTraining Training = "self"       // each system learns from its own translations
	CoTraining   Training = "co"         // each system learns from the consensus of all
)

// Corpora each have one element for each source language, with the same rows.
type Corpora struct {
	Train, Dev, Test []*textio.Corpus
	Foreign          []*textio.Corpus // out-of-domain rows that join the pool, or nil
}

// Settings are those on which every point of a curve depends.
type Settings struct {
	SeedPairs int
	PoolPairs int // of Train; 0 for all that the seed leaves
	Batch     selection.Limit
	Training  Training
	RuleBytes int // if not 0, a rule file of this size is also extracted and tested
	Random    uint64
}

// A Point is the state of a run after a round. Scores are means over the source languages.
type Point struct {
	Sentences    int     `msgpack:"sentences"` // chosen so far
	Words        int     `msgpack:"words"`
	InDomain     int     `msgpack:"in_domain"`
	BLEU         float64 `msgpack:"bleu"`
	WER          float64 `msgpack:"wer"`
	PER          float64 `msgpack:"per"`
	Untranslated float64 `msgpack:"untranslated"` // per hundred source tokens
	RuleBLEU     float64 `msgpack:"rule_bleu"`
}

// A Curve is one run of a strategy. Its first point is the seed alone.
type Curve struct {
	Strategy string
	Run      int
	Points   []Point
}

// A Simulation holds the split of the corpus that all runs share.
type Simulation struct {
	Settings
	corpora     Corpora
	dir         string
	fingerprint []byte

	whole   *selection.Task // before any batch
	rows    [][]textio.Pair // by language and candidate, with the hidden translations
	foreign []bool          // by candidate
	seed    [][]textio.Pair // by language
	test    [][]align.Pair  // by language
	start   *state          // after tuning, which runs share
}

// New splits the corpus. Checkpoints are kept in dir, which must exist.
func New(ctx context.Context, corpora Corpora, settings Settings, dir string) (*Simulation, error) {
	train := corpora.Train[0]
	if settings.SeedPairs >= len(train.Pairs) {
		return nil, fmt.Errorf("%s: its %d pairs leave no pool beside a seed of %d", train.Path, len(train.Pairs), settings.SeedPairs)
	}
	s := &Simulation{Settings: settings, corpora: corpora, dir: dir, fingerprint: fingerprint(corpora, settings)}
	random := rand.New(rand.NewPCG(settings.Random, 0))
	order := random.Perm(len(train.Pairs))
	seedRows, poolRows := order[:settings.SeedPairs], order[settings.SeedPairs:]
	if settings.PoolPairs > 0 {
		poolRows = poolRows[:min(settings.PoolPairs, len(poolRows))]
	}
	all := slices.Clone(corpora.Train)
	for language, foreign := range corpora.Foreign {
		all[language] = &textio.Corpus{Pairs: slices.Concat(all[language].Pairs, foreign.Pairs)}
	}
	for row := len(train.Pairs); row < len(all[0].Pairs); row++ {
		poolRows = append(poolRows, row)
	}
	// Strategies break ties by position, which must not tell the domains apart.
	random.Shuffle(len(poolRows), func(i, j int) { poolRows[i], poolRows[j] = poolRows[j], poolRows[i] })
	texts := selection.Texts{Dev: corpora.Dev, Pool: make([]selection.Entry, len(poolRows))}
	for language, c := range corpora.Train {
		s.seed = append(s.seed, pick(c.Pairs, seedRows))
		texts.Seed = append(texts.Seed, &textio.Corpus{Path: c.Path, From: c.From, To: c.To, Pairs: s.seed[language]})
		for i, row := range poolRows {
			texts.Pool[i] = append(texts.Pool[i], all[language].Pairs[row].Source)
		}
	}
	var err error
	if s.whole, err = selection.NewTask(ctx, texts); err != nil {
		return nil, err
	}
	var candidateRows []int
	for _, c := range s.whole.Candidates {
		candidateRows, s.foreign = append(candidateRows, poolRows[c.Entry]), append(s.foreign, poolRows[c.Entry] >= len(train.Pairs))
	}
	for language, source := range s.whole.Sources {
		test, err := source.Prepare(ctx, corpora.Test[language])
		if err != nil {
			return nil, err
		}
		s.rows, s.test = append(s.rows, pick(all[language].Pairs, candidateRows)), append(s.test, test)
	}
	return s, nil
}

func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}

// Run plays a strategy for some rounds, or until the pool is empty. It goes on
// from the run's checkpoint if there is one, with the same result as without.
func (s *Simulation) Run(ctx context.Context, name string, run, rounds int) (Curve, error) {
	strategy, err := selection.Find(name, len(s.whole.Sources))
	if err != nil {
		return Curve{}, err
	}
	path := filepath.Join(s.dir, fmt.Sprintf("%s-%d.checkpoint", name, run))
	quiet := progress.To(ctx, nil)
	now, err := s.load(path)
	if err == nil && now == nil {
		now, err = s.begin(ctx)
	}
	if err != nil {
		return Curve{}, err
	}
	stage := progress.Start(ctx, fmt.Sprintf("%s, run %d, from round %d", name, run, len(now.Points)), rounds+1-len(now.Points))
	defer stage.Done()
	for len(now.Points) <= rounds {
		next, err := s.advance(quiet, now, strategy, s.Random+uint64(run))
		if err != nil {
			return Curve{}, err
		}
		if next == nil {
			break
		}
		if err := s.save(path, next); err != nil {
			return Curve{}, err
		}
		now = next
		stage.Add(1)
	}
	return Curve{name, run, now.Points[:min(len(now.Points), rounds+1)]}, nil
}
