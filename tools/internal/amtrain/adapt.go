package amtrain

import (
	"context"
	"fmt"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/progress"
)

// A recipe says how far speech may move a model. All are counts of frames.
type recipe struct {
	// Limits on what one speaker's rendering of one context, that context in
	// all, and one speaker's rendering of a phone's state can count for.
	speakerContext, context, speakerState float64
	silence                               float64 // the limit for a state of silence

	overall, codebook float64 // priors of the regressions
	gaussian          float64
	weights           weightPriors
	transitions       float64
}

var general = recipe{
	speakerContext: 20, context: 200, speakerState: 700, silence: 8000,
	overall: 200, codebook: 1200, gaussian: 25, weights: weightPriors{600, 80, 0.1}, transitions: 500,
}

// Adapt returns a copy of m that is moved towards the data: by one regression
// for all speech, then by one for each codebook, then by MAP estimation.
func Adapt(ctx context.Context, m *acoustic.Model, data Data) (*acoustic.Model, error) {
	c, err := load(ctx, m, data)
	if err != nil {
		return nil, err
	}
	return general.adapt(ctx, m, c, data.Augmentation, true)
}

func (r recipe) adapt(ctx context.Context, start *acoustic.Model, c *corpus, a Augmentation, realign bool) (*acoustic.Model, error) {
	m, floor := start.Clone(), newFloors(c.spread())
	var prior *acoustic.Model
	overall := func(st *statistics) { regress(m, st, speechBooks(m), r.overall) }
	tied := func(st *statistics) {
		for book := range m.Codebooks {
			regress(m, st, []int{book}, r.codebook)
		}
		mapWeights(m, start, st, r.weights)
		prior = m.Clone()
	}
	each := func(st *statistics) {
		mapGaussians(m, prior, st, r.gaussian, &floor)
		mapWeights(m, start, st, r.weights)
	}
	rounds := []struct {
		name    string
		draws   int
		updates []func(*statistics)
	}{
		{"MLLR of all speech", 1, []func(*statistics){overall, overall}},
		{"MLLR of each codebook", 1, []func(*statistics){tied, tied}},
		{"MAP", 1, []func(*statistics){each}},
		{"MAP", 3, []func(*statistics){each}},
	}
	var likelihoods []float64
	for i, round := range rounds {
		if realign {
			likelihood, err := c.align(ctx, m, fmt.Sprintf("Round %d of %d: %s", i+1, len(rounds), round.name))
			if err != nil {
				return nil, err
			}
			likelihoods = append(likelihoods, likelihood)
			if i == 0 {
				if err := c.augment(ctx, m, a); err != nil {
					return nil, err
				}
			}
			if i == len(rounds)-1 {
				c.countFrames(m)
			}
		}
		if realign || i == 0 {
			r.balance(c, m.Silence)
		}
		for _, update := range round.updates {
			st, err := c.gather(ctx, m, round.draws)
			if err != nil {
				return nil, err
			}
			update(st)
		}
	}
	c.estimateTransitions(m, r.transitions)
	progress.Printf(ctx, "Log likelihood of a frame, by round: %.2f", likelihoods)
	return m, nil
}

// balance keeps a few much-repeated words, or one tireless reader, from taking the model over.
func (r recipe) balance(c *corpus, silence int) {
	speech := func(phone int) bool { return phone != silence }
	type cell struct {
		speaker int32
		state   forced.State
	}
	discount(c, speech, r.speakerContext, func(speaker int, s forced.State) cell { return cell{int32(speaker), s} })
	discount(c, speech, r.context, func(_ int, s forced.State) forced.State { return s })
	discount(c, speech, r.speakerState, func(speaker int, s forced.State) cell {
		return cell{int32(speaker), forced.State{Phone: s.Phone, Index: s.Index}}
	})
	// Silence has one context but many sounds. If it learned less than speech does, words would fit noise better than it.
	discount(c, func(phone int) bool { return phone == silence }, r.silence, func(_ int, s forced.State) forced.State { return s })
}

// speechBooks lists the codebooks other than that of silence, which does not change as a voice does.
func speechBooks(m *acoustic.Model) (books []int) {
	var silent = map[int]bool{}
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
