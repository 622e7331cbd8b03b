package amtrain

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/features"
	"dragoman/tools/internal/progress"
)

// Tying is how senones share codebooks.
type Tying string

// The tyings, from the most sharing to the least.
const (
	PTM  Tying = "ptm"  // a codebook for each phone
	STM  Tying = "stm"  // for each state of a phone
	SCTM Tying = "sctm" // for each cluster of a state's contexts
)

// DefaultGaussians is the size of a codebook that suits each tying, for a few hours of speech.
var DefaultGaussians = map[Tying]int{PTM: 64, STM: 32, SCTM: 16}

// Shape is the size of a model to train. Scarce data gives a smaller one.
type Shape struct {
	Tying     Tying
	Senones   int // at most
	Gaussians int // at most, in each stream of a codebook
}

const (
	silenceName    = "SIL"
	flatRounds     = 6  // with one Gaussian a state
	plainGaussians = 4  // in a state of the model that aligns for the trees
	splitFrames    = 60 // the fewest for which a Gaussian is split
	splitDistance  = 0.2
	gaussianPrior  = 4  // frames of a Gaussian's last estimate, which steady its variance
	siblingPrior   = 30 // frames of a state's mixture over all contexts, in each of its senones
)

// trainer is a model on its way from the flat start.
type trainer struct {
	*corpus
	model       *acoustic.Model
	floor       floors
	last        *statistics
	likelihoods []float64
}

// Train makes a model from nothing. Phones are first trained regardless of
// context, from equal Gaussians. Decision trees then cluster the contexts of
// each state into senones, and the codebooks grow by splitting.
func Train(ctx context.Context, data Data, shape Shape) (*acoustic.Model, error) {
	m, err := withPhones(data)
	if err != nil {
		return nil, err
	}
	c, err := load(ctx, m, data)
	if err != nil {
		return nil, err
	}
	spread := c.spread()
	t := &trainer{corpus: c, model: m, floor: newFloors(spread)}
	t.flatten(spread)
	for round := range flatRounds {
		if err := t.reestimate(ctx, fmt.Sprintf("Flat start, round %d of %d", round+1, flatRounds), 1, 1); err != nil {
			return nil, err
		}
	}
	if err := t.grow(ctx, "Phones", plainGaussians); err != nil {
		return nil, err
	}
	if err := c.augment(ctx, m, data.Augmentation); err != nil {
		return nil, err
	}
	t.cluster(shape, data.Lexicon.Phones, spread)
	if err := t.grow(ctx, "Phones in context", shape.Gaussians); err != nil {
		return nil, err
	}
	for range 2 {
		if err := t.reestimate(ctx, "Settling", 2, 3); err != nil {
			return nil, err
		}
	}
	c.countFrames(m)
	for _, p := range m.Phones {
		if p.Frames == 0 {
			progress.Printf(ctx, "the phone %s is in no recording, and is left untrained", p.Name)
		}
	}
	progress.Printf(ctx, "Log likelihood of a frame: %.2f at first, %.2f at last", t.likelihoods[0], t.likelihoods[len(t.likelihoods)-1])
	return m, nil
}

// withPhones returns a model that has only its phones: silence and those of the lexicon.
func withPhones(data Data) (*acoustic.Model, error) {
	m := &acoustic.Model{Front: features.Default(), Phones: []acoustic.Phone{{Name: silenceName, Filler: true}}}
	names := data.Lexicon.PhoneNames()
	delete(names, silenceName)
	if len(names) >= acoustic.MaxPhones {
		return nil, fmt.Errorf("the dictionary has %d phones, and the limit is %d; if they carry stress marks, remove those", len(names), acoustic.MaxPhones-1)
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		m.Phones = append(m.Phones, acoustic.Phone{Name: name})
	}
	return m, nil
}

// flatten gives every state the same density, that of all the speech.
func (t *trainer) flatten(spread [streams]acoustic.Gaussian) {
	m := t.model
	for p := range m.Phones {
		for state := range states {
			m.Phones[p].Senones[state] = addSenone(m, addCodebook(m, spread))
		}
		m.Transitions = append(m.Transitions, [states][2]float32{{0.7, 0.3}, {0.7, 0.3}, {0.7, 0.3}})
	}
}

