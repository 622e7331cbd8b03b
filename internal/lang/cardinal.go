package lang

import "bytes"

// A numberText is words that may start with a number. The first stands apart,
// because it may be what is left of a word without its prefixes.
type numberText struct {
	profile *Profile
	first   []byte
	rest    [][]byte
}

// An item is a number word in its place, with the "and" before it if there is one.
type item struct {
	numberWord
	and     bool
	numeral bool // it is written in digits
	end     int  // the index of the word after it
}

func (it *item) value(r Role) int64 { return int64(it.values[r]) }

// item returns the item that starts at a word. It has no role if there is none.
func (t *numberText) item(at int) item {
	it := t.bareItem(at)
	if at == 0 || at > len(t.rest) {
		return it
	}
	if it.is(And) {
		it = t.bareItem(it.end)
		it.and = true
	}
	if it.roles != 0 {
		return it
	}
	// "And" may be written as a prefix, and an article may follow it.
	p, word := t.profile, t.rest[at-1]
	for _, slot := range p.affixes.prefixes {
		for i := range slot {
			a := &slot[i]
			if !bytes.HasPrefix(word, a.text) {
				continue
			}
			if w := p.numbers.meanings[string(a.text)]; !w.is(And) && (!a.noSuffix || len(word) == len(t.rest[at-1])) {
				continue
			}
			word = word[len(a.text):]
			if w, n := p.numbers.match(word, t.rest[at:]); n > 0 {
				return item{numberWord: w, and: true, end: at + n}
			}
			break
		}
	}
	return item{}
}

// maxNumeralDigits is the longest run of digits that is taken as a count.
const maxNumeralDigits = 9

func (t *numberText) bareItem(at int) (it item) {
	if at > len(t.rest) {
		return it
	}
	word := t.first
	if at > 0 {
		word = t.rest[at-1]
	}
	if run, rest := nextRun(word); isDigit(run[0]) && len(rest) == 0 && len(run) <= maxNumeralDigits && (run[0] != '0' || len(run) == 1) {
		it.roles, it.values[Count], it.numeral, it.end = 1<<Count, int32(digitsValue(run)), true, at+1
		return it
	}
	w, n := t.profile.numbers.match(word, t.rest[at:])
	return item{numberWord: w, end: at + n}
}

// A cardinal is a whole number as far as it has been read.
type cardinal struct {
	total int64 // of the groups that a scale has closed
	group int64 // what has come since
	scale int64 // the last one; later scales must be smaller
	end   int
}

func (c cardinal) value() int64 { return c.total + c.group }

// maxCardinal keeps a cardinal times a scale within 64 bits.
const maxCardinal = 9 * maxNumber

// cardinal reads the longest whole number that starts with the given item. It ends at 0 if there is none.
func (t *numberText) cardinal(it item) (c cardinal) {
	switch next := t.item(it.end); {
	case it.roles == 0:
		return c
	case it.is(Count) && (it.value(Count) < 1000 || it.numeral):
		c.group, c.end = it.value(Count), it.end
		if c.group == 0 || it.numeral && (next.and || !next.is(Scale)) {
			return c
		}
	case it.is(Count):
		c.total, c.scale, c.end = it.value(Count), scaleOf(it.value(Count)), it.end
	case it.is(Scale):
		it.and = true
		c.addScale(&it, true)
		c.end = it.end
	case it.is(Fraction) && next.is(Scale) && !next.and && next.value(Scale)*it.value(Fraction)%60 == 0:
		return cardinal{total: next.value(Scale) * it.value(Fraction) / 60, end: next.end}
	default:
		return c
	}

	unitsFirst := t.profile.spec.Numbers.UnitsFirst
	previous, closed := c, c // before the last item, and before the open group
	for {
		it, now := t.item(c.end), c
		if c.group == 0 {
			closed = c
			if part, end := t.partOfScale(&it, c.scale); end > 0 {
				return cardinal{total: c.total + part, end: end}
			}
		}
		switch {
		case it.is(Count) && c.addCount(&it, unitsFirst), it.is(Scale) && c.addScale(&it, unitsFirst):
			previous, c.end = now, it.end
		case !it.is(Scale) || it.and || c.group == 0:
			return c
		// The scale belongs to a second number, which has begun already: "two thousand and three thousand".
		case it.value(Scale) == 100 || c.total == 0:
			return previous
		default:
			return closed
		}
	}
}

// partOfScale reads "and a half" or "less a quarter" after a scale.
func (t *numberText) partOfScale(it *item, scale int64) (part int64, end int) {
	fraction, sign := *it, int64(1)
	if it.is(Less) && !it.and {
		fraction, sign = t.bareItem(it.end), -1
	} else if !it.and {
		return 0, 0
	}
	next := t.item(fraction.end)
	if !fraction.is(Fraction) || scale*fraction.value(Fraction)%60 != 0 || next.is(Scale) && !next.and {
		return 0, 0
	}
	return sign * scale * fraction.value(Fraction) / 60, fraction.end
}

// scaleOf returns the power of a thousand that a number is counted in.
func scaleOf(n int64) int64 {
	scale := int64(1)
	for n >= 1000*scale {
		scale *= 1000
	}
	return scale
}

// addCount adds a count if its digits fall in places that are still free.
func (c *cardinal) addCount(it *item, unitsFirst bool) bool {
	v := it.value(Count)
	if v == 0 || it.numeral && c.group > 0 || (unitsFirst || it.numeral) && !it.and {
		return false
	}
	scale := scaleOf(v)
	count, last := v/scale, c.group%100
	fits := c.group == 0 || last == 0 && count < 100 ||
		!unitsFirst && last >= 20 && last%10 == 0 && count < 10 ||
		unitsFirst && last < 10 && count >= 20 && count < 100 && count%10 == 0
	switch {
	case !fits || c.scale > 0 && scale >= c.scale:
		return false
	case scale == 1:
		c.group += v
	default:
		c.total, c.group, c.scale = c.total+c.group*scale+v, 0, scale
	}
	return true
}

// addScale multiplies by a scale or, where no count stands before it, adds one of it.
func (c *cardinal) addScale(it *item, needsAnd bool) bool {
	scale := it.value(Scale)
	smaller := c.scale == 0 || scale < c.scale
	switch alone := c.group == 0 && (it.and || !needsAnd); {
	case alone && scale == 100:
		c.group = 100
	case alone && smaller:
		c.total, c.scale = c.total+scale, scale
	case it.and || c.value() > maxCardinal:
		return false
	case scale == 100:
		if c.group == 0 || c.group >= 100 || c.group >= 10 && c.total > 0 {
			return false
		}
		c.group *= 100
	case smaller && c.group > 0:
		c.total, c.group, c.scale = c.total+c.group*scale, 0, scale
	case scale > c.scale && scale > c.total:
		c.total, c.group, c.scale = c.value()*scale, 0, scale
	default:
		return false
	}
	return true
}
