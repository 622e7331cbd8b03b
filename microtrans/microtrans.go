// Package microtrans translates with a table of rules and no probabilities.
//
// Of all the rules' sources that match anywhere in a text, it takes the longest
// that overlaps none already taken, the leftmost on a tie, and repeats. Targets
// come out in the order of their sources. A word with no rule is printed as [word].
//
// Before that, the text is cut into tokens as the table's language says
// (tokens.go): words are split into the affixes and stems that the table knows,
// and numbers are marked so that no rule can take a part of one. Then the rules
// are matched (match.go), and the result is written (output.go).
package microtrans

import (
	"bytes"
	"slices"

	"dragoman/internal/lang"
	"dragoman/rules"
)

// A Kind says how some words were translated.
type Kind uint8

// The kinds of Segment.
const (
	Rule   Kind = iota // by a rule
	Number             // as digits, by the language's grammar of numbers
	Gap                // not at all
)

// A Segment is a part of a translation.
type Segment struct {
	Kind Kind
	// It translates Words[First:End] of the Result. Segments share a word when its affixes have rules of their own.
	First, End int
	// Source is the rule's source, with its letters folded, or else the words themselves.
	Source []byte
	// Target is the segment's part of Text. It is empty if the rule's target is nothing.
	Target []byte
}

// A Result is a translation.
type Result struct {
	Text     []byte
	Words    [][]byte // of the input, in lower case and without punctuation
	Segments []Segment
}

// usualWords is the length of text for which a new Translator has room. A longer text makes it grow, once.
const usualWords = 128

// A Translator is not safe for concurrent use, but many may share a table.
type Translator struct {
	table    *rules.Table
	profile  *lang.Profile
	numbers  *lang.NumberReader
	known    vocabulary             // the tokens in any rule
	alone    vocabulary             // the tokens that have a rule to themselves
	apart    map[string]rules.Token // by prefix, the word of the same letters
	slots    [2]token               // for a number, and for a time
	clean    []byte                 // the text as words
	folded   []byte                 // and as keys
	keys     [][]byte
	spelled  []byte // the text of tokens and the digits of numbers
	tokens   []token
	matches  []match
	sources  []byte // the text of the segments' sources
	target   []byte
	variants [2][]byte
	result   Result
}

// New returns a translator that uses the table.
func New(table *rules.Table) *Translator {
	profile, err := lang.Unmarshal(table.Language())
	if err != nil { // rules.Open has refused damaged data, so the table has none
		profile = lang.Generic("")
	}
	text := func(bytesPerWord int) []byte { return make([]byte, 0, bytesPerWord*usualWords) }
	t := &Translator{
		table: table, profile: profile, numbers: profile.NewNumberReader(),
		known: vocabulary{table: table}, alone: vocabulary{table: table, ownRule: true},
		clean: text(16), folded: text(16), spelled: text(24), sources: text(24), target: text(4),
		variants: [2][]byte{text(1), text(1)},
		keys:     make([][]byte, 0, usualWords),
		tokens:   make([]token, 0, 2*usualWords),
		matches:  make([]match, 0, 4*usualWords),
		result:   Result{text(16), make([][]byte, 0, usualWords), make([]Segment, 0, 2*usualWords)},
	}
	t.known.splitter, t.alone.splitter = profile.NewSplitter(&t.known), profile.NewSplitter(&t.alone)
	for i, slot := range []string{rules.NumberSlot, rules.TimeSlot} {
		t.slots[i].text = []byte(slot)
		t.slots[i].id, t.slots[i].known = table.Token(t.slots[i].text)
	}
	t.apart = map[string]rules.Token{}
	for _, prefix := range slices.Concat(profile.Spec().Affixes.Prefixes...) {
		if id, found := table.Token([]byte(profile.Key(prefix))); found {
			t.apart[profile.Key(prefix)+lang.Mark] = id
		}
	}
	return t
}

// Translate translates one utterance, given as UTF-8. It allocates nothing. The
// result is valid until the next call.
func (t *Translator) Translate(text []byte) *Result {
	t.clean = t.profile.AppendWords(t.clean[:0], text)
	t.folded = t.profile.AppendKey(t.folded[:0], t.clean)
	t.result.Words, t.keys = appendFields(t.result.Words[:0], t.clean), appendFields(t.keys[:0], t.folded)
	t.tokenize()
	t.match()
	t.write()
	return &t.result
}

func appendFields(fields [][]byte, text []byte) [][]byte {
	for len(text) > 0 {
		var field []byte
		field, text, _ = bytes.Cut(text, []byte{' '})
		fields = append(fields, field)
	}
	return fields
}