func addCodebook(m *acoustic.Model, first [streams]acoustic.Gaussian) int {
	m.Codebooks = append(m.Codebooks, [streams][]acoustic.Gaussian{{first[0]}, {first[1]}, {first[2]}})
	return len(m.Codebooks) - 1
}

func addSenone(m *acoustic.Model, book int) int {
	m.Senones = append(m.Senones, acoustic.Senone{Codebook: book, Weights: [streams][]float32{{1}, {1}, {1}}})
	return len(m.Senones) - 1
}

// reestimate is a round of Baum-Welch. If it has a title it aligns afresh;
// further passes then refine the mixtures under that alignment.
func (t *trainer) reestimate(ctx context.Context, title string, passes, draws int) error {
	if title != "" {
		likelihood, err := t.align(ctx, t.model, title)
		if err != nil {
			return err
		}
		t.likelihoods = append(t.likelihoods, likelihood)
		t.estimateTransitions(t.model, gaussianPrior)
	}
	for range passes {
		var err error
		if t.last, err = t.gather(ctx, t.model, draws); err != nil {
			return err
		}
		mapGaussians(t.model, t.model, t.last, gaussianPrior, &t.floor)
		estimateWeights(t.model, t.last)
	}
	return nil
}

// grow doubles the codebooks until they have the given size.
func (t *trainer) grow(ctx context.Context, title string, size int) error {
	if err := t.reestimate(ctx, "", 1, 1); err != nil {
		return err
	}
	for reached := 1; reached < size; {
		reached = min(2*reached, size)
		t.split(reached)
		// Codebooks that are still small would align worse than the model before them did.
		if err := t.reestimate(ctx, "", 3, 1); err != nil {
			return err
		}
		if 2*reached >= size {
			if err := t.reestimate(ctx, fmt.Sprintf("%s, %d Gaussians", title, reached), 1, 2); err != nil {
				return err
			}
		}
	}
	return nil
}

// split divides the busiest Gaussians of each codebook in two, until it has the given size.
func (t *trainer) split(size int) {
	m := t.model
	for stream := range streams {
		parents := make([][]int, len(m.Codebooks))
		for book := range m.Codebooks {
			gaussians, moments := m.Codebooks[book][stream], t.last.moments[book][stream]
			for g := range gaussians {
				if moments[g].Count >= splitFrames {
					parents[book] = append(parents[book], g)
				}
			}
			slices.SortStableFunc(parents[book], func(a, b int) int { return cmp.Compare(moments[b].Count, moments[a].Count) })
			parents[book] = parents[book][:min(len(parents[book]), size-len(gaussians))]
			for _, g := range parents[book] {
				twin := gaussians[g]
				for d, v := range twin.Var {
					step := float32(splitDistance * math.Sqrt(float64(v)))
					twin.Mean[d], gaussians[g].Mean[d] = twin.Mean[d]+step, twin.Mean[d]-step
				}
				gaussians = append(gaussians, twin)
			}
			m.Codebooks[book][stream] = gaussians
		}
		for i := range m.Senones {
			weights := &m.Senones[i].Weights[stream]
			for _, g := range parents[m.Senones[i].Codebook] {
				(*weights)[g] /= 2
				*weights = append(*weights, (*weights)[g])
			}
		}
	}
}

// estimateWeights sets each senone's weights to its counts, smoothed with
// those of the state's other senones on the same codebook. A senone that no
// context uses thus becomes the state regardless of context.
func estimateWeights(m *acoustic.Model, st *statistics) {
	eachFamily(m, func(senones []int, stream int) {
		pooled := st.pool(senones, stream)
		floats.AddConst(0.05, pooled)
		floats.Scale(siblingPrior/floats.Sum(pooled), pooled)
		for _, s := range senones {
			weights := m.Senones[s].Weights[stream]
			for g := range weights {
				weights[g] = float32(st.counts[s][stream][g] + pooled[g])
			}
			acoustic.Normalize(weights)
		}
	})
}
