package microtrans

import (
	"bytes"

	"dragoman/internal/lang"
	"dragoman/rules"
)

// write turns the tokens, each with its match or none, into the result.
func (t *Translator) write() {
	t.result.Text, t.result.Segments, t.sources = t.result.Text[:0], t.result.Segments[:0], t.sources[:0]
	for at := 0; at < len(t.tokens); {
		tok := &t.tokens[at]
		end, lost := t.restOfWord(at)
		switch {
		case tok.match >= 0 && (!lost || int(t.matches[tok.match].end) > end):
			t.writeRule(&t.matches[tok.match])
			at = int(t.matches[tok.match].end)
		case lost:
			at = t.writeLostWord(at, end)
		case tok.digits != nil:
			last := t.tokens[tok.numberEnd-1].word
			t.emit(Number, tok.word, last, t.wordsBetween(tok.word, last), tok.digits)
			at = int(tok.numberEnd)
		default:
			t.writeGap(tok.word, bytes.Trim(tok.text, lang.Mark))
			at++
		}
	}
}

// restOfWord returns where the word of a token ends, and whether its stem is still to come and has no translation.
func (t *Translator) restOfWord(at int) (end int, lost bool) {
	for end = at; end < len(t.tokens) && t.tokens[end].word == t.tokens[at].word; end++ {
		tok := &t.tokens[end]
		lost = lost || tok.match < 0 && !tok.isAffix() && (tok.digits == nil || tok.loose)
	}
	return end, lost
}

// writeLostWord writes a word whose stem is in no rule that matches here, and
// returns the next token to write. The rules of its affixes are not used: they
// would say something of a word that may have no affixes at all.
func (t *Translator) writeLostWord(at, end int) int {
	word, whole := t.tokens[at].word, at == 0 || t.tokens[at-1].word != t.tokens[at].word
	if last := t.tokens[end-1].match; last >= 0 && int(t.matches[last].end) > end {
		end, whole = int(t.matches[last].start), false
	}
	// Known only from longer phrases, it may still be made of tokens with rules of their own.
	var pieces [][]byte
	if whole && (t.tokens[at].known || end > at+1) && t.tokens[end-1].digits == nil {
		pieces = t.resolve(&t.alone, t.keys[word])
	}
	for _, piece := range pieces {
		if !t.alone.Has(piece) {
			pieces = nil
		}
	}
	if pieces == nil {
		t.writeGap(word, t.result.Words[word])
	}
	for _, piece := range pieces {
		id, _ := t.alone.find(piece)
		target, _, _ := t.table.Step(new(rules.Walk), id)
		t.target = t.table.AppendTarget(t.target[:0], target)
		t.emit(Rule, word, word, t.keep(piece), t.target)
	}
	return end
}

func (t *Translator) writeGap(word int32, text []byte) {
	t.target = append(append(append(t.target[:0], '['), text...), ']')
	t.emit(Gap, word, word, text, t.target)
}

func (t *Translator) writeRule(m *match) {
	t.target = t.table.AppendTarget(t.target[:0], m.target)
	start := len(t.sources)
	for at, slots := m.start, m.slots; at < m.end; slots >>= 1 {
		if at > m.start {
			t.sources = append(t.sources, ' ')
		}
		tok := &t.tokens[at]
		if slots&1 == 0 {
			t.sources = append(t.sources, tok.text...)
			at++
			continue
		}
		slot := t.slotFor(tok).text
		t.sources, at = append(t.sources, slot...), tok.numberEnd
		t.fill(slot, tok.digits)
	}
	t.emit(Rule, t.tokens[m.start].word, t.tokens[m.end-1].word, t.sources[start:], t.target)
}

// fill puts digits in the first slot of the target that is still open.
func (t *Translator) fill(slot, digits []byte) {
	if i := bytes.Index(t.target, slot); i >= 0 {
		after := t.keep(t.target[i+len(slot):])
		t.target = append(append(t.target[:i], digits...), after...)
	}
}

func (t *Translator) wordsBetween(first, last int32) []byte {
	size := int(last - first)
	for _, word := range t.result.Words[first : last+1] {
		size += len(word)
	}
	start := cap(t.clean) - cap(t.result.Words[first])
	return t.clean[start : start+size]
}

func (t *Translator) emit(kind Kind, first, last int32, source, target []byte) {
	r := &t.result
	if len(r.Text) > 0 && len(target) > 0 {
		r.Text = append(r.Text, ' ')
	}
	r.Text = append(r.Text, target...)
	r.Segments = append(r.Segments, Segment{kind, int(first), int(last) + 1, source, r.Text[len(r.Text)-len(target):]})
}
