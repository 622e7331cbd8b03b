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
	speakerContextLimit = 20  // one speaker's rendering of one context
	contextLimit        = 200 // that context in all
	speakerStateLimit   = 700 // one speaker's rendering of a phone's state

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
	voiced := booksExcept(m, func(p int) bool { return p == m.Silence }) // silence does not change as a voice does
	var regressed *acoustic.Model
	overall := func(st *statistics) { regress(m, st, voiced, overallPrior) }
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
		c.balance()
		for range round.passes {
			st, err := c.gather(ctx, m, round.draws)
			if err != nil {
				return nil, err
			}
			round.update(st)
		}
	}
	c.estimateTransitions(m, transitionPrior)
	if data.Copies > 0 {
		broaden(m)
	}
	progress.Printf(ctx, "Log likelihood of a frame, by round: %.2f", likelihoods)
	return m, nil
}

// balance keeps a few much-repeated words, or one tireless reader, from taking the
// model over. It holds silence back too, which would otherwise learn from babble to swallow words.
func (c *corpus) balance() {
	type cell struct {
		speaker int32
		state   forced.State
	}
	discount(c, speakerContextLimit, func(speaker int, s forced.State) cell { return cell{int32(speaker), s} })
	discount(c, contextLimit, func(_ int, s forced.State) forced.State { return s })
	discount(c, speakerStateLimit, func(speaker int, s forced.State) cell {
		return cell{int32(speaker), forced.State{Phone: s.Phone, Index: s.Index}}
	})
}

// booksExcept lists the codebooks other than those of some phones. A model's only codebook is always listed.
func booksExcept(m *acoustic.Model, excluded func(phone int) bool) (books []int) {
	theirs := map[int]bool{}
	for phone, p := range m.Phones {
		for _, s := range p.Senones {
			if excluded(phone) && len(m.Codebooks) > 1 {
				theirs[m.Senones[s].Codebook] = true
			}
		}
	}
	for book := range m.Codebooks {
		if !theirs[book] {
			books = append(books, book)
		}
	}
	return books
}

// broaden widens the Gaussians of speech. A model that is meant for other
// voices and microphones than it has heard should be less sure of itself.
func broaden(m *acoustic.Model) {
	const factor = 1.2
	for _, book := range booksExcept(m, func(p int) bool { return m.Phones[p].Filler }) {
		for _, gaussians := range m.Codebooks[book] {
			for g := range gaussians {
				for d := range dims {
					gaussians[g].Var[d] *= factor
				}
			}
		}
	}
}
