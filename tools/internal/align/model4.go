package align

// model4 places the first word of a cept relative to the centre of the cept
// before, and each further word relative to the one before it. It has no word classes.
type model4 struct{}

// The rows of Model 4's table.
const (
	headRow = iota
	tailRow
)

func (model4) modes() []int { return []int{headRow: 1, tailRow: 1} }

func (model4) place(c *climber, i int, table *displacements, counts []float64, count float64) float64 {
	from := -1
	for before := i - 1; before >= 0; before-- {
		if cept := c.cepts[before]; len(cept) > 0 {
			sum := 0
			for _, j := range cept {
				sum += j
			}
			from = (sum + len(cept) - 1) / len(cept)
			break
		}
	}
	p, row := 1.0, headRow
	for k, j := range c.cepts[i] {
		at := table.at(row, j-from)
		if k < maxFertility {
			p *= table.weight[at]
		}
		if counts != nil {
			counts[at] += count
		}
		from, row = j, tailRow
	}
	return p
}
