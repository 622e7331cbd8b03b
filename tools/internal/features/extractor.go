package features

import (
	"slices"

	"dragoman/internal/fixed"
	"dragoman/internal/mfcc"
)

// Size is the length of a feature vector: cepstra, deltas and second deltas.
const Size = mfcc.Streams * mfcc.Cepstra

// An Extractor runs the firmware's front end over whole recordings.
type Extractor struct {
	config Config
	warp   float64
	stream *mfcc.Stream
	frames collector
}

// NewExtractor returns an Extractor that has heard nothing. It panics on a
// Config that Tables refuses, so check one that comes from a file first.
func NewExtractor(config Config) *Extractor {
	e := &Extractor{config: config}
	e.SetWarp(1)
	return e
}

// Reset forgets the channel and the noise. Without it, recordings form a session.
func (e *Extractor) Reset() { e.stream.Reset() }

// SetWarp sets the vocal-tract warp, from 0.7 to 1.3; see Config.Tables. A new warp implies Reset.
func (e *Extractor) SetWarp(warp float64) {
	if warp == e.warp {
		return
	}
	tables, err := e.config.Tables(warp)
	if err != nil {
		panic("features: " + err.Error())
	}
	e.warp, e.stream = warp, mfcc.NewStream(tables, &e.frames)
}

// Utterance returns a vector for every 10 ms of 16 kHz samples, silence included, in CMUSphinx's units.
func (e *Extractor) Utterance(pcm []int16) [][Size]float32 {
	frames, _ := e.Recording(pcm, func() error { return nil })
	return frames
}

// Recording is Utterance for hours of sound. It calls step before each second, and stops at its first error.
func (e *Extractor) Recording(pcm []int16, step func() error) ([][Size]float32, error) {
	e.frames = make(collector, 0, len(pcm)/mfcc.Shift)
	e.stream.Begin()
	for second := range slices.Chunk(pcm, mfcc.SampleRate) {
		if err := step(); err != nil {
			return nil, err
		}
		e.stream.Write(second)
	}
	e.stream.Flush()
	return e.frames, nil
}

type collector [][Size]float32

// Misfit is never called: the trainers choose their warps themselves.
func (c *collector) Misfit(*[mfcc.Cepstra]mfcc.Coefficient) fixed.Log { return 0 }

func (c *collector) Frame(frame *mfcc.Frame) {
	var vector [Size]float32
	for s := range frame.Features {
		for i, value := range frame.Features[s] {
			vector[s*mfcc.Cepstra+i] = float32(value) / (1 << mfcc.CoefficientBits)
		}
	}
	*c = append(*c, vector)
}
