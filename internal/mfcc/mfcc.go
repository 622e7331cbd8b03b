// Package mfcc is the recognizer's integer front end. The firmware and the
// trainers share it, so a model hears in the field what it heard in training.
//
// Every 10 ms, a window of 16 kHz samples becomes a power spectrum, then mel
// bands, which the suppressor cleans of steady noise. They wait in the
// normaliser until it has heard enough to estimate the channel and the length
// of the speaker's vocal tract, and leave as Frames: cepstra with their deltas,
// and a mark for silence.
package mfcc

import "dragoman/internal/fixed"

// The geometry of the analysis, which is that of CMUSphinx's 16 kHz models.
const (
	SampleRate   = 16000
	Shift        = 160 // samples between frames
	WindowLength = 410
	FFTSize      = 512
	MaxBands     = 40
	MaxWarps     = 9
	Cepstra      = 13
	Streams      = 3 // cepstra, deltas and second deltas
)

// Coefficient is a cepstral coefficient or a delta of one, in steps of 1/64 of
// CMUSphinx's unit. Speech stays within a third of its range.
type Coefficient = int16

// CoefficientBits is the number of fraction bits in a Coefficient.
const CoefficientBits = 6

// UsualHold is the Tables.Hold that serves accuracy best.
const UsualHold = 120

// Scales of the numbers in Tables.
const (
	// BandScale is a band's energy over the weighted sum of its bins' power.
	BandScale = 32
	// CosineBits is the number of fraction bits in Warp.Cosine.
	CosineBits = 12
)

// Tables holds all that the host computes for one front end.
type Tables struct {
	Twiddle [FFTSize / 2][2]int16 // cosine and minus sine of 2πk/FFTSize, 15 fraction bits
	Window  [WindowLength]int16   // 15 fraction bits
	Bands   uint16
	// Suppress is 1 if the model was trained with noise suppression.
	Suppress uint16
	// Band b is a triangle over the bins Edge[b] to Edge[b+2], with its peak at Edge[b+1].
	Edge   [MaxBands + 2]uint16
	Floor  [MaxBands]uint32     // the energy of the faintest hiss, so that digital silence looks like it
	Offset [MaxBands]fixed.Log  // from a band's log energy to CMUSphinx's unit-area band
	Prior  [Cepstra]Coefficient // the mean cepstrum assumed before any speech is heard
	// Warps is how many of Warp are in use. The first leaves the voice as it is.
	Warps uint16
	Warp  [MaxWarps]Warp
	// Hold is how many frames of speech are heard, to learn the speaker, before the first is delivered.
	Hold uint32
}

// A Warp turns bands into cepstra as if the speaker's vocal tract had another length.
type Warp struct {
	Cosine [MaxBands][Cepstra]int16 // the cosine transform and the lifter
	Doubt  fixed.Log                // the misfit that the warp starts with
}

// Valid reports whether a Stream can run on the tables.
func (t *Tables) Valid() bool {
	if t.Bands < Cepstra || t.Bands > MaxBands || t.Warps < 1 || t.Warps > MaxWarps || t.Edge[0] < 1 || t.Edge[t.Bands+1] > FFTSize/2 {
		return false
	}
	for b := range t.Bands + 1 {
		if t.Edge[b] >= t.Edge[b+1] {
			return false
		}
	}
	return true
}

// A Frame describes 10 ms of sound.
type Frame struct {
	Features [Streams][Cepstra]Coefficient
	// Voiced is set when the sound is above the noise floor and has a pitch.
	Voiced bool
	// Silent is set when nothing near the frame rises above the noise floor.
	Silent bool
}

// A Sink receives frames in order. The frame is valid only during the call.
type Sink interface {
	Frame(*Frame)
	// Misfit returns the cost of a cepstrum under a model of all speech, by
	// which warps are judged. It is not called if the tables have only one.
	Misfit(*[Cepstra]Coefficient) fixed.Log
}

