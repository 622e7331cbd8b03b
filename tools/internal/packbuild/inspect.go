package packbuild

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"dragoman/internal/packfile"
	"dragoman/tts"
)

// Inspect verifies the pack, and writes what it holds and how much room that takes.
func (p *Pack) Inspect(w io.Writer) error {
	var out strings.Builder
	if err := p.describe(&out); err != nil {
		return p.Named(err)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (p *Pack) describe(w io.Writer) error {
	if err := p.Verify(); err != nil {
		return err
	}
	table, err := p.Section(packfile.Rules)
	if err != nil {
		return err
	}
	rules, err := RuleTargets(table)
	if err != nil {
		return err
	}
	counts := p.Record.Counts
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	line := func(name, format string, args ...any) {
		fmt.Fprintf(columns, "%s\t%s\n", name, fmt.Sprintf(format, args...))
	}
	line("pack", "%s, format version %d, %d bytes", p.Meta.Name, packfile.Format.Version, p.Size())
	line("text", "%s", p.Meta.Provenance)
	line("fixed phrases", "%d in %d wordings; %d checked", counts.Phrases.All, counts.Wordings, counts.Phrases.Checked)
	line("sentence pairs", "%d; %d checked", counts.Pairs.All, counts.Pairs.Checked)
	line("rules", "%d; the author wrote %d, %d checked", len(rules), counts.Rules.All, counts.Rules.Checked)
	line(p.Meta.Guest+" words", "%d can be heard", counts.Vocabulary)
	line("kinds of reply", "%s", strings.Join(p.Meta.Replies, ", "))
	for _, code := range []string{p.Meta.Wearer, p.Meta.Guest} {
		section, err := p.Reader(packfile.Voice.Of(code))
		if err != nil {
			return err
		}
		voice, err := tts.Open(section, section.Size())
		if err != nil {
			return err
		}
		all, synthetic := voice.Units()
		line(code+" voice", "%d units; %d synthetic, %d recorded", all, synthetic, all-synthetic)
	}
	for _, c := range counts.Checkers {
		line("checked by", "%s: %d rows", c.Name, c.Rows)
	}
	fmt.Fprintln(columns)
	for _, e := range p.Entries() {
		line(e.Name, "%9d bytes", e.Size)
	}
	return columns.Flush()
}
