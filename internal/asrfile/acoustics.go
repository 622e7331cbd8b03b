package asrfile

import "dragoman/internal/mfcc"

// Acoustics holds the Gaussians, the mixtures over them, and the HMMs.
type Acoustics struct {
	// Gaussians begins with each stream's Scoring.Cells cells, which choose the short lists.
	// Speech is a coarse mixture over the cepstra of all phones, which chooses the warp.
	Gaussians, Speech []Gaussian
	Codebooks         []Codebook
	// Lists holds, for each stream, cell and codebook in that order, the set of the codebook's
	// Gaussians that are worth scoring. A set is Scoring.ListWords words, read from the top bit.
	Lists []uint32
	// Weights holds mixture weights as 4-bit indices of Scoring.Levels, low half
	// first: a row for each Gaussian, and in it a column for each senone.
	Weights []uint8
	Senones []Senone
	// HMMs begins with the filler model: HMM p is phone p regardless of context, with the senones from 3p.
	HMMs []HMM
	// Rows holds, for phones that begin a word, the HMM to use after each phone.
	Rows []uint16
}

// Scoring holds the small constants of acoustic scoring.
type Scoring struct {
	Cells     int `msgpack:"cells"`
	ListWords int `msgpack:"list_words"`
	// Shifts bring each feature to the scale of the Gaussians: left if positive.
	Shifts [mfcc.Streams][mfcc.Cepstra]int8 `msgpack:"shifts"`
	// Levels are the mixture weights, from 1 to LevelOne.
	Levels [16]int32 `msgpack:"levels"`
	// Ceiling bounds a stream's cost above that of its nearest cell, so that no one odd frame decides.
	Ceiling Cost `msgpack:"ceiling"`
}

// MaxGaussians bounds a stream of a codebook, and the cells of a stream.
const MaxGaussians = 256

// Scales of the acoustic tables.
const (
	LevelOne = 1 << 17
	// MaxFeature bounds a feature after its shift.
	MaxFeature = 1<<14 - 1
	// DeviationBits is the number of fraction bits in a distance from a mean, counted in standard deviations.
	DeviationBits = 5
	// DistanceBits is the number of fraction bits in a distance counted in nats: half a squared deviation.
	DistanceBits = 2*DeviationBits + 1
)

// A Gaussian is laid out for the 16-bit multiplier. For a feature x and a word
// w of Terms, the high half of x*int16(w) + w is x's deviation from the mean.
// The distance is Base plus the squares of the deviations.
type Gaussian struct {
	Base  uint32
	Terms [mfcc.Cepstra]int32
}

// A Codebook is a set of Gaussians in each stream, shared by some senones.
type Codebook struct {
	Streams [mfcc.Streams]CodebookStream
	Stride  uint32 // bytes in a row of weights
}

// A CodebookStream locates the Gaussians and weights of one stream of a codebook.
type CodebookStream struct {
	First   uint32 // in Gaussians
	Count   uint32
	Weights uint32
}

// A Senone is a state's mixture.
type Senone struct {
	Codebook uint16
	Stay     uint16 // the Cost of the state's self-loop, paid with every frame
	Column   uint32
}

// An HMM is a phone in context. Each state is left exactly once, so all that
// remains of the transitions is one Cost, paid at the exit.
type HMM struct {
	Senones [3]uint16
	Exit    int16
}