// A Stream turns samples into Frames. It never allocates.
type Stream struct {
	tables *Tables

	window [WindowLength]int32 // pre-emphasised samples, with 14 fraction bits
	filled int                 // samples in window
	last   int32               // the sample before the next one written
	opened bool                // whether the utterance has had a sample

	spectrum   spectrum
	suppressor suppressor
	voicing    voicing
	normaliser normaliser
}

// NewStream returns a Stream that has heard nothing. The tables must be Valid.
func NewStream(tables *Tables, sink Sink) *Stream {
	s := &Stream{tables: tables}
	s.normaliser.tables, s.normaliser.sink = tables, sink
	s.spectrum.init(tables)
	s.Reset()
	return s
}

// Reset forgets the channel and the noise, and begins an utterance.
func (s *Stream) Reset() {
	s.suppressor = suppressor{}
	s.normaliser.speaker = speaker{tables: s.tables}
	s.Begin()
}

// Begin starts an utterance, keeping what is known of the channel and the noise.
func (s *Stream) Begin() {
	s.filled, s.opened = 0, false
	s.suppressor.begin()
	s.voicing = voicing{}
	s.normaliser.begin()
}

// preEmphasis is 0.97 with 14 fraction bits.
const preEmphasis = 15892

// Write takes the utterance's next samples. How they are divided among calls makes no difference.
func (s *Stream) Write(pcm []int16) {
	if !s.opened && len(pcm) > 0 {
		// Starting from the first sample keeps a DC offset from sounding like a click.
		s.last, s.opened = int32(pcm[0]), true
	}
	for len(pcm) > 0 {
		n := min(len(pcm), WindowLength-s.filled)
		room, last := s.window[s.filled:][:n], s.last
		for i, sample := range pcm[:n] {
			room[i] = int32(sample)<<14 - preEmphasis*last
			last = int32(sample)
		}
		s.last, s.filled, pcm = last, s.filled+n, pcm[n:]
		if s.filled == WindowLength {
			s.analyse()
			s.filled = copy(s.window[:], s.window[Shift:])
		}
	}
}

// Flush ends the utterance and delivers the frames that are still held.
func (s *Stream) Flush() {
	s.normaliser.flush()
}

func (s *Stream) analyse() {
	t := s.tables
	var logs [MaxBands]fixed.Log
	energies := s.spectrum.bands(t, &s.window)
	level := fixed.Log(0)
	for b, energy := range energies {
		logs[b] = fixed.Ln(uint64(energy)) + t.Offset[b]
		level += logs[b]
	}
	if t.Suppress != 0 {
		s.suppressor.apply(energies, logs[:len(energies)])
	}
	voiced := s.voicing.hear((*[Shift]int32)(s.window[WindowLength-Shift:]))
	s.normaliser.add(logs[:len(energies)], level/int32(len(energies)), voiced)
}

// cepstrum applies a warp's cosine transform to log band energies.
func (t *Tables) cepstrum(out *[Cepstra]int32, warp int, logs *bands) {
	const drop = fixed.LogBits + CosineBits - CoefficientBits
	*out = [Cepstra]int32{}
	// Bands are the outer loop so that the inner one unrolls into constant offsets.
	for b, value := range logs[:t.Bands] {
		x, c := int32(value), &t.Warp[warp].Cosine[b]
		out[0] += x * int32(c[0])
		out[1] += x * int32(c[1])
		out[2] += x * int32(c[2])
		out[3] += x * int32(c[3])
		out[4] += x * int32(c[4])
		out[5] += x * int32(c[5])
		out[6] += x * int32(c[6])
		out[7] += x * int32(c[7])
		out[8] += x * int32(c[8])
		out[9] += x * int32(c[9])
		out[10] += x * int32(c[10])
		out[11] += x * int32(c[11])
		out[12] += x * int32(c[12])
	}
	for i, sum := range out {
		out[i] = (sum + 1<<(drop-1)) >> drop
	}
}

func saturate(x int32) Coefficient {
	if int32(Coefficient(x)) != x {
		return Coefficient(x>>31 ^ 0x7fff)
	}
	return Coefficient(x)
}
