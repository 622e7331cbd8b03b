package lang

import (
	"slices"
	"strconv"
	"strings"
)

// A Quantity is a number that a text states, in a form that can be compared across languages.
type Quantity struct {
	Digits string
	Unit   Unit
	Loose  bool // the words may mean something else
}

// A Unit says what a Quantity's digits count.
type Unit uint8

// The units. The minutes of a time may be said as either of the others.
const (
	Ones Unit = iota
	Sixtieths
	MinutesPast
)

// HasNumbers reports whether the language lists its number words.
func (p *Profile) HasNumbers() bool { return len(p.numbers.meanings) > 0 }

// Quantities returns the numbers in keys or tokens. A time gives its hour and its minutes.
func (p *Profile) Quantities(tokens []string) (found []Quantity) {
	keys, reader := byteWords(joinPrefixes(tokens)), p.NewNumberReader()
	for at := 0; at < len(keys); {
		n := reader.Read(keys, at)
		hour, minutes, _ := strings.Cut(string(n.Digits), ":")
		switch {
		case n.Words == 0:
			found = p.appendHeld(found, keys[at])
		case n.Time:
			found = append(found, Quantity{Digits: hour})
			minutes = strings.TrimLeft(minutes, "0")
			if minutes != "" {
				found = append(found, Quantity{Digits: minutes, Unit: MinutesPast})
			}
		default:
			found = append(found, Quantity{Digits: strings.Trim(hour, "%$"), Loose: n.Loose})
			if n.Loose {
				found = p.appendHeld(found, keys[at])
			}
		}
		at += max(n.Words, 1)
	}
	return found
}

// joinPrefixes writes each marked prefix together with the token after it.
func joinPrefixes(tokens []string) []string {
	words := make([]string, 0, len(tokens))
	for i, token := range tokens {
		if i > 0 && IsPrefix(tokens[i-1]) && !IsSuffix(token) && !isDigit(token[0]) && token[0] != '{' {
			words[len(words)-1] = strings.TrimSuffix(words[len(words)-1], Mark) + token
		} else {
			words = append(words, token)
		}
	}
	return words
}

// appendHeld appends the numbers that one word holds: as a fraction, in digits among letters, or by its ending.
func (p *Profile) appendHeld(found []Quantity, word []byte) []Quantity {
	add := func(w numberWord, loose bool) {
		for _, role := range []Role{Holds, Fraction, Hour, Count, Scale} {
			if q := (Quantity{Digits: strconv.Itoa(int(w.values[role]))}); w.is(role) {
				q.Loose = loose || w.loose&(1<<role) != 0 || role == Hour
				if role == Fraction {
					q.Unit = Sixtieths
				}
				found = append(found, q)
			}
		}
	}
	p.eachStem(word, func(stem, unprefixed []byte) { add(p.numbers.meanings[string(stem)], len(stem) != len(unprefixed)) })
	for start := range string(word) {
		if start > 0 {
			add(p.numbers.meanings[Mark+string(word[start:])], true)
		}
	}
	for rest := word; len(rest) > 0; {
		var run []byte
		if run, rest = nextRun(rest); isDigit(run[0]) {
			found = append(found, Quantity{Digits: string(run)})
		}
	}
	return found
}

// Keeps reports whether each sure quantity of one text is among those of another, as often.
func Keeps(from, in []Quantity) bool {
	left := slices.Clone(in)
	for _, q := range from {
		if q.Loose {
			continue
		}
		i := slices.IndexFunc(left, func(other Quantity) bool {
			return other.Digits == q.Digits && (other.Unit == q.Unit || other.Unit == MinutesPast || q.Unit == MinutesPast)
		})
		if i < 0 {
			return false
		}
		left = slices.Delete(left, i, i+1)
	}
	return true
}
