// Package selection chooses which sentences are worth a translator's time.
//
// A Task holds a seed corpus, a pool of untranslated sentences and a dev set,
// as tokens. Each Strategy, in a file of its own, ranks the pool, and Select
// takes from the top until a Limit is reached. Choose does all this from text,
// WriteSheet and Merge carry a batch to a translator and back, and the package
// simulation replays the loop on a corpus that is already translated.
package selection

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/smt"
)

// A Strategy ranks a pool.
type Strategy interface {
	// Rank yields the index of every candidate, the most useful first, each on the
	// assumption that those before it will be translated. It can be walked once.
	Rank(ctx context.Context, t *Task) (iter.Seq[int], error)
}

// Default is the strategy with the largest BLEU area in docs/benchmarks.md.
const Default = "coverage"

var strategies = map[string]Strategy{
	"random":         random{},
	"longest":        longest{},
	"similarity":     overlap{sign: +1},
	"dissimilarity":  overlap{sign: -1},
	"batch-mode":     batchMode{},
	"discriminative": discriminative{},
	"geom-phrase":    phraseModel{scoring: geomPhrase},
	"elpr":           phraseModel{scoring: elpr},
	"lepr":           phraseModel{scoring: lepr},
	"lepr-mixture":   phraseModel{scoring: lepr, mixture: true},
	"coverage":       coverage{},
	"rules":          ruleGain{},

	"alternate":         alternate{},
	"combined-rank":     combinedRank{},
	"disagree-center":   disagreement{},
	"disagree-pairwise": disagreement{pairwise: true},
}

// Names lists the strategies.
func Names() []string { return slices.Sorted(maps.Keys(strategies)) }

// Find returns the strategy of a name, if it can work with that many source languages.
func Find(name string, sources int) (Strategy, error) {
	strategy, ok := strategies[name]
	if !ok {
		return nil, fmt.Errorf("there is no strategy %q; there are %s", name, strings.Join(Names(), ", "))
	}
	switch strategy.(type) {
	case alternate, combinedRank, disagreement:
		if sources < 2 {
			return nil, fmt.Errorf("the strategy %s needs two or more source languages, as in --from spa,fra", name)
		}
	}
	return strategy, nil
}

// A Task is what a strategy may know. It serves one choice of a batch.
type Task struct {
	Sources    []*Source // strategies for one language pair use the first
	Candidates []Candidate
	Round      int    // how many batches came before
	Random     uint64 // seeds whatever is left to chance
	RuleBytes  int    // the size of the headset's rule file; 0 for 32 KiB
	// Consensus weighs the features of a consensus translation. It is tuned when first needed.
	Consensus []float32

	perWord  bool
	opinions []Opinion
}

// A Candidate is an entry of the pool.
type Candidate struct {
	Entry int // its first place in Texts.Pool
	Words int // what a translator charges for
	Count int // how often the pool has it
}

// A Source is the task's text in one source language.
type Source struct {
	smt.Languages
	Seed, Dev []align.Pair
	Pool      [][]string  // by candidate
	Pending   [][]string  // with a translator already
	System    *smt.System // trained on Seed when first needed
}

var (
	errNoDev  = errors.New("this strategy needs a dev set")
	errNoSeed = errors.New("this strategy needs a seed corpus with at least one translated sentence")
)

func (s *Source) system(ctx context.Context) (*smt.System, error) {
	if s.System != nil {
		return s.System, nil
	}
	system, err := smt.Train(ctx, s.Languages, s.Seed, smt.Options{})
	if errors.Is(err, smt.ErrNoPhrases) {
		return nil, errNoSeed
	} else if err != nil {
		return nil, err
	}
	s.System = system
	return system, nil
}

// poolSearch is for features of a whole pool, where speed matters more than the last point of BLEU.
var poolSearch = smt.Search{Beam: 1, Monotone: true}

func (t *Task) random() *rand.Rand { return rand.New(rand.NewPCG(t.Random, uint64(t.Round))) }

// A Limit is the size of a batch. Zero sets no limit of that kind.
type Limit struct{ Sentences, Words int }

// Select returns the candidates of the next batch, the most useful first. A
// sentence that would exceed the words is passed over.
func Select(ctx context.Context, t *Task, strategy Strategy, limit Limit) ([]int, error) {
	if len(t.Candidates) == 0 {
		return nil, nil
	}
	t.perWord = limit.Words > 0
	ranking, err := strategy.Rank(ctx, t)
	if err != nil {
		return nil, err
	}
	// Once this many in a row do not fit, what is left of the budget would buy only scraps.
	const maxPassedOver = 100
	var batch []int
	words, passedOver := 0, 0
	for i := range ranking {
		if cost := t.Candidates[i].Words; limit.Words == 0 || words+cost <= limit.Words {
			batch, words, passedOver = append(batch, i), words+cost, 0
		} else if len(batch) > 0 {
			passedOver++
		}
		if len(batch) > 0 && (len(batch) == limit.Sentences || words == limit.Words) || passedOver == maxPassedOver || ctx.Err() != nil {
			break
		}
	}
	return batch, ctx.Err()
}
