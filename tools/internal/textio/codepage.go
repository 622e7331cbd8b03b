package textio

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var (
	errMixed     = errors.New("this line is not valid UTF-8, though other text in the file is; retype it, or save the file again as UTF-8")
	errUnknown   = errors.New("the text is neither Unicode nor clearly Windows-1256 or Windows-1252; save the file as UTF-8")
	errTwoCoding = errors.New("this line is in another encoding than the lines before it; save the whole file as UTF-8")
)

// toUTF8 decodes a line. The first line that is not ASCII settles the encoding, and later ones must agree.
func (l *lineReader) toUTF8(line []byte) ([]byte, error) {
	valid := utf8.Valid(line)
	extra := len(line) - utf8.RuneCount(line) // of the bytes that continue a character
	switch {
	case valid && (extra == 0 || l.codePage == nil):
		l.unicode = l.unicode || extra > 0
		return line, nil
	case l.unicode:
		return nil, errMixed
	case l.codePage == nil:
		ahead, _ := l.in.Peek(l.in.Buffered())
		var err error
		if l.codePage, err = guessCodePage(append(append(bytes.Clone(line), '\n'), ahead...)); err != nil {
			return nil, err
		}
	// One Arabic letter and a question mark can be valid UTF-8 by chance.
	case valid && (extra > 1 || l.codePage != charmap.Windows1256):
		return nil, errTwoCoding
	case l.codePage == charmap.Windows1252:
		if page, _ := guessCodePage(line); page == charmap.Windows1256 {
			return nil, errTwoCoding
		}
	}
	return l.codePage.NewDecoder().Bytes(line)
}

// guessCodePage tells Windows-1256 from Windows-1252 by the words that each
// makes of the bytes, and refuses text that is likely to be in neither.
func guessCodePage(sample []byte) (*charmap.Charmap, error) {
	good, bad := 0, 0
	for rest := sample; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if rest = rest[size:]; size > 1 {
			good += size
		} else if r == utf8.RuneError {
			bad++
		}
	}
	if good > bad {
		return nil, errMixed
	}
	arabic, _ := charmap.Windows1256.NewDecoder().String(string(sample))
	western, _ := charmap.Windows1252.NewDecoder().String(string(sample))
	a, w := countWords(arabic), countWords(western)
	switch {
	case a.arabic > 0 && a.arabic >= 4*a.mixed:
		return charmap.Windows1256, nil
	case 10*w.allAccented > w.accented, notWestern.MatchString(western):
	case w.accented > 0 || !strings.ContainsFunc(arabic, isArabicLetter):
		return charmap.Windows1252, nil
	}
	return nil, errUnknown
}

// notWestern matches what Czech, Polish, Turkish or Japanese text turns into when it is read as Windows-1252.
var notWestern = regexp.MustCompile(`[ýþðšžÝÞÐŠŽƒ\x{FFFD}]|\pL[³¹¾¿£]\pL`)

type wordCounts struct {
	arabic, mixed         int // of two or more Arabic letters alone; of Arabic and Latin letters
	accented, allAccented int // of ASCII and other letters; of two or more letters, none of them ASCII
}

func isArabicLetter(r rune) bool { return unicode.IsLetter(r) && unicode.Is(unicode.Arabic, r) }

func countWords(text string) (c wordCounts) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) }) {
		var ascii, arabic, other int
		for _, r := range word {
			switch {
			case r < utf8.RuneSelf:
				ascii++
			case r >= 0x600:
				arabic++
			default:
				other++
			}
		}
		switch {
		case arabic > 0 && ascii+other > 0:
			c.mixed++
		case arabic > 1:
			c.arabic++
		case other > 0 && ascii > 0:
			c.accented++
		case other > 1:
			c.allAccented++
		}
	}
	return c
}

var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)`)

// declaredCodePage returns the code page that an XML declaration names, or nil.
func declaredCodePage(head []byte) *charmap.Charmap {
	m := xmlEncoding.FindSubmatch(head[:min(len(head), 200)])
	if m == nil || utf8.Valid(head[:bytes.LastIndexByte(head, '>')+1]) {
		return nil
	}
	plain := strings.NewReplacer(" ", "", "-", "")
	for _, e := range charmap.All {
		if page, ok := e.(*charmap.Charmap); ok && strings.EqualFold(plain.Replace(page.String()), plain.Replace(string(m[1]))) {
			return page
		}
	}
	return nil
}
