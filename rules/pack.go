package rules

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dragoman/internal/lang"
)

// Pack returns the binary form of a set. A source is stored as its words, in
// lower case and without punctuation or vowel marks; a target as it is written.
// A repeated rule is stored once. A fault in a rule gives a *RuleError.
func Pack(set *Set) ([]byte, error) { return pack(set, true) }

// PackSorted is Pack for when every byte counts: the file translates the same,
// but Unpack gives its rules in the table's order, with their letters folded.
func PackSorted(set *Set) ([]byte, error) { return pack(set, false) }

func pack(set *Set, asWritten bool) ([]byte, error) {
	if len(set.Rules) > maxRules {
		return nil, fmt.Errorf("%d rules are more than the limit of %d", len(set.Rules), maxRules)
	}
	profile := lang.Generic(set.From)
	if len(set.Language) > 0 {
		var err error
		if profile, err = lang.Unmarshal(set.Language); err != nil {
			return nil, err
		}
	}
	parsed, err := parseAll(profile, set.Rules)
	if err != nil {
		return nil, err
	}

	sourceUses, targetUses := map[string]int{}, map[string]int{}
	for _, rule := range parsed {
		for i, key := range rule.keys {
			sourceUses[key] += min(i, 1) // a first word is named by its id
		}
		for _, word := range rule.target {
			targetUses[word]++
		}
	}
	sourceWords, sourceTokens, err := packVocabulary(sourceUses)
	if err != nil {
		return nil, err
	}
	targetWords, targetTokens, err := packVocabulary(targetUses)
	if err != nil {
		return nil, err
	}
	list := make([]codedRule, len(parsed))
	for i, rule := range parsed {
		list[i] = codedRule{ranks(rule.keys, sourceTokens), ranks(rule.target, targetTokens), i}
		list[i].source[0] = sourceTokens[rule.keys[0]].id
	}
	slices.SortFunc(list, func(a, b codedRule) int { return slices.Compare(a.source, b.source) })

	var written []byte
	if asWritten {
		written = packWritten(parsed, list)
	}
	file := join([sections][]byte{
		fromSection: []byte(set.From), toSection: []byte(set.To), languageSection: set.Language,
		sourceSection: sourceWords, targetSection: targetWords, listSection: packList(list),
		writtenSection: written,
	})
	if len(file) > MaxBytes {
		return nil, fmt.Errorf("the rules take %d bytes, more than the limit of %d", len(file), MaxBytes)
	}
	return file, nil
}

// join returns the file that has these sections.
func join(parts [sections][]byte) []byte {
	file := append([]byte(magic), version)
	for _, section := range parts {
		file = append(binary.AppendUvarint(file, uint64(len(section))), section...)
	}
	return binary.LittleEndian.AppendUint32(file, crc32.ChecksumIEEE(file))
}

func ranks(words []string, tokens map[string]Token) []uint32 {
	out := make([]uint32, len(words))
	for i, word := range words {
		out[i] = tokens[word].rank
	}
	return out
}

type parsedRule struct {
	written      string // the source, before its letters are folded
	keys, target []string
	index        int
}

func parseAll(profile *lang.Profile, list []Rule) ([]parsedRule, error) {
	parsed := make([]parsedRule, 0, len(list))
	places := make(map[string]int, len(list))
	for i, rule := range list {
		p, cause := parse(profile, rule)
		if cause != "" {
			return nil, &RuleError{i, -1, cause}
		}
		source := strings.Join(p.keys, " ")
		if at, seen := places[source]; !seen {
			p.index, places[source] = i, len(parsed)
			parsed = append(parsed, p)
		} else if earlier := parsed[at]; !slices.Equal(earlier.target, p.target) {
			cause = fmt.Sprintf("%q already has the translation %q", p.written, list[earlier.index].Target)
			if earlier.written != p.written {
				cause = fmt.Sprintf("%q counts as the same as %q, which has the translation %q", p.written, earlier.written, list[earlier.index].Target)
			}
			return nil, &RuleError{i, earlier.index, cause}
		}
	}
	return parsed, nil
}

func parse(profile *lang.Profile, rule Rule) (p parsedRule, cause string) {
	var words []string
	for field := range strings.FieldsSeq(rule.Source) {
		if isSlot(field) {
			words = append(words, field)
		} else if strings.ContainsAny(field, "{}") {
			return p, fmt.Sprintf("%q is not a slot; write %s or %s with spaces around it", field, NumberSlot, TimeSlot)
		} else {
			words = append(words, profile.MarkedWords(field)...)
		}
	}
	p.written = strings.Join(words, " ")
	p.keys, p.target = strings.Fields(profile.Key(p.written)), strings.Fields(rule.Target)
	switch {
	case len(p.keys) == 0:
		return p, fmt.Sprintf("the translation %q has no source words", rule.Target)
	case len(p.target) == 0:
		return p, fmt.Sprintf("%q has no translation; write %s if it needs none", p.written, Nothing)
	case !utf8.ValidString(rule.Target) || strings.ContainsFunc(strings.Join(p.target, ""), unicode.IsControl):
		return p, fmt.Sprintf("the translation %q has characters that are not text", rule.Target)
	case len(p.keys) > MaxSourceTokens:
		return p, fmt.Sprintf("the source has %d words, more than the limit of %d", len(p.keys), MaxSourceTokens)
	case len(p.target) > MaxTargetWords:
		return p, fmt.Sprintf("the translation has %d words, more than the limit of %d", len(p.target), MaxTargetWords)
	case !slices.Equal(slots(p.keys), slots(p.target)):
		return p, fmt.Sprintf("%q and %q must have the same slots in the same order, with spaces around them", p.written, rule.Target)
	case len(p.target) == 1 && p.target[0] == Nothing:
		p.target = nil
	}
	for _, word := range slices.Concat(p.keys, p.target) {
		// The voice would read a mistyped slot aloud.
		if strings.ContainsAny(word, "{}") && !isSlot(word) {
			return p, fmt.Sprintf("%.40q is not a slot; write %s or %s with spaces around it, or %s alone", word, NumberSlot, TimeSlot, Nothing)
		}
		if utf8.RuneCountInString(word) > MaxWordLetters {
			return p, fmt.Sprintf("the word %.20q... has more than %d letters", word, MaxWordLetters)
		}
	}
	return p, ""
}

func isSlot(word string) bool { return word == NumberSlot || word == TimeSlot }

func slots(words []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !isSlot(word) })
}
