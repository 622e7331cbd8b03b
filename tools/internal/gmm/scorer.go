// Package gmm evaluates an acoustic model's mixtures exactly, in floating
// point, for training and alignment. A model is laid out once for the vector
// unit; each worker then has a Scorer, which computes a frame's codebooks and
// senones as they are asked for.
package gmm

import (
	"math"
	"math/bits"

	"dragoman/tools/internal/acoustic"
)

const streams = acoustic.Streams

// Mixtures is a snapshot of a model's densities. It is safe for concurrent use.
type Mixtures struct {
	books   [][streams][]block
	senones []senone
}

type senone struct {
	book    int
	weights [streams][]lanes
}

// minWeight keeps any frame possible in any state.
const minWeight = 1e-8

// Compile lays out m's densities.
func Compile(m *acoustic.Model) *Mixtures {
	x := &Mixtures{make([][streams][]block, len(m.Codebooks)), make([]senone, len(m.Senones))}
	for stream := range streams {
		for i, book := range m.Codebooks {
			x.books[i][stream] = layOut(book[stream])
		}
		for i, s := range m.Senones {
			weights := make([]lanes, len(x.books[s.Codebook][stream]))
			for g, w := range s.Weights[stream] {
				weights[g/laneCount][g%laneCount] = max(w, minWeight)
			}
			x.senones[i].book, x.senones[i].weights[stream] = s.Codebook, weights
		}
	}
	return x
}

func layOut(gaussians []acoustic.Gaussian) []block {
	blocks := make([]block, (len(gaussians)+laneCount-1)/laneCount)
	for i := range len(blocks) * laneCount {
		b, l := &blocks[i/laneCount], i%laneCount
		if i >= len(gaussians) {
			b.peak[l] = -1e30
			continue
		}
		determinant := 1.0
		for d, v := range gaussians[i].Var {
			scale := math.Sqrt(math.Log2E / 2 / float64(v))
			b.dims[d].scale[l], b.dims[d].centre[l] = float32(scale), float32(scale*float64(gaussians[i].Mean[d]))
			determinant *= 2 * math.Pi * float64(v)
		}
		b.peak[l] = float32(-math.Log2(determinant) / 2)
	}
	return blocks
}

// A Scorer scores one frame at a time.
type Scorer struct {
	mixtures *Mixtures
	frame    *Frame
	now      int // counts frames; what is stamped with it is up to date
	books    []scoredBook
	senones  []scoredSenone
	masks    [acoustic.MaxGaussians / laneCount]uint8
	one      Moments
}

type scoredBook struct {
	stamp    int
	peak     float64 // the log of the product of each stream's greatest density
	relative [streams][]lanes
}

type scoredSenone struct {
	stamp int
	score float64
}

// NewScorer returns a Scorer for one goroutine.
func (x *Mixtures) NewScorer() *Scorer {
	s := &Scorer{mixtures: x, books: make([]scoredBook, len(x.books)), senones: make([]scoredSenone, len(x.senones))}
	for i, book := range x.books {
		for stream, blocks := range book {
			s.books[i].relative[stream] = make([]lanes, len(blocks))
		}
	}
	return s
}

// Next moves on to a frame.
func (s *Scorer) Next(frame *Frame) { s.frame, s.now = frame, s.now+1 }

func (s *Scorer) book(i int) *scoredBook {
	b := &s.books[i]
	if b.stamp != s.now {
		b.stamp, b.peak = s.now, 0
		for stream, blocks := range s.mixtures.books[i] {
			b.peak += math.Ln2 * float64(densities(b.relative[stream], blocks, Stream(s.frame, stream)))
		}
	}
	return b
}

// Score returns the natural logarithm of the frame's density in a senone.
func (s *Scorer) Score(id int) float64 {
	scored := &s.senones[id]
	if scored.stamp != s.now {
		senone := &s.mixtures.senones[id]
		b, product := s.book(senone.book), 1.0
		for stream, weights := range senone.weights {
			product *= float64(dot(weights, b.relative[stream]))
		}
		*scored = scoredSenone{s.now, b.peak + math.Log(product)}
	}
	return scored.score
}

// minShare is the least part of a frame that is worth crediting to a Gaussian.
const minShare = 1.0 / 300

// Credit divides the frame, with the given weight, among the Gaussians of a
// senone. It adds to the senone's counts and to the moments of its codebook.
func (s *Scorer) Credit(id int, weight float64, counts *[streams][]float64, moments *[streams][]Moments) {
	senone := &s.mixtures.senones[id]
	b := s.book(senone.book)
	for stream, weights := range senone.weights {
		relative := b.relative[stream]
		total := dot(weights, relative)
		above(s.masks[:], weights, relative, total*minShare)
		s.one.Set(Stream(s.frame, stream))
		scale := weight / float64(total)
		for i, mask := range s.masks[:len(weights)] {
			for ; mask != 0; mask &= mask - 1 {
				l := bits.TrailingZeros8(mask)
				share := scale * float64(weights[i][l]*relative[i][l])
				counts[stream][i*laneCount+l] += share
				moments[stream][i*laneCount+l].Add(&s.one, share)
			}
		}
	}
}
