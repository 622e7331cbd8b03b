package lang

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A SpellingRule is a row of spelling.tsv, which says how digits are read aloud.
//
// If When is a number, the rule belongs to the named Set and holds from that
// number up to the set's next rule. In Say, {high} is the number divided by the
// greatest power of ten in When, {low} is the remainder and {all} the number
// itself. Text in square brackets is left out when the remainder is zero.
//
// If Set is "shape", When is a word with # for each run of digits, such as
// "#:#", and in Say, {1} and {2} are those runs.
//
// A part is spelled by the rule's own set unless it names another: {low:ordinal}.
// The set "digits" is built in, and reads digits one by one as "cardinal" does.
type SpellingRule struct{ Set, When, Say string }

const (
	shapeSet    = "shape"
	digitsSet   = "digits"
	cardinalSet = "cardinal"

	maxSpelledDigits = 12  // longer runs are read one by one
	maxSpellingSteps = 200 // for one run of digits; ends a grammar that loops
	maxRuns          = 4
)

type speller struct {
	sets   map[string][]numberRule // each in rising order
	shapes map[string][]spellingPart
}

type numberRule struct {
	from, divisor int64
	say           []spellingPart
}

// A spellingPart is fixed words, or a number to be spelled by a set.
type spellingPart struct {
	words    string
	of, set  string
	optional bool
}

func (p *Profile) prepareSpelling() error {
	if len(p.spec.Spelling) == 0 {
		return nil
	}
	s := speller{map[string][]numberRule{}, map[string][]spellingPart{}}
	named := []string{cardinalSet}
	for _, rule := range p.spec.Spelling {
		say, err := rule.parts()
		if err != nil {
			return err
		}
		for _, part := range say {
			named = append(named, part.set)
		}
		if rule.Set == shapeSet {
			s.shapes[rule.When] = say
			continue
		}
		from, _ := strconv.ParseInt(rule.When, 10, 64)
		divisor := int64(1)
		for divisor <= from/10 {
			divisor *= 10
		}
		s.sets[rule.Set] = append(s.sets[rule.Set], numberRule{from, divisor, say})
	}
	for _, rules := range s.sets {
		slices.SortStableFunc(rules, func(a, b numberRule) int { return cmp.Compare(a.from, b.from) })
	}
	for _, set := range named {
		if rules := s.sets[set]; set != "" && set != digitsSet && (rules == nil || rules[0].from != 0) {
			return fmt.Errorf("spelling: the set %q needs a rule for 0", set)
		}
	}
	p.spelling = s
	return nil
}

// Check reports a rule that is not well formed.
func (r SpellingRule) Check() error {
	_, err := r.parts()
	return err
}

