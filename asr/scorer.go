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

// A gaussianSet has a bit for each Gaussian, from the top bit of its first word.
type gaussianSet [asrfile.MaxGaussians / 32]uint32

func firstGaussians(n int) []uint32 {
	set := make([]uint32, (n+31)/32)
	for g := range n {
		set[g/32] |= 1 << 31 >> (g % 32)
	}
	return set
}

// note makes a set, of which so many words are in use, hold just the ranked Gaussians.
func (top *ranking) note(set *gaussianSet, words int) {
	for w := words - 1; w >= 0; w-- {
		set[w&7] = 0
	}
	for _, key := range top {
		set[uint8(key)>>5] |= 1 << 31 >> (key & 31)
	}
}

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
	// Every cell, and every Gaussian of the mixture of all speech.
	cells, speech []uint32

	// The nearest Gaussians last time are tried first next time.
	lastBest   [][mfcc.Streams]gaussianSet // of each codebook
	lastCells  [mfcc.Streams]gaussianSet
	lastSpeech gaussianSet
}

func (s *scorer) init(f *asrfile.File) {
	s.file, s.hmms, s.senones, s.weights = f, f.HMMs, f.Senones, f.Weights
	for i := range s.moments {
		s.moments[i].books = make([]book, len(f.Codebooks))
	}
	s.lastBest = make([][mfcc.Streams]gaussianSet, len(f.Codebooks))
	s.costs = make([]cost, len(f.Senones))
	s.cells, s.speech = firstGaussians(f.Scoring.Cells), firstGaussians(len(f.Speech))
	for b := range 256 {
		s.levels[0][b] = uint32(f.Scoring.Levels[b&15])
		s.levels[1][b] = uint32(f.Scoring.Levels[b>>4])
	}
}

// forget drops what is carried from frame to frame.
func (s *scorer) forget() {
	clear(s.lastBest)
	clear(s.lastCells[:])
	s.lastSpeech = gaussianSet{}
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
		rank(&top, x, &s.file.Gaussians[stream*cells], &s.lastCells[stream], s.cells)
		top.note(&s.lastCells[stream], len(s.cells))
		m.nearest[stream] = cost(top[0] >> distanceToCost)
		m.lists[stream] = s.file.Lists[(stream*cells+int(uint8(top[0])))*len(m.books)*s.file.Scoring.ListWords:]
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
	rank(&top, &x, &s.file.Speech[0], &s.lastSpeech, s.speech)
	top.note(&s.lastSpeech, len(s.speech))
	sum := uint32(0)
	for _, key := range &top {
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
	base, words := cost(1), s.file.Scoring.ListWords
	for stream := range b.mixers {
		part, lists, best, m := &codebook.Streams[stream], s.now.lists[stream], &s.lastBest[index][stream], &b.mixers[stream]
		var top ranking
		rank(&top, &s.now.vectors[stream], &s.file.Gaussians[part.First], best, lists[index*words:][:words])
		top.note(best, words)
		for k, key := range &top {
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
