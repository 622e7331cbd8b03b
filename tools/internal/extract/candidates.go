package extract

import (
	"cmp"
	"math"
	"slices"
	"unicode/utf8"

	"dragoman/internal/lang"
	"dragoman/rules"
	"dragoman/tools/internal/smt"
)

const (
	// A token may translate to nothing only if it is at least this share of the
	// text. Those are articles and particles; a word with content is never so common.
	droppableShare = 1.0 / 500
	maxOptions     = 8
	// An affix in fewer sentences than this gets no rule: its "translation" would be some stem's.
	affixEvidence = 10
	// slotSamples is how many sentences are searched for the targets of a phrase with a slot.
	slotSamples = 40
)

// options are the targets that a phrase may take.
type options struct {
	list   []option
	fixed  bool // by the author
	needed bool // it is a negation or an affix, so it must have a rule at any price
}

type option struct {
	target []int32
	trust  float64 // from 0 to 1: how well the system's scores support the pair
}

// optionsOf returns a phrase's candidates, and finds them the first time.
func (e *extraction) optionsOf(id phraseID) *options {
	if o := e.options[id]; o != nil {
		return o
	}
	p, source := e.phrases[id], e.tokens.Spell(e.phraseTokens(id))
	var entries []smt.Entry
	if p.slot {
		entries = e.generalized(id)
	} else {
		entries = e.lookup(source)
	}
	if len(entries) == 0 && e.uses[id] == nil {
		return &options{}
	}
	o, said := &options{}, claimOf(e.source, source)
	affix := lang.IsPrefix(source[0]) || lang.IsSuffix(source[0])
	if p.length == 1 && affix && p.count < affixEvidence && said.polarity != lang.Negative {
		return o
	}
	o.needed = p.length == 1 && (said.polarity == lang.Negative || affix)
	add := func(entry smt.Entry) {
		target := e.words.AddAll(entry.Target)
		if !tooLong(source, entry.Target) && !slices.ContainsFunc(o.list, func(have option) bool { return slices.Equal(have.target, target) }) &&
			e.guard.allows(said, entry.Target) {
			o.list = append(o.list, option{target, trust(entry.Scores)})
		}
	}
	for _, u := range e.uses[id][:min(len(e.uses[id]), 3)] {
		entry := smt.Entry{Target: u.target}
		if i := indexOfTarget(entries, u.target); i >= 0 {
			entry = entries[i]
		}
		add(entry)
	}
	for _, entry := range entries {
		if len(o.list) < maxOptions {
			add(entry)
		}
	}
	if p.length == 1 && !p.slot && said.polarity == lang.Positive && len(said.quantities) == 0 &&
		float64(p.count) >= max(droppableShare*float64(e.tokenCount), 20) {
		add(smt.Entry{})
	}
	e.options[id] = o
	return o
}

// lookup asks the supplier in its own tokens, which may split a word that the author keeps whole.
func (e *extraction) lookup(source []string) []smt.Entry {
	return e.supplier.lookup(e.suppliersTokens(source))
}

func (e *extraction) suppliersTokens(source []string) []string {
	if len(e.resplit) == 0 {
		return source
	}
	var tokens []string
	for _, token := range source {
		if pieces := e.resplit[token]; pieces != nil {
			tokens = append(tokens, pieces...)
		} else {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// trust is a pair's probability, tempered by its lexical weights, which tell the rare pairs apart.
func trust(s smt.Scores) float64 {
	return s.Forward * math.Pow(s.LexicalForward, 0.3) * math.Pow(s.LexicalBackward, 0.1)
}

// generalized makes the targets of a phrase with a slot out of those of the
// phrases that it stands for, by putting the slot in place of the same number.
func (e *extraction) generalized(id phraseID) (entries []smt.Entry) {
	p, numbers := e.phrases[id], e.target.NewNumberReader()
	if p.length == 1 {
		return nil
	}
	samples := e.postings[p.first : p.first+min(p.count, slotSamples)]
	for _, i := range samples {
		s := &e.sentences[i]
		at := s.places[slices.IndexFunc(s.places, func(at place) bool { return at.phrase == id })]
		number := s.tokens[at.slot-1]
		for _, entry := range e.lookup(e.spell(s.tokens[at.start:at.end])) {
			var ok bool
			if entry.Target, ok = e.replaceNumber(numbers, entry.Target, e.words.Words[number.digits], slotName(number.time)); !ok {
				continue
			}
			entry.Forward /= float64(len(samples))
			if j := indexOfTarget(entries, entry.Target); j >= 0 {
				entries[j].Forward += entry.Forward
			} else {
				entries = append(entries, entry)
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b smt.Entry) int { return cmp.Compare(b.Forward, a.Forward) })
	return entries
}

// tooLong reports a pair that a rule file cannot hold.
func tooLong(source, target []string) bool {
	return len(target) > rules.MaxTargetWords || slices.ContainsFunc(slices.Concat(source, target), func(word string) bool {
		return utf8.RuneCountInString(word) > rules.MaxWordLetters
	})
}
