// Package packbuild turns a pack's sources into the one file that the headset uses.
//
// A build gathers each language's models (language.go), compiles the two
// recognizers (recognizers.go), the rules (rules.go) and the two voices
// (voices.go), and lays them out beside the phrasebook. A pack carries its own
// acoustic models and pronunciations, and a digest of what each slow section was
// made from, so the next build takes from it whatever has not changed.
package packbuild

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"path/filepath"
	"slices"

	"dragoman/internal/container"
	"dragoman/internal/packfile"
	"dragoman/internal/version"
	"dragoman/tools/internal/packsrc"
)

// A Stage is a group of sections that can be made afresh.
type Stage string

// The stages.
const (
	Recognizers Stage = "recognizers"
	Rules       Stage = "rules"
	Voices      Stage = "voices"
)

// Stages lists them all.
var Stages = []Stage{Recognizers, Rules, Voices}

// Options say what a build may reuse.
type Options struct {
	// Previous are the packs to take unchanged sections from, the preferred first.
	Previous []*Pack
	// Acoustic replaces the acoustic models that pack.toml names, by language code.
	Acoustic map[string]string
	// Rebuild lists the stages that reuse nothing.
	Rebuild []Stage
}

// OpenPrevious opens the packs for Options.Previous: base, which must be sound
// if it is named, then output and the built-in pack, which may be missing or damaged.
func OpenPrevious(base, output string) (previous []*Pack, err error) {
	if base != "" {
		p, err := Open(base)
		if err != nil {
			return nil, err
		}
		previous = append(previous, p)
	}
	for _, path := range slices.Compact([]string{output, ""}) {
		if p, err := Open(path); err == nil {
			previous = append(previous, p)
		}
	}
	return previous, nil
}

// Close closes the previous packs.
func (o Options) Close() {
	for _, p := range o.Previous {
		_ = p.Close()
	}
}

// Beside returns where the pack of a folder is kept by convention: packs/acm-eng.pack for packs/acm-eng.
func Beside(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	return dir + ".pack"
}

type builder struct {
	Options
	src       *packsrc.Source
	languages map[string]*Language
	sections  map[string][]byte
	record    Record
}

// Build returns the pack of src. The same sources and models give the same
// bytes, whichever sections were reused.
func Build(ctx context.Context, src *packsrc.Source, opt Options) ([]byte, error) {
	b := newBuilder(src, opt)
	for _, step := range []func(context.Context) error{
		b.loadLanguages, b.phrasebook, b.wearerRecognizer, b.guestRecognizer, b.rules, b.wearerVoice, b.guestVoice,
	} {
		if err := cmp.Or(step(ctx), ctx.Err()); err != nil {
			return nil, err
		}
	}
	b.count()
	record, err := container.Marshal(b.record)
	if err != nil {
		return nil, err
	}
	b.sections[packfile.Build] = record
	var sections []container.Section
	for _, name := range slices.Sorted(maps.Keys(b.sections)) {
		sections = append(sections, container.Section{Name: name, Data: b.sections[name]})
	}
	return packfile.Format.Encode(packfile.Meta{
		Name: src.Name(), Provenance: src.Provenance, Wearer: src.Wearer, Guest: src.Guest, Replies: src.ReplyKinds(),
	}, sections)
}

func newBuilder(src *packsrc.Source, opt Options) *builder {
	return &builder{Options: opt, src: src, languages: map[string]*Language{}, sections: map[string][]byte{},
		record: Record{Inputs: map[string]string{}, Tuning: map[string]string{}}}
}

// section fills a section, from an earlier pack if that made it from the same
// inputs, and otherwise by calling build. Inputs must obey container.Marshal's rule on maps.
func (b *builder) section(stage Stage, name string, inputs any, build func() ([]byte, error)) error {
	encoded, err := container.Marshal([]any{version.Number, inputs})
	if err != nil {
		return err
	}
	sum := sha256.Sum256(encoded)
	digest := hex.EncodeToString(sum[:16])
	b.record.Inputs[name] = digest
	data, _ := b.earlier(stage, name, func(p *Pack) bool { return p.Record.Inputs[name] == digest })
	if data == nil {
		data, err = build()
	}
	b.sections[name] = data
	return err
}

// earlier returns the named section of the first previous pack that has it intact and passes the test, if any.
func (b *builder) earlier(stage Stage, name string, test func(*Pack) bool) ([]byte, *Pack) {
	if slices.Contains(b.Rebuild, stage) {
		return nil, nil
	}
	for _, p := range b.Previous {
		if test != nil && !test(p) {
			continue
		}
		if data, err := p.Section(name); err == nil {
			return data, p
		}
	}
	return nil, nil
}

func (b *builder) phrasebook(context.Context) error {
	wordings, err := b.src.Wordings()
	if err != nil {
		return err
	}
	rows := make([]packfile.Row, len(b.src.Entries))
	for i, e := range b.src.Entries {
		rows[i] = e.Row
	}
	for _, s := range packfile.EncodePhrasebook(rows, wordings) {
		b.sections[s.Name] = s.Data
	}
	return nil
}

func (b *builder) count() {
	counts, checkers := &b.record.Counts, map[string]int{}
	add := func(t *Tally, checker string) {
		t.All++
		if checker != "" {
			t.Checked++
			checkers[checker]++
		}
	}
	for _, e := range b.src.Entries {
		if e.Kind == packfile.KindPhrase {
			add(&counts.Phrases, e.Checked)
			counts.Wordings += len(e.Wordings)
		}
	}
	for _, p := range slices.Concat(b.src.Train, b.src.Dev, b.src.Test) {
		add(&counts.Pairs, p.Checked)
	}
	for _, r := range b.src.Rules {
		add(&counts.Rules, r.Checked)
	}
	for _, name := range slices.Sorted(maps.Keys(checkers)) {
		counts.Checkers = append(counts.Checkers, Checker{name, checkers[name]})
	}
}
