package align

// A Model names the last stage of training. Each stage starts from the one before.
type Model int

// The models. Training passes through Model1, HMM, Model3 and Model4 in that order.
const (
	HMM Model = iota
	Model1
	Model3
	Model4
)

// ModelNames are the models' names on the command line.
var ModelNames = []string{"hmm", "1", "3", "4"}

// A positionModel is what a model knows beyond the lexicon: where words go, and how many.
type positionModel interface {
	// infer fills in the lattice's posteriors and adds its expected counts.
	infer(l *lattice, counts []float64)
	// parameters returns the number of counts.
	parameters() int
	// estimate sets the parameters from the counts of the whole corpus.
	estimate(counts []float64)
}

// after returns the untrained model of one direction, given that of the stage before.
func (m Model) after(before positionModel, c *corpus, direction int) positionModel {
	switch m {
	case HMM:
		return newHMM(&c.sides[1-direction], c.longest)
	case Model3:
		return newFertile(before.(*hmm), &c.sides[direction], model3{}, c.longest)
	case Model4:
		return before.(*fertile).placedBy(model4{})
	}
	return model1{}
}
