// Package packcheck finds what would let a pack's users down in the field. It
// runs the built pack through the headset's own translator and voice, and points
// each finding at the line of the sources that can mend it.
package packcheck

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/device"
	"dragoman/internal/lang"
	"dragoman/internal/packfile"
	"dragoman/microtrans"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/textio"
)

// A Kind is a kind of finding.
type Kind string

// The kinds. The headset copes with the first two: it sounds a tone for a word
// without a rule, and reads a phrase back so that the wearer can cancel it.
const (
	Untranslated Kind = "heard but not translated"
	Alike        Kind = "too alike"
	Unspoken     Kind = "translated but not spoken"
	Lost         Kind = "meaning lost"
	TooLarge     Kind = "too large"
)

// Fatal reports whether a pack with such a finding is unfit for use.
func (k Kind) Fatal() bool { return k != Untranslated && k != Alike }

// A Finding is one fault.
type Finding struct {
	Place packsrc.Place
	Kind  Kind
	Text  string
}

func (f Finding) String() string { return fmt.Sprintf("%s: %s: %s", f.Place, f.Kind, f.Text) }

// A Report is the outcome of Check.
type Report struct {
	Findings []Finding
	Suites   []Suite
	Coverage []Coverage
	Size     int // bytes
	MaxSize  int
}

// A Suite is the outcome of one table in the folder checks.
type Suite struct {
	File       string
	Kept, Rows int
}

type checker struct {
	Report
	src        *packsrc.Source
	built      *packbuild.Pack
	translator *device.Translator
	speaker    *device.Speaker
}

