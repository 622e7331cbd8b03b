package align

// model3 places each word of a cept on its own. IBM's table d(j|i,l,m) has more
// cells than our corpora have words, so they are tied by the distance from the diagonal.
type model3 struct{}

func (model3) modes() []int { return []int{0} }

func (model3) place(c *climber, i int, table *displacements, counts []float64, count float64) float64 {
	n, m := len(c.given), len(c.generated)
	diagonal := (2*i + 1) * m / (2 * n)
	p, scale := 1.0, 1/table.mass(0, -diagonal, m)
	for k, j := range c.cepts[i] {
		at := table.at(0, j-diagonal)
		// The words may be generated in any order, hence the factorial. Beyond
		// maxFertility only known links or a poor start make a cept, which must not underflow.
		if k < maxFertility {
			p *= float64(k+1) * table.weight[at] * scale
		}
		if counts != nil {
			counts[at] += count
		}
	}
	return p
}
