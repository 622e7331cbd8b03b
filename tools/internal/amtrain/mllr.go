package amtrain

import (
	"gonum.org/v1/gonum/mat"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/gmm"
)

const dims = acoustic.Dims

// regress moves the means of some codebooks by the one affine map, in each
// stream, that makes the statistics likeliest (maximum-likelihood linear
// regression). Gaussians that no frame reached move with the rest. As many as
// prior imagined frames, which sit on the present means, keep the map near the
// identity where speech is scarce.
func regress(m *acoustic.Model, st *statistics, books []int, prior float64) {
	if len(books) == 0 {
		return
	}
	for stream := range streams {
		var gaussians []*acoustic.Gaussian
		var moments []*gmm.Moments
		for _, book := range books {
			for g := range m.Codebooks[book][stream] {
				gaussians = append(gaussians, &m.Codebooks[book][stream][g])
				moments = append(moments, &st.moments[book][stream][g])
			}
		}
		extended := make([][dims + 1]float64, len(gaussians))
		for i, g := range gaussians {
			for d, mean := range g.Mean {
				extended[i][d] = float64(mean)
			}
			extended[i][dims] = 1
		}
		for d := range dims {
			row := regressRow(gaussians, moments, extended, d, prior)
			for i, g := range gaussians {
				for j, x := range extended[i] {
					g.Mean[d] += float32(row[j] * x)
				}
			}
		}
	}
}

// regressRow solves for the change in dimension d as a function of the extended mean.
func regressRow(gaussians []*acoustic.Gaussian, moments []*gmm.Moments, extended [][dims + 1]float64, d int, prior float64) []float64 {
	const n = dims + 1
	totalVariance := 0.0
	for _, g := range gaussians {
		totalVariance += float64(g.Var[d])
	}
	typical := totalVariance / float64(len(gaussians))
	normal, target := make([]float64, n*n), make([]float64, n)
	for i, g := range gaussians {
		// A Gaussian that has collapsed to a point must not decide the whole map.
		precision := 1 / max(float64(g.Var[d]), typical/20)
		weight := moments[i].Count*precision + prior/totalVariance
		miss := (moments[i].Sum[d] - moments[i].Count*extended[i][d]) * precision
		for j, x := range extended[i] {
			target[j] += miss * x
			for k := j; k < n; k++ {
				normal[j*n+k] += weight * x * extended[i][k]
			}
		}
	}
	for j := range n {
		normal[j*n+j] += 1 // a codebook with few Gaussians does not fix every coefficient
	}
	var factors mat.Cholesky
	row := mat.NewVecDense(n, nil)
	if !factors.Factorize(mat.NewSymDense(n, normal)) || factors.SolveVecTo(row, mat.NewVecDense(n, target)) != nil {
		row.Zero()
	}
	return row.RawVector().Data
}
