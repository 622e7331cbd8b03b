package microtrans

import (
	"cmp"
	"math/bits"
	"slices"

	"dragoman/rules"
)

// A match is a rule whose source is found at tokens[start:end].
type match struct {
	start, end int32
	slots      uint32 // bit i is set if word i of the source is a slot
	apart      uint32 // and here, if it is a word that the text writes as a prefix
	target     rules.Target
}

// match finds all matches, and gives each token to the one that wins it.
func (t *Translator) match() {
	t.matches = t.matches[:0]
	var walk rules.Walk
	for start := range t.tokens {
		if !t.tokens[start].inside {
			t.extend(match{start: int32(start), end: int32(start)}, &walk, 0)
		}
	}
	// Over the same words, the rule that is more exactly the text wins.
	slices.SortFunc(t.matches, func(a, b match) int {
		return cmp.Or(int((b.end-b.start)-(a.end-a.start)), int(a.start-b.start),
			bits.OnesCount32(a.slots)-bits.OnesCount32(b.slots), cmp.Compare(a.slots, b.slots), cmp.Compare(a.apart, b.apart))
	})
	for i, m := range t.matches {
		// All that was taken before is at least as long, so it cannot lie strictly within this match.
		if t.tokens[m.start].match < 0 && t.tokens[m.end-1].match < 0 {
			for j := m.start; j < m.end; j++ {
				t.tokens[j].match = int32(i)
			}
		}
	}
}

// extend records every match that goes on from m, whose source has had this many tokens so far.
func (t *Translator) extend(m match, walk *rules.Walk, steps int) {
	if int(m.end) == len(t.tokens) || steps == rules.MaxSourceTokens {
		return
	}
	tok, here := &t.tokens[m.end], uint32(1)<<steps
	// Writers join such words as "and" and "not" to the next at will.
	if id, ok := t.apart[string(tok.text)]; ok {
		t.branch(match{start: m.start, end: m.end + 1, slots: m.slots, apart: m.apart | here}, *walk, id, steps)
	}
	// A word that may not be a number at all is left to its own rule.
	if slot := t.slotFor(tok); tok.digits != nil && !tok.loose && slot.known {
		t.branch(match{start: m.start, end: tok.numberEnd, slots: m.slots | here, apart: m.apart}, *walk, slot.id, steps)
	}
	if m.end++; tok.known {
		t.branch(m, *walk, tok.id, steps)
	}
}

func (t *Translator) branch(m match, walk rules.Walk, id rules.Token, steps int) {
	var found, longer bool
	m.target, found, longer = t.table.Step(&walk, id)
	if found && (int(m.end) == len(t.tokens) || !t.tokens[m.end].inside) {
		t.matches = append(t.matches, m)
	}
	if longer {
		t.extend(m, &walk, steps+1)
	}
}

func (t *Translator) slotFor(tok *token) *token {
	if tok.time {
		return &t.slots[1]
	}
	return &t.slots[0]
}
