// Package packfile is the layout of a language pack, which the host writes and
// the headset reads. docs/formats/pack.md describes it.
package packfile

import "dragoman/internal/container"

// Format is a pack's container.
var Format = container.Format{Name: "language pack", Magic: "DRGMPACK", Version: 1}

// Meta is a pack's manifest.
type Meta struct {
	Name       string   `msgpack:"name"`
	Provenance string   `msgpack:"provenance"` // who wrote the text, and who has checked it
	Wearer     string   `msgpack:"wearer"`     // ISO 639-3
	Guest      string   `msgpack:"guest"`
	Replies    []string `msgpack:"replies"` // the kinds of reply that the guest's recognizer can expect
}

// The sections that a pack has once.
const (
	phrasesSection  = "phrases"
	wordingsSection = "wordings"
	Rules           = "rules"
	Build           = "build" // host only
)

// A Part is a section that a pack has once for each of its languages.
type Part string

// The parts. The headset never reads the last three.
const (
	Recognizer Part = "recognizer"
	Voice      Part = "voice"
	Profile    Part = "profile"
	Acoustic   Part = "acoustic"
	Lexicon    Part = "lexicon"
	Dictionary Part = "dictionary"
)

// Of returns the name of the section that holds the part for a language.
func (p Part) Of(code string) string { return code + "/" + string(p) }
