// Package features is the host's side of the front end. It computes the tables
// that the firmware's integer front end runs on, and runs that same front end
// over recordings for the trainers.
package features

import "dragoman/internal/mfcc"

// Config describes the front end that an acoustic model was trained with.
type Config struct {
	LowHz, HighHz float64
	Filters       int
	Lifter        int
	Transform     string // "dct", "htk" or "legacy", as in CMUSphinx
	RemoveNoise   bool
	// Prior is the mean cepstrum of speech that is assumed before any is heard.
	Prior [mfcc.Cepstra]float32
}

// Default returns the front end of CMUSphinx's current models, which suits new ones too.
func Default() Config {
	return Config{LowHz: 130, HighHz: 6800, Filters: 25, Lifter: 22, Transform: "dct", RemoveNoise: true,
		Prior: [mfcc.Cepstra]float32{50}}
}
