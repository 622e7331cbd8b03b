package packbuild

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/rules"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/rulesrc"
)

func (b *builder) rules(context.Context) error {
	set, err := rulesrc.Read(b.src.Path(packsrc.RulesFile), b.src.Guest, b.src.Wearer, b.src.Profiles[b.src.Guest])
	if err != nil {
		return err
	}
	if b.sections[packfile.Rules], err = rules.Pack(set); err != nil {
		return fmt.Errorf("%s: %w", b.src.Dir, err)
	}
	return nil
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
