package lang

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Words returns the words of a text as they are best read and spoken: in lower
// case, without punctuation, vowel marks, elongation or invisible characters,
// and with plain letters and ASCII digits. Accents stay, as do an apostrophe
// inside a word (don't) and the signs inside a number (12:30, 2.5, 50%).
func (p *Profile) Words(text string) []string {
	return strings.Fields(string(p.AppendWords(nil, []byte(text))))
}

// Keys returns the words of a text in the form in which they are compared.
func (p *Profile) Keys(text string) []string {
	return strings.Fields(p.Key(string(p.AppendWords(nil, []byte(text)))))
}

// Key folds away, letter for letter, what writers of a word disagree on:
// accents, hamza, and what the language lists. Its input is what Words returns.
func (p *Profile) Key(word string) string {
	return string(p.AppendKey(nil, []byte(word)))
}

// AppendKey is Key without allocation.
func (p *Profile) AppendKey(dst, word []byte) []byte {
	for len(word) > 0 {
		r, size := utf8.DecodeRune(word)
		word = word[size:]
		folded, listed := p.fold.change(r)
		if !listed {
			folded, _ = p.fold.change(bare(r))
		}
		dst = utf8.AppendRune(dst, folded)
	}
	return dst
}

// AppendWords is Words without allocation; it puts one space between words.
func (p *Profile) AppendWords(dst, text []byte) []byte {
	w := wordWriter{profile: p, out: dst, start: len(dst)}
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		plain := ""
		if r >= rune(shapes[0].form) {
			plain = unshape(r)
		}
		if plain == "" {
			w.write(r)
		}
		for _, r := range plain {
			w.write(r)
		}
	}
	return w.out
}

// class is what a character is to a word.
type class uint8

const (
	outside   class = iota // between words
	cased                  // a letter that may follow digits, as in 1st
	caseless               // a letter that starts a new word after digits
	ideograph              // a word by itself
	digit
	sign // a per cent or currency sign
)

// A wordWriter turns characters into words.
type wordWriter struct {
	profile *Profile
	out     []byte
	start   int   // where in out the first word goes
	last    class // of the last character written, or outside once its word has ended
	held    rune  // punctuation that stays only if the word goes on after it
}

const tatweel = 0x640

// isArabicLetter spares the script's basic letters a search of Unicode's tables.
func isArabicLetter(r rune) bool { return r >= 0x621 && r <= 0x64A && r != tatweel }

func (w *wordWriter) write(r rune) {
	if !isArabicLetter(r) {
		r = unicode.ToLower(r)
	}
	r, _ = w.profile.letters.change(r)
	switch {
	case r >= 'a' && r <= 'z':
		w.put(r, cased)
	case isArabicLetter(r):
		w.put(r, caseless)
	case r == '\'' || r == '’' || r == '‘' || r == 'ʼ' || r == '´' || r == '`':
		w.hold('\'', w.last == cased)
	case r == '.' || r == ',' || r == ':' || r == '/':
		w.hold(r, w.last == digit)
	case r == '٫':
		w.hold('.', w.last == digit)
	case r == '٬':
		w.hold(',', w.last == digit)
	case r == '%' || r == '٪':
		w.put('%', sign)
	case r == ' ':
		w.last, w.held = outside, 0
	case r == tatweel:
	case unicode.IsLetter(r):
		w.put(r, letterClass(r))
	case unicode.IsDigit(r):
		w.put(PlainDigit(r), digit)
	case optionalMark(r):
		w.mark(r)
	case unicode.IsMark(r):
		w.put(r, caseless)
	case unicode.Is(unicode.Sc, r):
		w.put(r, sign)
	case !unicode.Is(unicode.Cf, r):
		w.last, w.held = outside, 0
	}
}

func letterClass(r rune) class {
	switch {
	case r < 0x590 || r >= 0x1E00 && r < 0x2000:
		return cased
	case r >= 0x2E80 && unicode.Is(unicode.Han, r):
		return ideograph
	}
	return caseless
}

func (w *wordWriter) hold(r rune, inWord bool) {
	if inWord && w.held == 0 {
		w.held = r
	} else {
		w.last, w.held = outside, 0
	}
}

func (w *wordWriter) put(r rune, c class) {
	apart := w.last == outside || w.last == ideograph || c == ideograph ||
		w.held != 0 && c != w.last ||
		c != w.last && (c == caseless && w.last != cased || w.last == caseless && c != cased)
	switch {
	case apart && len(w.out) > w.start:
		w.out = append(w.out, ' ')
	case w.held != 0:
		w.out = append(w.out, byte(w.held))
	}
	w.out = utf8.AppendRune(w.out, r)
	w.last, w.held = c, 0
}

// mark joins a combining mark to the letter before it where Unicode has one
// letter for the two, so that both ways of typing it agree. Other marks go.
func (w *wordWriter) mark(r rune) {
	if w.last == outside || w.held != 0 {
		return
	}
	base, size := utf8.DecodeLastRune(w.out)
	if letter, ok := compose(base, r); ok {
		letter, _ = w.profile.letters.change(letter)
		w.out = utf8.AppendRune(w.out[:len(w.out)-size], letter)
	}
}
