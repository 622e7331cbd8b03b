package asr

import (
	"dragoman/internal/asrfile"
	"dragoman/internal/fixed"
	"dragoman/internal/mfcc"
)

type cost = asrfile.Cost

const (
	// topGaussians is how many of a codebook's Gaussians stand for all of them in a mixture.
	topGaussians = 4
	// shareBits is the number of fraction bits in a Gaussian's density over the best one's.
	shareBits = 12
	// headroom is how far a stream's cost may fall below that of its nearest cell.
	headroom = 16 * fixed.LogOne
	// distanceToCost is the shift from one to the other.
	distanceToCost = asrfile.DistanceBits - fixed.LogBits
)

// A vector is a stream's features at the scale of the Gaussians, two to a word, low half first.
type vector [(mfcc.Cepstra + 1) / 2]uint32

func (x *vector) set(features *[mfcc.Cepstra]mfcc.Coefficient, shifts *[mfcc.Cepstra]int8) {
	*x = vector{}
	for d, feature := range features {
		scaled := int32(feature) << 15 >> uint(15-shifts[d])
		x[d>>1] |= uint32(uint16(min(max(scaled, -asrfile.MaxFeature), asrfile.MaxFeature))) << (d & 1 * 16)
	}
}

// A ranking holds the nearest Gaussians, nearest first, each as its distance
// with the low byte replaced by its number.
type ranking [topGaussians]uint32

const unranked = 1<<32 - 256

// A mixer is what a senone needs of one stream of its codebook in this frame.
type mixer struct {
	rows   [topGaussians]uint32 // where the best Gaussians' weights begin
	shares [topGaussians]uint32
}

// A book is a codebook's state in this frame.
type book struct {
	base   cost // of its best Gaussians; 0 until it is ranked
	mixers [mfcc.Streams]mixer
}

// A moment is what is known of one of the last few frames.
type moment struct {
	vectors [mfcc.Streams]vector
	lists   [mfcc.Streams][]uint32 // the short lists of each stream's nearest cell
	nearest [mfcc.Streams]cost     // the cost of that cell
	books   []book
}

// scorer gives the costs of senones in the current frame. It ranks a codebook,
// and mixes a senone, only when an active state asks for it.
type scorer struct {
	// The tables that emit reads.
	hmms    []asrfile.HMM
	senones []asrfile.Senone
	weights []uint8
	books   []book
	costs   []cost         // of each senone; 0 until it is mixed
	levels  [2][256]uint32 // the weight in the low and in the high half of a byte

	file    *asrfile.File
	moments [horizon]moment
	now     *moment
	counter [256]uint8 // 0, 1, 2 and so on: the list of all cells

	// The nearest Gaussians last time are tried first next time.
	lastBest   [][mfcc.Streams][topGaussians]uint8 // of each codebook
	lastCells  [mfcc.Streams][1]uint8
	lastSpeech [topGaussians]uint8
}

func (s *scorer) init(f *asrfile.File) {
	s.file, s.hmms, s.senones, s.weights = f, f.HMMs, f.Senones, f.Weights
	for i := range s.moments {
		s.moments[i].books = make([]book, len(f.Codebooks))
	}
	s.lastBest = make([][mfcc.Streams][topGaussians]uint8, len(f.Codebooks))
	s.costs = make([]cost, len(f.Senones))
	for b := range s.counter {
		s.counter[b] = uint8(b)
		s.levels[0][b] = uint32(f.Scoring.Levels[b&15])
		s.levels[1][b] = uint32(f.Scoring.Levels[b>>4])
	}
}

// forget drops what is carried from frame to frame.
func (s *scorer) forget() {
	clear(s.lastBest)
	clear(s.lastCells[:])
}

// observe takes in the segment's next frame.
func (s *scorer) observe(number uint, frame *mfcc.Frame) {
	m, cells := &s.moments[number%horizon], s.file.Scoring.Cells
	for b := range m.books {
		m.books[b].base = 0
	}
	for stream := range m.vectors {
		x := &m.vectors[stream]
		x.set(&frame.Features[stream], &s.file.Scoring.Shifts[stream])
		var top ranking
		rank(&top, x, &s.file.Gaussians[stream*cells], s.lastCells[stream][:], s.counter[:cells])
		cell := uint8(top[0])
		s.lastCells[stream][0], m.nearest[stream] = cell, cost(top[0]>>distanceToCost)
		m.lists[stream] = s.file.Lists[(stream*cells+int(cell))*len(m.books):]
	}
}

// turnTo makes one of the last horizon frames the current one, for so many of the first senones.
func (s *scorer) turnTo(number uint, senones int) {
	s.now = &s.moments[number%horizon]
	s.books = s.now.books
	clear(s.costs[:senones])
}

// misfit returns the cost of a cepstrum under the mixture of all speech.
func (s *scorer) misfit(cepstrum *[mfcc.Cepstra]mfcc.Coefficient) cost {
	var x vector
	var top ranking
	x.set(cepstrum, &s.file.Scoring.Shifts[0])
	rank(&top, &x, &s.file.Speech[0], s.lastSpeech[:], s.counter[:len(s.file.Speech)])
	sum := uint32(0)
	for k, key := range &top {
		s.lastSpeech[k] = uint8(key)
		sum += top.share(key)
	}
	return cost(top[0]>>distanceToCost) - fixed.Ln(uint64(sum))
}

// score adds the frame's costs to the living states of hmms, and returns the lowest total.
func (s *scorer) score(hmms []hmm) cost {
	best := dead
	for len(hmms) > 0 {
		done, wanted := emit(s, hmms, &best)
		if hmms = hmms[done:]; len(hmms) > 0 {
			s.rankCodebook(wanted)
		}
	}
	return best
}

func (s *scorer) rankCodebook(index int) {
	b, codebook := &s.books[index], &s.file.Codebooks[index]
	base := cost(1)
	for stream := range b.mixers {
		part, lists, best, m := &codebook.Streams[stream], s.now.lists[stream], &s.lastBest[index][stream], &b.mixers[stream]
		var top ranking
		rank(&top, &s.now.vectors[stream], &s.file.Gaussians[part.First], best[:], s.file.Members[lists[index]:lists[index+1]])
		for k, key := range &top {
			best[k] = uint8(key)
			m.rows[k] = part.Weights + key&0xff*codebook.Stride
			m.shares[k] = top.share(key)
		}
		above := cost(top[0]>>distanceToCost) - s.now.nearest[stream]
		base += min(max(above, -headroom), s.file.Scoring.Ceiling) + headroom
	}
	b.base = base
}

// share returns the density of a ranked Gaussian over that of the best.
func (top *ranking) share(key uint32) uint32 {
	return uint32(shares[min(key>>8-top[0]>>8, uint32(len(shares)-1))])
}

// shares[d] is the density of a Gaussian whose distance is 256*d above the best one's.
var shares = func() (table [80]uint16) {
	for d := range table {
		table[d] = uint16(fixed.Exp(-cost(d<<8>>distanceToCost)) * (1 << shareBits) / fixed.ExpOne)
	}
	return table
}()
