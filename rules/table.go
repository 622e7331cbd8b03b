package rules

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"dragoman/internal/lang"
)

const (
	magic   = "DGRL"
	version = 1
)

// The sections of a file, in order.
const (
	fromSection = iota
	toSection
	languageSection
	sourceSection
	targetSection
	listSection
	writtenSection
	sections
)

var errDamaged = errors.New("the rule file is damaged")

// A Table is an open rule file. It is safe for concurrent use.
type Table struct {
	sections       [sections][]byte
	source, target vocabulary
	list           ruleList
}

// A Token is a word or affix that some rule's source has.
type Token struct{ id, rank uint32 }

// A Target is the translation that a rule gives.
type Target struct {
	at          uint32
	words, code uint8
}

// Open checks a rule file and returns its table, which goes on reading from data.
func Open(data []byte) (*Table, error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("the rule file is empty")
	case !bytes.HasPrefix(data, []byte(magic)):
		return nil, errors.New("this is not a packed rule file")
	case len(data) > MaxBytes:
		return nil, fmt.Errorf("the rule file is larger than the limit of %d MiB", MaxBytes>>20)
	case len(data) > len(magic) && data[len(magic)] != version:
		return nil, fmt.Errorf("the rule file has format version %d, and this program reads version %d", data[len(magic)], version)
	}
	t := &Table{}
	rest := data[min(len(magic)+1, len(data)):]
	for i := range t.sections {
		size, n := binary.Uvarint(rest)
		if n <= 0 || size > uint64(len(rest)-n) || uint64(len(rest)-n)-size < crc32.Size {
			return nil, errors.New("the rule file is cut short or damaged")
		}
		t.sections[i], rest = rest[n:n+int(size)], rest[n+int(size):]
	}
	if len(rest) != crc32.Size || binary.LittleEndian.Uint32(rest) != crc32.ChecksumIEEE(data[:len(data)-crc32.Size]) {
		return nil, fmt.Errorf("%w: its checksum is wrong", errDamaged)
	}
	if !t.source.read(t.sections[sourceSection]) || !t.target.read(t.sections[targetSection]) || !t.list.read(t.sections[listSection]) {
		return nil, errDamaged
	}
	t.source.prepareSearch()
	if language := t.Language(); len(language) > 0 {
		if _, err := lang.Unmarshal(language); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// Len returns the number of rules.
func (t *Table) Len() int { return int(t.list.entries.entries) }

// Language returns the Language of the Set that was packed.
func (t *Table) Language() []byte { return t.sections[languageSection] }

// Token finds a word, an affix with its mark, or a slot. Its letters must be folded as the table's language folds them.
func (t *Table) Token(key []byte) (token Token, found bool) {
	id, found := t.source.find(key)
	if !found {
		return Token{}, false
	}
	return Token{id, t.source.rank(id)}, true
}

// A Walk reads a source token by token. The zero value has read none. A copy goes on independently.
type Walk struct {
	source [MaxSourceTokens]uint32
	n      int
	at     position
}

// Step adds a token to a walk, and looks for the rule whose source is exactly
// the walk's tokens. It also reports whether any longer source starts with them.
func (t *Table) Step(w *Walk, token Token) (target Target, found, longer bool) {
	if w.n == MaxSourceTokens {
		return Target{}, false, false
	}
	if w.source[w.n] = token.rank; w.n == 0 {
		w.source[0] = token.id
	}
	w.n++
	return t.list.find(&w.at, w.source[:w.n])
}

// AppendTarget appends the words of a translation, with a space between them.
func (t *Table) AppendTarget(dst []byte, target Target) []byte {
	r := bitReader{t.list.entries.data, target.at}
	for i := range target.words {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = t.target.appendWord(dst, t.target.id(r.number(&t.list.codes[target.code])))
	}
	return dst
}

// maxTextPerByte bounds the text that Unpack makes of each byte of a file. Real rules make under 20.
const maxTextPerByte = 1000

// Unpack returns the set that was packed.
func (t *Table) Unpack() (*Set, error) {
	set := &Set{From: string(t.sections[fromSection]), To: string(t.sections[toSection]), Language: t.Language()}
	room := maxTextPerByte * int64(len(t.sections[sourceSection])+len(t.sections[targetSection])+len(t.sections[listSection]))
	var (
		r    bitReader
		e    entry
		text []byte
	)
	for i := range t.list.entries.entries {
		if i%rulesPerBlock == 0 {
			r, e.n = t.list.entries.open(i/rulesPerBlock), 0
		}
		t.list.next(&r, &e)
		text = t.source.appendWord(text[:0], e.source[0])
		for _, rank := range e.source[1:e.n] {
			text = t.source.appendWord(append(text, ' '), t.source.id(rank))
		}
		rule := Rule{string(text), Nothing}
		if e.target.words > 0 {
			rule.Target = string(t.AppendTarget(text[:0], e.target))
		}
		if room -= int64(len(rule.Source) + len(rule.Target)); room < 0 || !r.holds(0, 0) {
			return nil, errDamaged
		}
		set.Rules = append(set.Rules, rule)
	}
	var ok bool
	if set.Rules, ok = applyWritten(t.sections[writtenSection], set.Rules); !ok {
		return nil, errDamaged
	}
	return set, nil
}
