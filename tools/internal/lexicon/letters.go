package lexicon

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dragoman/tools/internal/textio"
)

// What letters.tsv writes besides letters and phones; see docs/formats/letters.md.
const (
	silent   = "_"
	previous = "<" // the phone before, again
	next     = ">" // the phone after, in advance

	gapRule    = "{gap}"
	plainClass = "{plain}"

	maxWordLetters = 200 // with marks; ranking is quadratic in it
)

// A rule gives the ways in which some letters may sound between two contexts.
type rule struct {
	letters       string
	before, after *regexp.Regexp // nil matches anything
	ways          []way
}

// A way is one alternative of a rule.
type way struct {
	phones []string
	label  uint64 // equal for equal phones, in whichever rule
}

// letters is a letters.tsv.
type letters struct {
	byFirst map[rune][]*rule
	gaps    []*rule        // for sounds that are not written
	plain   *regexp.Regexp // letters that all count alike in a word's shape; may be nil
}

var className = regexp.MustCompile(`\{[a-z]+\}`)

func (l *Lexicon) addRule(row textio.Row, classes map[string]string) (err error) {
	if l.letters == nil {
		l.letters = &letters{byFirst: map[rune][]*rule{}}
	}
	name, r := row.Get("letters"), rule{}
	if r.before, err = compile("(?:%s)$", row.Get("before"), classes); err != nil {
		return err
	}
	if r.after, err = compile("^(?:%s)", row.Get("after"), classes); err != nil {
		return err
	}
	if name != gapRule && className.FindString(name) == name {
		if name == "" || r.before == nil {
			return errors.New("a row needs letters, or a {class} with its pattern in the column before")
		}
		if classes[name] = strings.TrimSuffix(r.before.String(), "$"); name == plainClass {
			l.letters.plain = r.before
		}
		return nil
	}
	if r.ways, err = l.parseWays(row.Get("phones")); err != nil {
		return err
	}
	if name == gapRule {
		l.letters.gaps = append(l.letters.gaps, &r)
		return nil
	}
	for _, spelled := range strings.Fields(norm.NFC.String(strings.ReplaceAll(name, "◌", ""))) {
		each := r
		each.letters = spelled
		first, _ := utf8.DecodeRuneInString(spelled)
		l.letters.byFirst[first] = append(l.letters.byFirst[first], &each)
	}
	return nil
}

func compile(anchor, pattern string, classes map[string]string) (re *regexp.Regexp, err error) {
	if pattern == "" {
		return nil, nil
	}
	expanded := className.ReplaceAllStringFunc(pattern, func(name string) string {
		if classes[name] == "" {
			err = fmt.Errorf("the class %s is not defined above this row", name)
		}
		return classes[name]
	})
	const maxPattern = 1 << 14 // classes that nest could otherwise double at every row
	if err != nil {
		return nil, err
	}
	if len(expanded) > maxPattern {
		return nil, fmt.Errorf("%q is longer than %d bytes with its classes written out", pattern, maxPattern)
	}
	if re, err = regexp.Compile(fmt.Sprintf(anchor, strings.ReplaceAll(expanded, "◌", ""))); err != nil {
		return nil, fmt.Errorf("%q is not a regular expression", pattern)
	}
	return re, nil
}

func (l *Lexicon) parseWays(cell string) (ways []way, err error) {
	for text := range strings.SplitSeq(cell, "|") {
		phones := strings.Fields(text)
		if len(phones) == 0 || len(ways) == math.MaxUint8 {
			return nil, fmt.Errorf("expected phones, or %s for none, and at most %d ways between bars", silent, math.MaxUint8)
		}
		phones = slices.DeleteFunc(phones, func(p string) bool { return p == silent })
		named := slices.DeleteFunc(slices.Clone(phones), func(p string) bool { return p == previous || p == next })
		if err := l.checkPhones(named); err != nil {
			return nil, err
		}
		ways = append(ways, way{phones, hash([]rune(strings.Join(phones, " ")))})
	}
	return ways, nil
}

func (s *letters) knows(letter string) bool {
	r, _ := utf8.DecodeRuneInString(letter)
	return s.byFirst[r] != nil
}

// A step is a rule that applies at one place in a word.
type step struct {
	ways []way
	// What the guesser sees of the place; nil where there is one way only.
	clues, shapes []uint64
}

// steps reads a word from left to right. At each letter the first rule that
// matches applies, and after it the first gap rule that does.
func (s *letters) steps(word string) ([]step, error) {
	if utf8.RuneCountInString(word) > maxWordLetters {
		return nil, fmt.Errorf("it is longer than %d letters", maxWordLetters)
	}
	var steps []step
	view, seen := s.view(word), 0
	add := func(r *rule) {
		st := step{ways: r.ways}
		if len(r.ways) > 1 {
			st.clues, st.shapes = view.clues(seen, r.letters == "")
		}
		steps = append(steps, st)
	}
	for at := 0; at < len(word); {
		first, size := utf8.DecodeRuneInString(word[at:])
		r := firstMatch(s.byFirst[first], word, at)
		if r == nil && !isMark(first) {
			return nil, fmt.Errorf("no rule reads %q", first)
		} else if r != nil {
			add(r)
			size = len(r.letters)
		}
		for _, letter := range word[at : at+size] {
			if !isMark(letter) {
				seen++
			}
		}
		at += size
		if r := firstMatch(s.gaps, word, at); r != nil {
			add(r)
		}
	}
	return steps, nil
}

func firstMatch(rules []*rule, word string, at int) *rule {
	for _, r := range rules {
		if rest, ok := strings.CutPrefix(word[at:], r.letters); ok &&
			(r.after == nil || r.after.MatchString(rest)) && (r.before == nil || r.before.MatchString(word[:at])) {
			return r
		}
	}
	return nil
}

// sounds returns the phones that come of taking the chosen way at each step.
func sounds(steps []step, choices []uint8) []string {
	var written, phones []string
	for i, st := range steps {
		written = append(written, st.ways[choices[i]].phones...)
	}
	for i, p := range written {
		n := len(phones)
		switch {
		case p == previous && n > 0:
			p = phones[n-1]
		case p == next && i+1 < len(written):
			p = written[i+1]
		}
		if tripled := n > 1 && phones[n-1] == p && phones[n-2] == p; p != previous && p != next && !tripled {
			phones = append(phones, p)
		}
	}
	return phones
}

// explain returns choices that make steps sound as phones, or nil if there are none.
func explain(steps []step, phones []string) []uint8 {
	choices := make([]uint8, len(steps))
	failed := map[[2]int]bool{}
	var from func(i, at int) bool
	from = func(i, at int) bool {
		if i == len(steps) {
			return at == len(phones)
		}
		if failed[[2]int{i, at}] {
			return false
		}
		for choice, w := range steps[i].ways {
			if choices[i] = uint8(choice); w.fits(phones, at) && from(i+1, at+len(w.phones)) {
				return true
			}
		}
		failed[[2]int{i, at}] = true
		return false
	}
	if !from(0, 0) {
		return nil
	}
	return choices
}

func (w way) fits(phones []string, at int) bool {
	for _, p := range w.phones {
		switch {
		case p == previous && at > 0:
			p = phones[at-1]
		case p == next && at+1 < len(phones):
			p = phones[at+1]
		}
		if at == len(phones) || phones[at] != p {
			return false
		}
		at++
	}
	return true
}
