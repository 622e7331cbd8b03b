package packbuild

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"dragoman/internal/container"
	"dragoman/internal/lang"
	"dragoman/internal/packfile"
	"dragoman/packs"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/lexicon"
)

// A Pack is a built pack as the host sees it, with the sections that the headset ignores.
type Pack struct {
	*packfile.File
	Record Record
}

// A Record is the section in which a pack says what it was built from.
type Record struct {
	// Inputs has, for each section that is slow to make, a digest of all that went into it.
	Inputs map[string]string `msgpack:"inputs"`
	// Tuning has each language's recognizer settings, as TOML.
	Tuning map[string]string `msgpack:"tuning"`
	Counts Counts            `msgpack:"counts"`
}

// Counts say how much text a pack holds, and how much of it a person has checked.
type Counts struct {
	Phrases    Tally `msgpack:"phrases"`
	Pairs      Tally `msgpack:"pairs"`
	Rules      Tally `msgpack:"author_rules"`
	Wordings   int   `msgpack:"wordings"`
	Vocabulary int   `msgpack:"vocabulary"` // words of the guest that can be recognised
	// Checkers are sorted by name.
	Checkers []Checker `msgpack:"checkers"`
}

// A Tally counts rows.
type Tally struct {
	All     int `msgpack:"all"`
	Checked int `msgpack:"checked"`
}

// A Checker is someone who has checked rows.
type Checker struct {
	Name string `msgpack:"name"`
	Rows int    `msgpack:"rows"`
}

// Open opens the pack at path, or the built-in one if path is empty.
func Open(path string) (*Pack, error) {
	if path == "" {
		return Parse(packs.DefaultName, packs.Default())
	}
	return newPack(packfile.Open(path))
}

// Parse opens a pack in memory. Errors call it name.
func Parse(name string, data []byte) (*Pack, error) { return newPack(packfile.Parse(name, data)) }

func newPack(file *packfile.File, err error) (*Pack, error) {
	if err != nil {
		return nil, err
	}
	p := &Pack{File: file}
	record, err := file.Section(packfile.Build)
	if err == nil {
		err = container.Unmarshal(record, &p.Record)
	}
	if err != nil {
		return nil, file.Abandon(err)
	}
	return p, nil
}

// A Language is what a recognizer is built from, besides its grammar or n-gram.
type Language struct {
	Profile  *lang.Profile
	Lexicon  *lexicon.Lexicon
	Acoustic *acoustic.Model
	Tuning   asrbuild.Tuning

	dictionary []lexicon.Entry
}

// Language returns one of the pack's two languages, named by its code or an
// alias. The result does not depend on the pack staying open.
func (p *Pack) Language(code string) (*Language, error) {
	for _, own := range []string{p.Meta.Wearer, p.Meta.Guest} {
		profile, err := p.profile(own)
		if err != nil {
			return nil, p.Named(err)
		}
		if code == own || slices.Contains(profile.Spec().Aliases, code) {
			l, err := p.language(own, profile)
			return l, p.Named(err)
		}
	}
	return nil, fmt.Errorf("%s has the languages %s and %s, not %q", p.Path, p.Meta.Guest, p.Meta.Wearer, code)
}

func (p *Pack) profile(code string) (*lang.Profile, error) {
	data, err := p.Section(packfile.Profile.Of(code))
	if err != nil {
		return nil, err
	}
	return lang.Unmarshal(bytes.Clone(data))
}

func (p *Pack) language(code string, profile *lang.Profile) (*Language, error) {
	parts := map[packfile.Part][]byte{}
	for _, part := range []packfile.Part{packfile.Acoustic, packfile.Lexicon, packfile.Dictionary} {
		data, err := p.Section(part.Of(code))
		if err != nil {
			return nil, err
		}
		parts[part] = bytes.Clone(data)
	}
	l, err := decodeLanguage(code, profile, parts)
	if err != nil {
		return nil, err
	}
	return l, toml.Unmarshal([]byte(p.Record.Tuning[code]), &l.Tuning)
}

// decodeLanguage is how a build reads its languages too, so that it gives the
// same result from the sources as from a pack. Errors name the tables as if they lay in dir.
func decodeLanguage(dir string, profile *lang.Profile, parts map[packfile.Part][]byte) (l *Language, err error) {
	l = &Language{Profile: profile}
	if l.Acoustic, err = acoustic.Decode(parts[packfile.Acoustic]); err != nil {
		return nil, err
	}
	var tables *zip.Reader
	if tables, err = openArchive(parts[packfile.Lexicon]); err != nil {
		return nil, err
	}
	if l.Lexicon, err = lexicon.OpenFS(tables, dir, profile); err != nil {
		return nil, err
	}
	if l.dictionary, err = decodeDictionary(parts[packfile.Dictionary]); err != nil {
		return nil, err
	}
	l.Lexicon.Add(l.dictionary)
	return l, nil
}
