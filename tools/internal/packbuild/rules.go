package packbuild

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/rules"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/extract"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/smt"
)

// rules packs the author's rules, and beside them those extracted from the training corpus.
func (b *builder) rules(ctx context.Context) error {
	src := b.src
	own, err := src.PackAuthorRules()
	if err != nil {
		return err
	}
	if len(own) > src.RuleBytes {
		return fmt.Errorf("%s: these rules take %d bytes; raise rule_bytes in %s from %d", src.Path(packsrc.RulesFile), len(own), packsrc.SettingsFile, src.RuleBytes)
	}
	answers, err := src.Answers()
	if err != nil {
		return err
	}
	in := extract.Input{Author: src.AuthorRules(), Budget: src.RuleBytes}
	in.Sources, in.Targets = packsrc.Sides(src.Train)
	inputs := []any{own, in.Sources, in.Targets, answers, in.Budget, b.sections[packfile.Profile.Of(src.Guest)], b.sections[packfile.Profile.Of(src.Wearer)]}
	return b.section(Rules, packfile.Rules, inputs, func() ([]byte, error) {
		if len(src.Train) == 0 {
			return own, nil
		}
		progress.Printf(ctx, "extracting rules from %d sentence pairs", len(src.Train))
		languages := smt.Languages{Source: src.Profiles[src.Guest].Learn(in.Sources), Target: src.Profiles[src.Wearer]}
		pairs, err := languages.Prepare(ctx, src.Corpus(src.Train))
		if err != nil {
			return nil, err
		}
		var table []byte
		if in.System, err = smt.Train(ctx, languages, pairs, smt.Options{Align: align.Options{Known: answers}}); err == nil {
			table, _, err = extract.Rules(ctx, in)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", src.Path(packsrc.TrainFile), err)
		}
		return table, nil
	})
}

// RuleTargets returns the words of each target of a packed table, without its slots.
func RuleTargets(packed []byte) ([]string, error) {
	table, err := rules.Open(packed)
	if err != nil {
		return nil, err
	}
	set, err := table.Unpack()
	if err != nil {
		return nil, err
	}
	targets := make([]string, len(set.Rules))
	for i, rule := range set.Rules {
		targets[i] = WithoutSlots(rule.Target)
	}
	return targets, nil
}

// WithoutSlots returns one side of a rule without the words that have a special meaning there.
func WithoutSlots(text string) string {
	return strings.Join(slices.DeleteFunc(strings.Fields(text), func(word string) bool {
		return word == rules.NumberSlot || word == rules.TimeSlot || word == rules.Nothing
	}), " ")
}