// Check examines data, the pack that was built from src. It measures coverage on
// the sentences that src sets aside, and on the tables or text files in texts.
func Check(ctx context.Context, src *packsrc.Source, data []byte, texts ...string) (*Report, error) {
	c := &checker{src: src, Report: Report{Size: len(data), MaxSize: src.MaxBytes}}
	pack, err := device.ParsePack(src.Dir, data)
	if err != nil {
		return nil, err
	}
	if c.translator, err = pack.NewTranslator(device.Guest); err != nil {
		return nil, err
	}
	if c.speaker, err = pack.NewSpeaker(device.Wearer); err != nil {
		return nil, err
	}
	if c.built, err = packbuild.Parse(src.Dir, data); err != nil {
		return nil, err
	}
	for _, step := range []func() error{
		func() error { return c.guestWords(texts) }, c.spokenWords, c.alikePhrases, c.suites, ctx.Err,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if c.Size > c.MaxSize {
		c.find(packsrc.Place{File: src.Path(packsrc.SettingsFile)}, TooLarge,
			"the pack takes %d bytes and the board has room for %d; 'dragoman pack inspect' shows what takes them", c.Size, c.MaxSize)
	}
	return &c.Report, nil
}

func (c *checker) find(at packsrc.Place, kind Kind, format string, args ...any) {
	c.Findings = append(c.Findings, Finding{at, kind, fmt.Sprintf(format, args...)})
}

func (c *checker) guestWords(texts []string) error {
	language, err := c.built.Language(c.src.Guest)
	if err != nil {
		return err
	}
	heard, err := packbuild.ReadGuestText(c.src, language)
	if err != nil {
		return err
	}
	for _, word := range heard.Sorted() {
		if slices.ContainsFunc(c.translator.Text(word.Text).Segments, isGap) {
			c.find(word.Place, Untranslated, `"%s" has no rule of its own; add one to %s`, word.Text, packsrc.RulesFile)
		}
	}
	return c.coverage(heard.Vocabulary, texts)
}

func isGap(s microtrans.Segment) bool { return s.Kind == microtrans.Gap }

// spokenWords tries the voice on all that it can be asked to say.
func (c *checker) spokenWords() error {
	var texts []packsrc.Text
	for _, e := range c.src.Entries {
		texts = append(texts, packsrc.Text{Place: e.Place, Text: e.Readback})
	}
	for _, rule := range c.src.Rules {
		texts = append(texts, packsrc.Text{Place: rule.Place, Text: packbuild.WithoutSlots(rule.Wearer)})
	}
	table, err := c.built.Section(packfile.Rules)
	if err != nil {
		return err
	}
	targets, err := packbuild.RuleTargets(table)
	if err != nil {
		return err
	}
	for _, target := range targets {
		texts = append(texts, packsrc.Text{Place: packsrc.Place{File: c.src.Path(packsrc.TrainFile)}, Text: target})
	}
	tried := map[string]bool{}
	for _, text := range texts {
		if c.speaker.CanSay(text.Text) {
			continue
		}
		for _, word := range c.src.Profiles[c.src.Wearer].Words(text.Text) {
			if !tried[word] && !c.speaker.CanSay(word) {
				c.find(text.Place, Unspoken, `the voice cannot say "%s"; add it to %s/lexicon.tsv`, word, c.src.Wearer)
			}
			tried[word] = true
		}
	}
	return nil
}

// suites translates each table in the folder checks, whose column "must" has
// what a translation has to contain, with alternatives between bars.
func (c *checker) suites() error {
	paths, err := c.src.Suites()
	if err != nil {
		return err
	}
	for _, path := range paths {
		table, err := textio.ReadTable(path, c.src.Guest, "must")
		if err != nil {
			return err
		}
		suite := Suite{File: filepath.Base(path), Rows: len(table.Rows)}
		for _, row := range table.Rows {
			got := string(c.translator.Text(row.Get(c.src.Guest)).Translation)
			if slices.ContainsFunc(strings.Split(row.Get("must"), "|"), func(must string) bool { return keeps(c.src.Profiles[c.src.Wearer], got, must) }) {
				suite.Kept++
			} else {
				c.find(packsrc.Place{File: path, Line: row.Line}, Lost, `the translation "%s" lacks "%s"`, got, row.Get("must"))
			}
		}
		c.Suites = append(c.Suites, suite)
	}
	return nil
}

// keeps reports whether a translation has the words of must. A number may be in
// digits on one side and in words on the other, and any negation does for a lone negation.
func keeps(p *lang.Profile, translation, must string) bool {
	padded := func(words []string) string { return " " + p.Key(strings.Join(words, " ")) + " " }
	got, want := p.Words(translation), p.Words(must)
	if len(want) == 1 && p.Polarity(p.Keys(must)) == lang.Negative {
		return p.Polarity(p.Keys(translation)) == lang.Negative
	}
	if numbers := p.Quantities(p.Keys(translation)); len(want) == 1 && len(numbers) == 1 && numbers[0] == (lang.Quantity{Digits: want[0]}) {
		return true
	}
	// The translation's digits are not spelled out as a whole, or 24 would pass for four.
	return strings.Contains(padded(got), padded(want)) || strings.Contains(padded(got), padded(p.Spoken(must))) ||
		slices.ContainsFunc(got, func(word string) bool { return padded(p.Spoken(word)) == padded(want) })
}

// Count returns the number of findings that make the pack unfit for use, and of the others.
func (r *Report) Count() (fatal, warnings int) {
	for _, f := range r.Findings {
		if f.Kind.Fatal() {
			fatal++
		}
	}
	return fatal, len(r.Findings) - fatal
}

// Print writes the findings, a line each, and then the measurements.
func (r *Report) Print(w io.Writer) {
	for _, f := range r.Findings {
		fmt.Fprintln(w, f)
	}
	for _, s := range r.Suites {
		fmt.Fprintf(w, "checks/%s: %d of %d keep their meaning\n", s.File, s.Kept, s.Rows)
	}
	for _, c := range r.Coverage {
		fmt.Fprintln(w, c)
	}
	fatal, warnings := r.Count()
	fmt.Fprintf(w, "size: %.1f of %.1f MB\nerrors: %d, warnings: %d\n", float64(r.Size)/1e6, float64(r.MaxSize)/1e6, fatal, warnings)
}
