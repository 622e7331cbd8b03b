package lang

import (
	"bytes"
	"strconv"
)

// A Number is a number or a time of day found among words.
type Number struct {
	Words    int      // how many words say it; 0 if there is no number
	Prefixes [][]byte // those of its first word, with their marks
	Digits   []byte   // such as 25, 2.5 or 17:30
	Time     bool
	Loose    bool // it is one word, which has another meaning too
}

// A NumberReader finds numbers without allocating. It is not safe for concurrent use.
type NumberReader struct {
	profile  *Profile
	splitter *Splitter
	digits   []byte
}

// NewNumberReader returns a reader of the language's numbers.
func (p *Profile) NewNumberReader() *NumberReader {
	return &NumberReader{p, p.NewSplitter(prefixesOnly{}), make([]byte, 0, 64)}
}

// prefixesOnly is the vocabulary that splits a word only into prefixes and a number word.
type prefixesOnly struct{}

func (prefixesOnly) Has(token []byte) bool { return bytes.HasSuffix(token, []byte(Mark)) }

// Read returns the longest number that starts at keys[at]. Earlier words tell
// whether it is a time. The result is valid until the next call.
func (r *NumberReader) Read(keys [][]byte, at int) (n Number) {
	t := numberText{r.profile, keys[at], keys[at+1:]}
	first := t.bareItem(0)
	switch {
	case first.roles != 0:
	case isNumeral(t.first):
		r.digits = r.profile.appendUngrouped(r.digits[:0], t.first)
		return Number{Words: 1, Digits: r.digits, Time: bytes.Count(r.digits, []byte(":")) == 1}
	default:
		pieces := r.splitter.Split(t.first)
		if pieces == nil {
			return n
		}
		n.Prefixes, t.first = pieces[:len(pieces)-1], pieces[len(pieces)-1]
		first = t.bareItem(0)
	}

	whole := t.cardinal(first)
	if minutes, end := t.time(&first, r.clockBefore(keys[:at])); end > 0 && end >= whole.end {
		r.digits = strconv.AppendInt(r.digits[:0], minutes/60, 10)
		r.digits = append(r.digits, ':', byte('0'+minutes%60/10), byte('0'+minutes%10))
		n.Words, n.Digits, n.Time = end, r.digits, true
		return n
	}
	if whole.end == 0 {
		return Number{}
	}
	r.digits, n.Words = strconv.AppendInt(r.digits[:0], whole.value(), 10), whole.end
	if point := t.bareItem(whole.end); point.is(Point) {
		for sign, end := ".", point.end; ; sign = "" {
			decimals := t.cardinal(t.bareItem(end))
			if decimals.end == 0 || decimals.total > 0 {
				break
			}
			r.digits = strconv.AppendInt(append(r.digits, sign...), decimals.group, 10)
			end, n.Words = decimals.end, decimals.end
		}
	}
	n.Digits, n.Loose = r.digits, n.Words == first.end && first.loose&(1<<Count|1<<Scale) != 0
	return n
}

// A clue is how surely the words before a number announce a time of day.
type clue uint8

const (
	noClock clue = iota
	looseClock
	sureClock
)

func (r *NumberReader) clockBefore(keys [][]byte) clue {
	for start := max(len(keys)-maxPhraseWords, 0); start < len(keys); start++ {
		if w, n := r.profile.numbers.match(keys[start], keys[start+1:]); start+n == len(keys) && w.is(Clock) {
			if w.loose&(1<<Clock) != 0 {
				return looseClock
			}
			return sureClock
		}
	}
	return noClock
}

// time reads an hour and its minutes, and returns them as minutes. An hour
// alone is a time only after a sure clue; "less a quarter" needs no clue.
func (t *numberText) time(first *item, clock clue) (minutes int64, end int) {
	hour := first.value(Count)
	if first.is(Hour) {
		hour = first.value(Hour)
	}
	if hour < 1 || hour > 24 || clock == noClock && hour > 12 {
		return 0, 0
	}
	offset, end, fraction := t.minutes(first.end)
	switch {
	case clock == noClock && (!fraction || offset > 0), clock == looseClock && end == 0:
		return 0, 0
	case end == 0:
		return 60 * hour, first.end
	case fraction && offset > 0: // "and a half less five"
		if more, next, fraction := t.minutes(end); next > 0 && !fraction && more >= -10 && more <= 10 {
			offset, end = offset+more, next
		}
	}
	if minutes = 60*hour + offset; minutes < 60 {
		minutes += 12 * 60
	}
	return minutes, end
}

// minutes reads "and" or "less", and then a fraction of an hour or a count of minutes.
func (t *numberText) minutes(at int) (offset int64, end int, fraction bool) {
	it, sign := t.item(at), int64(1)
	if it.is(Less) && !it.and {
		it, sign = t.bareItem(it.end), -1
	} else if !it.and {
		return 0, 0, false
	}
	count := t.cardinal(it)
	counted := count.end > 0 && count.value() > 0 && count.value() < 60
	switch unit := t.bareItem(count.end); {
	case counted && unit.is(Minutes):
		return sign * count.value(), unit.end, false
	case it.is(Fraction) && count.end <= it.end:
		return sign * it.value(Fraction), it.end, true
	case counted:
		return sign * count.value(), count.end, false
	}
	return 0, 0, false
}
