package extract

import (
	"fmt"
	"slices"
	"strings"

	"dragoman/internal/lang"
	"dragoman/rules"
)

// withAuthorsWords returns the profile with the author's words among its stems,
// and how the profile split those that are new to it. A word that the author
// translates by itself has no affixes to lose; nor has one that the text lacks.
func withAuthorsWords(p *lang.Profile, text []string, author []rules.Rule) (*lang.Profile, map[string][]string) {
	stems := slices.Clone(p.Spec().Stems)
	if len(stems) == 0 || len(author) == 0 {
		return p, nil
	}
	seen := map[string]bool{}
	for _, sentence := range text {
		for _, key := range p.Keys(sentence) {
			seen[key] = true
		}
	}
	resplit := map[string][]string{}
	for _, rule := range author {
		keys := authorTokens(p, rule.Source, false)
		for _, key := range keys {
			if (len(keys) == 1 || !seen[key]) && !lang.IsPrefix(key) && !lang.IsSuffix(key) && !isSlot(key) {
				stems, resplit[key] = append(stems, key), p.Tokens(key)
			}
		}
	}
	return p.WithStems(stems), resplit
}

// authorTokens returns the keys of an author's source, split as the text is if split is set.
func authorTokens(p *lang.Profile, source string, split bool) (tokens []string) {
	for field := range strings.FieldsSeq(source) {
		switch {
		case isSlot(field):
			tokens = append(tokens, field)
		case lang.IsPrefix(field) || lang.IsSuffix(field) || !split:
			tokens = append(tokens, p.MarkedKeys(field)...)
		default:
			tokens = append(tokens, p.Tokens(field)...)
		}
	}
	return tokens
}

// addAuthor puts the author's rules in the file, and fixes them at their phrases so that others are judged beside them.
func (e *extraction) addAuthor(author []rules.Rule) error {
	if _, err := e.packer.pack(author); err != nil {
		return fmt.Errorf("the author's %w", err)
	}
	seen := map[string]bool{}
	for _, rule := range author {
		tokens := authorTokens(e.source, rule.Source, true)
		if len(tokens) > rules.MaxSourceTokens {
			return fmt.Errorf("the author's rule for %q has more than %d words and affixes", rule.Source, rules.MaxSourceTokens)
		}
		source := strings.Join(tokens, " ")
		if seen[source] {
			continue
		}
		seen[source] = true
		e.packer.author = append(e.packer.author, rules.Rule{Source: source, Target: rule.Target})

		id := phraseID(0)
		for _, token := range tokens {
			id = e.child(id, e.tokens.Add(token))
		}
		var target []int32
		for field := range strings.FieldsSeq(rule.Target) {
			if isSlot(field) {
				target = append(target, e.words.Add(field))
			} else if field != rules.Nothing {
				target = append(target, e.words.AddAll(e.target.Words(field))...)
			}
		}
		e.options[id] = &options{list: []option{{target: target}}, fixed: true}
	}
	_, err := e.packer.least(e.budget)
	return err
}
