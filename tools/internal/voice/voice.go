// Package voice builds the voices that package tts plays.
//
// Everything that a voice holds is a clip: a person's recording, or what flite
// or espeak-ng makes of a text. A clip is trimmed, brought to a common level,
// compressed and laid on one tape. It is known by a hash of what it was made
// from, so a build copies the unchanged ones from the voice before.
//
// BuildPrompts makes a bank of named prompts. Build makes a voice for any text:
// it has flite read the pack's phrases, sentences and words as running speech,
// and indexes every diphone of that by its place and by the sound at its ends.
package voice

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"dragoman/internal/lang"
	"dragoman/internal/voicefile"
)

// Bytes a frame. A frame lasts 16 ms, so these are at most 20, 21 and 26 kbit/s.
const (
	fliteBudget     = 40
	espeakBudget    = 42
	recordingBudget = 52
)

// A Spec says what a voice for any text is made from.
type Spec struct {
	Language *lang.Profile
	// Flite names one of flite's voices. If it is empty, espeak-ng's voice Espeak
	// reads each phrase and word, and the voice can say those alone.
	Flite, Espeak string

	Phrases   []string // said as a whole, so give them their punctuation
	Words     []string // the vocabulary; the language's number words are added
	Sentences []string // like those to be said; the most typical are stored as running speech

	// Pronunciations are in the phones of the CMU dictionary, with or without
	// stress digits. A nil Dictionary keeps that of Previous. Lexicon wins over it.
	Dictionary, Lexicon map[string][][]string

	Recordings string // a folder of WORD.wav and SOME_WORDS.wav; it need not exist
	Previous   []byte // an earlier voice, or nil
}

// Build returns a voice that says any text.
func Build(ctx context.Context, spec Spec) ([]byte, error) {
	if spec.Flite == "" && spec.Espeak == "" {
		return nil, errors.New("the voice names neither a flite voice nor an espeak-ng voice")
	}
	s := newStudio(spec.Language, spec.Previous)
	units, err := recordedWords(spec.Language, spec.Recordings)
	if err != nil {
		return nil, err
	}
	phrases, words := parseAll(spec.Language, spec.Phrases), vocabulary(spec)
	var corpus []*clip
	if spec.Flite == "" {
		for _, t := range slices.Concat(phrases, parseAll(spec.Language, words)) {
			units.offer(t.key(), espeakClip(spec.Espeak, t.punctuated()))
		}
	} else {
		if corpus, err = s.readCorpus(ctx, spec, phrases, words); err != nil {
			return nil, err
		}
		for i, t := range phrases {
			units.offer(t.key(), corpus[i])
		}
	}
	if err := s.lay(ctx, "making the voice", slices.Concat(corpus, units.clips())); err != nil {
		return nil, err
	}
	if spec.Flite != "" {
		if err := s.index(ctx, spec.Flite, corpus); err != nil {
			return nil, err
		}
	}
	s.contents.Sections[voicefile.Units] = units.table()
	for _, word := range words {
		units.offer(word, &clip{})
	}
	return s.finish(units)
}

// vocabulary returns the keys of the words that the voice is built for, sorted.
func vocabulary(spec Spec) []string {
	var words []string
	for _, t := range parseAll(spec.Language, slices.Concat(spec.Words, spec.Language.SpellingWords())) {
		words = append(words, t.words...)
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// A unitSet gives the clip for each prompt's name, or each phrase's or word's keys.
type unitSet map[string]*clip

// offer sets a unit unless it is there already.
func (u unitSet) offer(key string, c *clip) {
	if u[key] == nil {
		u[key] = c
	}
}

func (u unitSet) clips() (clips []*clip) {
	for _, key := range slices.Sorted(maps.Keys(u)) {
		clips = append(clips, u[key])
	}
	return clips
}

// table encodes the units, with an entry for each start of a phrase so that a search knows to go on.
func (u unitSet) table() []byte {
	units := map[string]voicefile.Unit{}
	for key, c := range u {
		units[key] = voicefile.Unit{Start: c.start, Length: c.Length, Recorded: c.recorded}
	}
	for key := range u {
		for i := strings.LastIndexByte(key, ' '); i > 0; i = strings.LastIndexByte(key[:i], ' ') {
			start := units[key[:i]]
			start.Continues = true
			units[key[:i]] = start
		}
	}
	entries := map[string][]byte{}
	for key, unit := range units {
		entries[key] = unit.Encode()
	}
	return voicefile.EncodeTable(entries)
}