func (r SpellingRule) parts() ([]spellingPart, error) {
	allowed, ownSet := []string{"high", "low", "all"}, r.Set
	if r.Set == shapeSet {
		allowed, ownSet = []string{"1", "2", "3", "4"}[:min(strings.Count(r.When, "#"), maxRuns)], cardinalSet
	} else if n, err := strconv.ParseInt(r.When, 10, 64); err != nil || n < 0 {
		return nil, fmt.Errorf("%q is not a whole number", r.When)
	}
	var parts []spellingPart
	optional := false
	for field := range strings.FieldsSeq(r.Say) {
		field, opens := strings.CutPrefix(field, "[")
		field, closes := strings.CutSuffix(field, "]")
		part := spellingPart{words: field, optional: optional || opens}
		optional = part.optional && !closes
		if strings.ContainsAny(field, "{}[]") || field == "" {
			of, set, _ := strings.Cut(strings.TrimSuffix(strings.TrimPrefix(field, "{"), "}"), ":")
			if !slices.Contains(allowed, of) || !strings.HasSuffix(field, "}") {
				return nil, fmt.Errorf("%q in %q is neither a word nor one of {%s}", field, r.Say, strings.Join(allowed, "}, {"))
			}
			part.words, part.of, part.set = "", of, cmp.Or(set, ownSet)
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// Spoken returns the words of a text with its digits spelled out.
func (p *Profile) Spoken(text string) []string {
	var out []byte
	for _, word := range p.Words(text) {
		out = p.AppendSpelled(out, []byte(word))
	}
	return strings.Fields(string(out))
}

// SpellingWords lists every word that AppendSpelled can add, for a voice to have ready.
func (p *Profile) SpellingWords() []string {
	var words []string
	for _, rule := range p.spec.Spelling {
		parts, _ := rule.parts()
		for _, part := range parts {
			if part.words != "" {
				words = append(words, part.words)
			}
		}
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// AppendSpelled appends one of Words' words as it is said: "12:05" becomes
// "twelve oh five". A word without digits stays as it is. Each word that is
// added follows a space, unless dst is empty.
func (p *Profile) AppendSpelled(dst, word []byte) []byte {
	s := &p.spelling
	if s.sets == nil {
		return appendWord(dst, word)
	}
	var plainSpace, shapeSpace [48]byte
	if len(word) <= len(plainSpace) {
		word = p.appendUngrouped(plainSpace[:0], word)
	}
	var runs [maxRuns][]byte
	shape, n := shapeSpace[:0], 0
	for rest := word; len(rest) > 0 && len(word) <= len(shapeSpace); {
		var run []byte
		if run, rest = nextRun(rest); !isDigit(run[0]) {
			shape = append(shape, run...)
			continue
		}
		shape = append(shape, '#')
		runs[n%maxRuns] = run
		n++
	}
	if say, ok := s.shapes[string(shape)]; ok && n <= maxRuns {
		for _, part := range say {
			if part.of == "" {
				dst = appendWord(dst, part.words)
			} else {
				// Inside a shape a leading zero is padding, as in 07:05.
				dst = s.appendRun(dst, runs[part.of[0]-'1'], part.set, len(shape) > 1)
			}
		}
		return dst
	}
	if n == 0 && len(word) <= len(shapeSpace) {
		return appendWord(dst, word)
	}
	for len(word) > 0 {
		var run []byte
		run, word = nextRun(word)
		if say, ok := s.shapes[string(run)]; ok && run[0] != '#' {
			for _, part := range say {
				dst = appendWord(dst, part.words)
			}
		} else if isDigit(run[0]) {
			dst = s.appendRun(dst, run, cardinalSet, false)
		} else if run[len(run)-1] >= 'a' {
			dst = appendWord(dst, run)
		}
	}
	return dst
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// nextRun cuts off the leading digits of a word, or all that precedes them.
func nextRun(word []byte) (run, rest []byte) {
	n := 1
	for n < len(word) && isDigit(word[n]) == isDigit(word[0]) {
		n++
	}
	return word[:n], word[n:]
}

func appendWord[T string | []byte](dst []byte, word T) []byte {
	if len(dst) > 0 {
		dst = append(dst, ' ')
	}
	return append(dst, word...)
}

func (s *speller) appendRun(dst, run []byte, set string, padded bool) []byte {
	if set == digitsSet || len(run) > maxSpelledDigits || !padded && len(run) > 1 && run[0] == '0' {
		for _, d := range run {
			steps := maxSpellingSteps
			dst = s.appendNumber(dst, int64(d-'0'), cardinalSet, &steps)
		}
		return dst
	}
	steps := maxSpellingSteps
	return s.appendNumber(dst, digitsValue(run), set, &steps)
}

func digitsValue(digits []byte) (n int64) {
	for _, d := range digits {
		n = 10*n + int64(d-'0')
	}
	return n
}

func (s *speller) appendNumber(dst []byte, n int64, set string, steps *int) []byte {
	if *steps--; *steps < 0 {
		return dst
	}
	if set == digitsSet {
		if n > 9 {
			dst = s.appendNumber(dst, n/10, set, steps)
		}
		return s.appendNumber(dst, n%10, cardinalSet, steps)
	}
	rules := s.sets[set]
	i := len(rules) - 1
	for rules[i].from > n {
		i--
	}
	high, low := n/rules[i].divisor, n%rules[i].divisor
	for _, part := range rules[i].say {
		switch {
		case part.optional && low == 0:
		case part.of == "":
			dst = appendWord(dst, part.words)
		case part.of == "high":
			dst = s.appendNumber(dst, high, part.set, steps)
		case part.of == "low":
			dst = s.appendNumber(dst, low, part.set, steps)
		default:
			dst = s.appendNumber(dst, n, part.set, steps)
		}
	}
	return dst
}

// appendUngrouped appends a word without the signs that group its thousands,
// and with a point for its decimal sign: the form in which numbers travel.
func (p *Profile) appendUngrouped(dst, word []byte) []byte {
	group, decimal := byte(','), byte('.')
	if p.spec.Numbers.DecimalComma {
		group, decimal = decimal, group
	}
	for before := word[:0]; len(word) > 0; {
		var run, after []byte
		if run, word = nextRun(word); len(word) > 0 {
			after, _ = nextRun(word)
		}
		between := len(run) == 1 && len(before) > 0 && len(after) > 0
		switch {
		case between && run[0] == group && len(after) == 3 && len(before) <= 3 && string(before) != "0":
		case between && run[0] == decimal:
			dst = append(dst, '.')
		default:
			dst = append(dst, run...)
		}
		before = run
	}
	return dst
}
