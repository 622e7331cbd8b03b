package asrbuild

import (
	"math"
	"slices"

	"dragoman/tools/internal/acoustic"
)

// A cluster is a Gaussian that may have absorbed others.
type cluster struct {
	acoustic.Gaussian
	usage   float64
	entropy float64 // times usage, and but for a constant
	members []int
}

// reduce merges a codebook's Gaussians until no stream has more than limit. The
// acoustic model that the codebook came from is left as it is.
func (book *codebook) reduce(limit int) {
	for stream, gaussians := range book.gaussians {
		if len(gaussians) <= limit {
			continue
		}
		members := membersOf([]codebook{*book}, stream)
		s := newScale(members)
		clusters := make([]*cluster, len(members))
		for i, m := range members {
			s.widen(&m.Gaussian)
			clusters[i] = &cluster{Gaussian: m.Gaussian, usage: m.usage, members: []int{i}}
			clusters[i].measure()
		}
		clusters = agglomerate(clusters, limit)
		book.gaussians[stream] = nil
		for _, c := range clusters {
			book.gaussians[stream] = append(book.gaussians[stream], c.Gaussian)
		}
		for i := range book.senones {
			weights := make([]float32, len(clusters))
			for g, c := range clusters {
				for _, member := range c.members {
					weights[g] += book.senones[i].Weights[stream][member]
				}
			}
			book.senones[i].Weights[stream] = weights
		}
	}
}

// agglomerate repeatedly joins the pair whose joining adds the least entropy (Runnalls, 2007).
func agglomerate(clusters []*cluster, limit int) []*cluster {
	n := len(clusters)
	losses := make([]float64, n*n) // of i and j at i*n+j, for j < i
	update := func(i, j int) {
		loss := math.Inf(1)
		if a, b := clusters[i], clusters[j]; a != nil && b != nil {
			loss = a.join(b).entropy - a.entropy - b.entropy
		}
		losses[max(i, j)*n+min(i, j)] = loss
	}
	for i := range n {
		for j := range i {
			update(i, j)
		}
	}
	for range n - limit {
		gone, kept := 1, 0
		for i := range n {
			for j, loss := range losses[i*n:][:i] {
				if loss < losses[gone*n+kept] {
					gone, kept = i, j
				}
			}
		}
		joined := clusters[kept].join(clusters[gone])
		joined.members = slices.Concat(clusters[kept].members, clusters[gone].members)
		clusters[kept], clusters[gone] = &joined, nil
		for other := range n {
			if other != kept && other != gone {
				update(other, kept)
			}
			if other != gone {
				update(other, gone)
			}
		}
	}
	return slices.DeleteFunc(clusters, func(c *cluster) bool { return c == nil })
}

// join returns the Gaussian with the mean and variance of the two together.
func (c *cluster) join(other *cluster) (both cluster) {
	both.usage = c.usage + other.usage
	share := float32(other.usage / both.usage)
	for d := range both.Mean {
		gap := other.Mean[d] - c.Mean[d]
		both.Mean[d] = c.Mean[d] + share*gap
		both.Var[d] = (1-share)*c.Var[d] + share*other.Var[d] + share*(1-share)*gap*gap
	}
	both.measure()
	return both
}

func (c *cluster) measure() {
	volume := 1.0
	for _, v := range c.Var {
		volume *= float64(v)
	}
	c.entropy = c.usage * math.Log(volume) / 2
}
