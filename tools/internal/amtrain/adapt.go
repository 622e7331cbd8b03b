package amtrain

import (
	"context"
	"fmt"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/progress"
)

// How far speech may move a model, in frames. The values are cautious, as most
// models must go on serving words and voices that the recordings lack.
const (
	// The most that can be made of...
	speakerContextLimit = 20   // one speaker's rendering of one context
	contextLimit        = 200  // that context in all
	speakerStateLimit   = 700  // one speaker's rendering of a phone's state
	silenceLimit        = 8000 // a state of silence

	// What the model before weighs in...
	overallPrior    = 200  // the regression of all speech
	codebookPrior   = 1200 // that of a codebook
	adaptedPrior    = 25   // a Gaussian
	familyPrior     = 600  // the change of weights that all contexts of a state share
	senonePrior     = 80   // a senone's weights
	transitionPrior = 500
)

// Adapt returns a copy of start that is moved towards the data: by one
// regression for all speech, then by one for each codebook, then by MAP estimation.
func Adapt(ctx context.Context, start *acoustic.Model, data Data) (*acoustic.Model, error) {
	c, err := load(ctx, start, data)
	if err != nil {
		return nil, err
	}
	m, floor := start.Clone(), newFloors(c.spread())
	var regressed *acoustic.Model
	overall := func(st *statistics) { regress(m, st, speechBooks(m), overallPrior) }
	tied := func(st *statistics) {
		for book := range m.Codebooks {
			regress(m, st, []int{book}, codebookPrior)
		}
		mapWeights(m, start, st)
		regressed = m.Clone()
	}
	each := func(st *statistics) {
		mapGaussians(m, regressed, st, adaptedPrior, &floor)
		mapWeights(m, start, st)
	}
	rounds := []struct {
		name          string
		passes, draws int
		update        func(*statistics)
	}{
		{"MLLR of all speech", 2, 1, overall},
		{"MLLR of each codebook", 2, 1, tied},
		{"MAP", 1, 1, each},
		{"MAP", 1, 3, each},
	}
	likelihoods := make([]float64, len(rounds))
	for i, round := range rounds {
		if likelihoods[i], err = c.align(ctx, m, fmt.Sprintf("Round %d of %d: %s", i+1, len(rounds), round.name)); err != nil {
			return nil, err
		}
		switch i {
		case 0:
			if err := c.augment(ctx, m, data.Augmentation); err != nil {
				return nil, err
			}
		case len(rounds) - 1:
			c.countFrames(m)
		}
		c.balance(m.Silence)
		for range round.passes {
			st, err := c.gather(ctx, m, round.draws)
			if err != nil {
				return nil, err
			}
			round.update(st)
		}
	}
	c.estimateTransitions(m, transitionPrior)
	progress.Printf(ctx, "Log likelihood of a frame, by round: %.2f", likelihoods)
	return m, nil
}

// balance keeps a few much-repeated words, or one tireless reader, from taking the model over.
func (c *corpus) balance(silence int) {
	speech := func(phone int) bool { return phone != silence }
	type cell struct {
		speaker int32
		state   forced.State
	}
	discount(c, speech, speakerContextLimit, func(speaker int, s forced.State) cell { return cell{int32(speaker), s} })
	discount(c, speech, contextLimit, func(_ int, s forced.State) forced.State { return s })
	discount(c, speech, speakerStateLimit, func(speaker int, s forced.State) cell {
		return cell{int32(speaker), forced.State{Phone: s.Phone, Index: s.Index}}
	})
	// Silence has one context but many sounds. If it learned less than speech does, words would fit noise better than it.
	discount(c, func(phone int) bool { return phone == silence }, silenceLimit, func(_ int, s forced.State) forced.State { return s })
}

// speechBooks lists the codebooks other than that of silence, which does not change as a voice does.
func speechBooks(m *acoustic.Model) (books []int) {
	silent := map[int]bool{}
	for _, s := range m.Phones[m.Silence].Senones {
		silent[m.Senones[s].Codebook] = len(m.Codebooks) > 1
	}
	for book := range m.Codebooks {
		if !silent[book] {
			books = append(books, book)
		}
	}
	return books
}
