package lang

import (
	"sort"
	"unicode"
)

//go:generate go run gen.go

// A composition says that letter is base with mark added.
type composition struct{ letter, base, mark uint16 }

// A shape is a ligature or presentation form. Its plain letters run in
// shapeLetters from the previous shape's end to its own.
type shape struct{ form, end uint16 }

// unshape returns the plain letters of a presentation form, or "".
func unshape(r rune) string {
	i := sort.Search(len(shapes), func(i int) bool { return rune(shapes[i].form) >= r })
	switch {
	case i == len(shapes) || rune(shapes[i].form) != r:
		return ""
	case i == 0:
		return shapeLetters[:shapes[0].end]
	}
	return shapeLetters[shapes[i-1].end:shapes[i].end]
}

// compose returns the one letter that is base with mark, if there is one.
func compose(base, mark rune) (rune, bool) {
	if mark > 0x345 && (mark < 0x653 || mark > 0x655) {
		return 0, false
	}
	for _, c := range &compositions {
		if rune(c.base) == base && rune(c.mark) == mark {
			return rune(c.letter), true
		}
	}
	return 0, false
}

// bare returns a letter without its accents or its hamza. Cyrillic letters
// keep theirs, since writers never leave them out; most Arabic ones have none.
func bare(r rune) rune {
	for r >= 0xC0 && (r < 0x400 || r > 0x52F) && (r < 0x627 || r > 0x6BF) {
		i := sort.Search(len(compositions), func(i int) bool { return rune(compositions[i].letter) >= r })
		if i == len(compositions) || rune(compositions[i].letter) != r {
			break
		}
		r = rune(compositions[i].base)
	}
	return r
}

// optionalMark reports whether r is a mark that writers add or leave out at
// will. The marks of the scripts above U+0900 spell their vowels, and stay.
func optionalMark(r rune) bool {
	return (r < 0x900 || r >= 0xFE00 && r <= 0xFE2F) && unicode.IsMark(r)
}

// PlainDigit returns the ASCII form of a decimal digit of any script, and any other
// character as it is. Unicode keeps each script's digits in a run from zero to nine.
func PlainDigit(r rune) rune {
	if !unicode.IsDigit(r) {
		return r
	}
	zero := r
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return '0' + (r-zero)%10
}
