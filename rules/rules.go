// Package rules is the table of a translator's rules: each says that a phrase
// of one language is a phrase of another.
//
// Pack turns a Set into a binary file of a few bytes a rule. Open reads such a
// file where it lies, and its Table is searched without unpacking it and without
// allocating. Unpack gives the Set back, and WriteTSV prints its text form.
// docs/formats/rules.md describes the bytes.
package rules

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// Limits, all far above what a translator's rules need.
const (
	MaxSourceTokens = 32       // words and affixes in a source
	MaxTargetWords  = 64       // words in a target
	MaxWordLetters  = 64       // letters in a word
	MaxBytes        = 64 << 20 // bytes in a file
	maxRules        = 1 << 22  // rules in a set
)

// Words with a special meaning in a rule.
const (
	// NumberSlot and TimeSlot match any number or time of day in a source. The
	// target has the same slots in the same order, and they are filled with digits.
	NumberSlot = "{n}"
	TimeSlot   = "{t}"
	// Nothing is the target of a source that needs no word in the other language.
	Nothing = "{nothing}"
)

// A Rule translates a phrase. Both sides are words with spaces between them. In
// the source, a prefix may stand apart with + after it, and a suffix with + before it.
type Rule struct {
	Source, Target string
}

// A Set is the rules of one translator.
type Set struct {
	From, To string // ISO 639-3 codes
	// Language says how the source language's text is normalised and split, and
	// how it says numbers, in the form of docs/formats/language.md. Without
	// it, text gets the treatment that suits any language.
	Language []byte
	Rules    []Rule
}

// A RuleError is a fault in one rule of a Set.
type RuleError struct {
	Index int // of the rule
	Other int // the earlier rule that it contradicts, or -1
	Cause string
}

func (e *RuleError) Error() string { return fmt.Sprintf("rule %d: %s", e.Index+1, e.Cause) }

// WriteTSV writes the text form: a header of the two codes, then a rule a line.
func (s *Set) WriteTSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\t%s\n", s.From, s.To)
	for _, rule := range s.Rules {
		target := rule.Target
		if strings.Contains(target, `"`) {
			target = `"` + strings.ReplaceAll(target, `"`, `""`) + `"`
		}
		fmt.Fprintf(out, "%s\t%s\n", rule.Source, target)
	}
	return out.Flush()
}
