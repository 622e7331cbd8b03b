// Package asrfile is the recognizer file: the tables that the host compiles
// from an acoustic model, pronunciations and a language model or phrase list,
// and that the decoder reads in place. docs/formats/recognizer.md describes it.
//
// Parse checks every index in every table, so the decoder and its assembly
// kernels follow them without further checks.
package asrfile

import (
	"dragoman/internal/container"
	"dragoman/internal/fixed"
	"dragoman/internal/mfcc"
)

// Format identifies a recognizer file.
var Format = container.Format{Name: "recognizer", Magic: "DRGMNASR", Version: 1}

// Cost is a negative log probability in the steps of fixed.Log. Language-model
// costs are stored with their weight applied.
type Cost = fixed.Log

// Limits that follow from the widths of the fields.
const (
	MaxPhones = 64
	MaxWords  = 1<<16 - 1
	MaxModels = 1 << 16 // of HMMs, of rows of them, and of senones
	MaxActive = 1 << 14
)

// A File is a whole recognizer.
type File struct {
	Header
	Front *mfcc.Tables
	Acoustics
	Language
	Graph
}

// Header is the part of a File that is kept in its manifest.
type Header struct {
	Phones  int `msgpack:"phones"`
	Silence int `msgpack:"silence"` // a phone
	// Starts[0] begins an utterance of which nothing is expected.
	Starts      []Start     `msgpack:"starts"`
	Scoring     Scoring     `msgpack:"scoring"`
	Search      Search      `msgpack:"search"`
	Calibration Calibration `msgpack:"calibration"`
}

// A Start is the way to begin an utterance when a kind of reply is expected.
type Start struct {
	Kind   string `msgpack:"kind"`
	Ending uint32 `msgpack:"ending"` // a silence, which is taken to have just ended
}

// Search holds the limits of the two passes.
type Search struct {
	Beam        Cost `msgpack:"beam"`
	EndingBeam  Cost `msgpack:"ending_beam"` // for entering a word's last phone
	WordBeam    Cost `msgpack:"word_beam"`   // for leaving it
	LatticeBeam Cost `msgpack:"lattice_beam"`
	// Active is the number of HMMs above which the beam narrows. Twice as many is the hard cap.
	Active int `msgpack:"active"`
	// Foresight is the share, in steps of 1/256, of a phone's misfit with the next frames that counts against entering it.
	Foresight int32 `msgpack:"foresight"`
	// PhoneCost is what the filler model pays for each phone.
	PhoneCost Cost `msgpack:"phone_cost"`
	// SpliceCost is what the second pass pays to put a word after another
	// phone than the one that the first pass scored it after.
	SpliceCost Cost `msgpack:"splice_cost"`
	// PosteriorScale flattens costs for posteriors, in steps of 1/256.
	PosteriorScale int32 `msgpack:"posterior_scale"`
}

// Measures is the length of a vector of evidence for a confidence.
const Measures = 12

// Calibration turns evidence into confidence by logistic regression. Evidence
// and weights are both in steps of 1/256.
type Calibration struct {
	Word      [Measures]int32 `msgpack:"word"`
	Utterance [Measures]int32 `msgpack:"utterance"`
	Threshold int             `msgpack:"threshold"` // the least confidence, of 100, that is accepted
}

// Encode returns the bytes of the file.
func (f *File) Encode() ([]byte, error) {
	front := []mfcc.Tables{*f.Front}
	var sections []container.Section
	for _, t := range f.tables(&front) {
		sections = append(sections, container.Section{Name: t.name, Data: t.bytes()})
	}
	return Format.Encode(&f.Header, sections)
}

// Parse opens a file in place. The data must not change afterwards.
func Parse(data []byte) (*File, error) {
	envelope, err := Format.Parse(data)
	if err != nil {
		return nil, err
	}
	f := new(File)
	if err := envelope.Meta(&f.Header); err != nil {
		return nil, err
	}
	var front []mfcc.Tables
	for _, t := range f.tables(&front) {
		if err := t.load(envelope); err != nil {
			return nil, err
		}
	}
	if len(front) != 1 || !front[0].Valid() {
		return nil, Format.Malformed("its front end is out of range")
	}
	f.Front = &front[0]
	if part := f.faultyPart(); part != "" {
		return nil, Format.Malformed("its %s are out of range", part)
	}
	return f, nil
}

// A table ties a section to the slice that views it.
type table struct {
	name  string
	bytes func() []byte
	load  func(*container.File) error
}

func tableOf[T any](name string, items *[]T) table {
	return table{
		name:  name,
		bytes: func() []byte { return container.Bytes(*items) },
		load: func(f *container.File) (err error) {
			*items, err = container.Array[T](f, name)
			return err
		},
	}
}

func (f *File) tables(front *[]mfcc.Tables) []table {
	return []table{
		tableOf("front", front),
		tableOf("gaussians", &f.Gaussians),
		tableOf("speech", &f.Speech),
		tableOf("codebooks", &f.Codebooks),
		tableOf("lists", &f.Lists),
		tableOf("weights", &f.Weights),
		tableOf("senones", &f.Senones),
		tableOf("hmms", &f.HMMs),
		tableOf("rows", &f.Rows),
		tableOf("text", &f.Text),
		tableOf("words", &f.Words),
		tableOf("states", &f.States),
		tableOf("steps", &f.Steps),
		tableOf("phrases", &f.Phrases),
		tableOf("trees", &f.Trees),
		tableOf("roots", &f.Roots),
		tableOf("nodes", &f.Nodes),
		tableOf("arcs", &f.Arcs),
		tableOf("endings", &f.Endings),
		tableOf("fans", &f.Fans),
		tableOf("variants", &f.Variants),
	}
}
