package align

// nullShare is the prior probability that a word comes from nothing.
const nullShare = 0.2

// model1 is IBM Model 1: all positions are alike.
type model1 struct{}

func (model1) parameters() int    { return 0 }
func (model1) estimate([]float64) {}

func (model1) infer(l *lattice, _ []float64) {
	nullWeight := nullShare / (1 - nullShare) * float64(len(l.given))
	for j := range l.generated {
		scores, posterior := l.row(l.score, j), l.row(l.posterior, j)
		total := nullWeight * l.null[j]
		for _, s := range scores {
			total += s
		}
		scale := 1 / total
		for i, s := range scores {
			posterior[i] = s * scale
		}
	}
}
