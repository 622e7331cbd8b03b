package rules

import "slices"

const rulesPerBlock = 32

// A ruleList is the rules in the order of their sources. A source is the id of
// its first word and the ranks of the others; a target is ranks. Like a word in
// a vocabulary, a source is coded by how it differs from the one before it.
type ruleList struct {
	codes   [listCodes]code
	entries blocks
}

// The codes of a ruleList.
const (
	shapeCode      = iota // how many words a source shares with the one before it, and how many it adds
	blockStartCode        // the first word of a block
	firstStepCode         // the step from one first word to the next
	laterStepCode         // the step between later words that follow the same start
	sourceWordCode        // any other source word
	targetWordCode        // the target of a single word
	phraseWordCode        // a word in any other target
	lengthCode            // the length of a target, by the length of its source: 1, 2, 3, or more
	listCodes      = lengthCode + 4
)

// An entry is a decoded rule.
type entry struct {
	source [MaxSourceTokens]uint32
	n      int
	target Target
}

func (l *ruleList) read(data []byte) (ok bool) {
	r := &bitReader{data: data}
	for i := range l.codes {
		limit := uint32(numberSymbols)
		if i == shapeCode {
			limit = MaxSourceTokens * MaxSourceTokens
		} else if i >= lengthCode {
			limit = MaxTargetWords + 1
		}
		if l.codes[i], ok = readCode(r, limit); !ok {
			return false
		}
	}
	if l.entries, ok = readBlocks(r, rulesPerBlock); !ok {
		return false
	}
	l.entries.keys = make([]uint64, l.entries.count)
	var e entry
	for block := range l.entries.count {
		l.entries.keys[block] = sourceKey(l.first(block, &e))
	}
	return true
}

// sourceCode returns the code for word i of a source, and whether the word is
// coded as a step up from the same word of the source before it.
func sourceCode(i, shared, previousLength int) (code int, step bool) {
	switch {
	case i == 0 && previousLength == 0:
		return blockStartCode, false
	case i == 0:
		return firstStepCode, true
	case i == shared && i < previousLength:
		return laterStepCode, true
	}
	return sourceWordCode, false
}

func targetCodes(sourceLength int) (length, word int) {
	if sourceLength == 1 {
		return lengthCode, targetWordCode
	}
	return lengthCode + min(sourceLength, 4) - 1, phraseWordCode
}

// nextSource decodes the source that follows e's in its block. The first follows the empty one.
func (l *ruleList) nextSource(r *bitReader, e *entry) {
	shape := r.symbol(&l.codes[shapeCode])
	shared := min(int(shape/MaxSourceTokens), e.n)
	n := min(shared+int(shape%MaxSourceTokens)+1, MaxSourceTokens)
	for i := shared; i < n; i++ {
		c, step := sourceCode(i, shared, e.n)
		if v := r.number(&l.codes[c]); step {
			e.source[i] += v + 1
		} else {
			e.source[i] = v
		}
	}
	e.n = n
}

// next decodes the next source, and passes over its target.
func (l *ruleList) next(r *bitReader, e *entry) {
	l.nextSource(r, e)
	length, word := targetCodes(e.n)
	words := r.symbol(&l.codes[length])
	e.target = Target{r.at, uint8(words), uint8(word)}
	for range words {
		r.skipNumber(&l.codes[word])
	}
}

// sourceKey is a source's key for blocks.search.
func sourceKey(source []uint32) uint64 {
	if len(source) == 1 {
		return uint64(source[0]) << 32
	}
	return uint64(source[0])<<32 | uint64(source[1]+1)
}

// first decodes the source that starts a block.
func (l *ruleList) first(block uint32, e *entry) []uint32 {
	r := l.entries.open(block)
	e.n = 0
	l.nextSource(&r, e)
	return e.source[:e.n]
}

// A position is a place in a ruleList: just after the entry that it holds.
type position struct {
	entry
	r    bitReader
	read uint32 // entries up to here
}

// find looks for a source, which must not sort before the one that was last
// looked for from p. It also reports whether a longer source starts with it.
func (l *ruleList) find(p *position, want []uint32) (target Target, found, longer bool) {
	order := -1
	if p.read > 0 {
		order = slices.Compare(p.source[:p.n], want)
	}
	if order < 0 {
		block := l.entries.search(p.read/rulesPerBlock, sourceKey(want), func(block uint32) bool {
			var e entry
			return slices.Compare(l.first(block, &e), want) > 0
		})
		p.read = max(p.read, block*rulesPerBlock)
	}
	// The first source past the wanted one is in this block, or starts the next.
	for left := rulesPerBlock + 1; order <= 0; left-- {
		if order == 0 {
			target, found = p.target, true
		}
		if p.read >= l.entries.entries || left == 0 {
			return target, found, false
		}
		if p.read%rulesPerBlock == 0 {
			p.r, p.n = l.entries.open(p.read/rulesPerBlock), 0
		}
		l.next(&p.r, &p.entry)
		if p.read++; p.source[0] >= want[0] {
			order = slices.Compare(p.source[:p.n], want)
		}
	}
	return target, found, sharedPrefix(p.source[:p.n], want) == len(want)
}

// A codedRule is a rule as a ruleList holds it.
type codedRule struct {
	source, target []uint32
	index          int // in the Set
}

// packList codes rules that are in the order of their sources.
func packList(list []codedRule) []byte {
	var books [listCodes]codebook
	emit := func(e emitter, i int) {
		var previous []uint32
		if i%rulesPerBlock > 0 {
			previous = list[i-1].source
		}
		source := list[i].source
		shared := sharedPrefix(previous, source)
		e.symbol(&books[shapeCode], uint32(shared*MaxSourceTokens+len(source)-shared-1))
		for j := shared; j < len(source); j++ {
			if c, step := sourceCode(j, shared, len(previous)); step {
				e.number(&books[c], source[j]-previous[j]-1)
			} else {
				e.number(&books[c], source[j])
			}
		}
		length, word := targetCodes(len(source))
		e.symbol(&books[length], uint32(len(list[i].target)))
		for _, rank := range list[i].target {
			e.number(&books[word], rank)
		}
	}
	for i := range list {
		emit(emitter{}, i)
	}
	var w bitWriter
	for i := range books {
		books[i].write(&w)
	}
	writeBlocks(&w, len(list), rulesPerBlock, emit)
	return w.data
}
