package lang

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

// Numbers is how a language says and writes its numbers.
type Numbers struct {
	// UnitsFirst is set where 25 is "five and twenty".
	UnitsFirst bool `toml:"units_first"`
	// DecimalComma is set where 2,5 is two and a half and 1.000 is a thousand.
	DecimalComma bool `toml:"decimal_comma"`
	// Words come from numbers.tsv.
	Words []NumberWord `toml:"-"`
}

// A NumberWord is one meaning of a word or short phrase in a number. With the
// role Holds, it may also be a word's ending, with a mark before it.
type NumberWord struct {
	Text  string
	Role  Role
	Value int64
	Loose bool // it has a meaning outside numbers too
}

// A Role is the part that a word plays in a number.
type Role uint8

// The roles.
const (
	Count    Role = iota // adds its value: five, twenty
	Scale                // multiplies what stands before it: hundred, thousand
	Fraction             // its value is in sixtieths: half is 30
	And                  // joins the parts of a number
	Less                 // takes minutes from an hour
	Point                // starts the decimals
	Clock                // announces a time of day
	Hour                 // an hour, only after a Clock word
	Minutes              // may follow the minutes of a time
	Holds                // a word that has a number inside it, for rules to translate: twice, third
	roles
)

// RoleNames are the roles as numbers.tsv writes them.
var RoleNames = [roles]string{"count", "scale", "fraction", "and", "less", "point", "clock", "hour", "minutes", "holds"}

// maxNumber keeps every product of a count and a scale within 64 bits.
const maxNumber = 1_000_000_000

// A numberWord is all the meanings of one word.
type numberWord struct {
	roles, loose uint16 // sets of roles
	values       [roles]int32
}

func (w *numberWord) is(r Role) bool { return w.roles&(1<<r) != 0 }

func (p *Profile) prepareNumbers() error {
	for _, entry := range p.spec.Numbers.Words {
		if err := entry.Check(); err != nil {
			return err
		}
		keys := p.MarkedKeys(entry.Text)
		w := p.numbers.meanings[strings.Join(keys, " ")]
		w.roles |= 1 << entry.Role
		w.values[entry.Role] = int32(entry.Value)
		if entry.Loose {
			w.loose |= 1 << entry.Role
		}
		if err := p.numbers.add(keys, w); err != nil {
			return fmt.Errorf("numbers: %w", err)
		}
	}
	return nil
}

// Check reports a value that does not suit the word's role.
func (w NumberWord) Check() error {
	switch words := len(strings.Fields(w.Text)); {
	case words == 0 || words > maxPhraseWords:
		return fmt.Errorf("%q must have 1 to %d words", w.Text, maxPhraseWords)
	case w.Role >= roles:
		return fmt.Errorf("%q has an unknown role", w.Text)
	case w.Value < 0 || w.Value > maxNumber:
		return fmt.Errorf("the value of %q must be from 0 to %d", w.Text, maxNumber)
	case w.Role == Scale && (w.Value < 100 || lowestPlace(w.Value) != w.Value):
		return fmt.Errorf("the scale %q must be 100 or a higher power of ten", w.Text)
	case w.Role == Fraction && (w.Value == 0 || w.Value >= 60):
		return fmt.Errorf("the fraction %q must be from 1 to 59 sixtieths", w.Text)
	}
	return nil
}

// isNumberWord reports whether a key can start a number by itself.
func (p *Profile) isNumberWord(key []byte) bool {
	w := p.numbers.meanings[string(key)]
	return w.is(Count) || w.is(Scale)
}

// lowestPlace returns the place of the last digit of n that is not zero: 100 for 2300.
func lowestPlace(n int64) int64 {
	place := int64(1)
	for ; n > 0 && n%10 == 0; n /= 10 {
		place *= 10
	}
	return place
}

// isNumeral reports whether a word is digits and their signs, with no letter.
func isNumeral(word []byte) bool {
	digits := false
	for _, b := range word {
		if b >= 'a' && b <= 'z' {
			return false
		}
		digits = digits || isDigit(b)
	}
	return digits && !bytes.ContainsFunc(word, unicode.IsLetter)
}
