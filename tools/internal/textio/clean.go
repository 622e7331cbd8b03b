package textio

import (
	"html"
	"regexp"
	"strings"
	"unicode/utf8"
)

// colourCode is what a terminal's colours leave in captured text. Its digits would be read as a number.
var colourCode = regexp.MustCompile(`^\x1B\[[0-9;]{0,30}[mK]`)

// appendClean appends text without its direction marks, colour codes and other
// invisible characters, and with a space for each control character but the tab.
func appendClean(dst, text []byte) []byte {
	for len(text) > 0 {
		r, size := rune(text[0]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRune(text)
		}
		switch {
		case r == 0x1B && colourCode.Match(text):
			size = len(colourCode.Find(text))
		case r < ' ' && r != '\t' || r >= 0x7F && r < 0xA0:
			dst = append(dst, ' ')
		case r < utf8.RuneSelf:
			dst = append(dst, text[0])
		case !invisible(r):
			dst = append(dst, text[:size]...)
		}
		text = text[size:]
	}
	return dst
}

func invisible(r rune) bool {
	return r == 0xFEFF || r == 0xAD || r == 0x61C || r == 0x200B || r == 0x200E || r == 0x200F || r == 0x2060 ||
		r >= 0x202A && r <= 0x202E || r >= 0x2066 && r <= 0x2069
}

// markup is what web pages, subtitles and Moses' tokeniser leave in sentences.
var markup = regexp.MustCompile(`(?i)</?(b|i|u|em|strong|span|font|br)( [a-z]+=[^<>]{0,200})? ?/?>|&(amp|apos|quot|lt|gt|nbsp|#\d{2,5});`)

// Plain returns a corpus's sentence without markup, and without spaces around it.
func Plain(sentence string) string {
	if strings.ContainsAny(sentence, "<&") {
		sentence = markup.ReplaceAllStringFunc(sentence, func(found string) string {
			if found[0] == '&' {
				return string(appendClean(nil, []byte(html.UnescapeString(strings.ToLower(found)))))
			} else if strings.EqualFold(found[1:3], "br") {
				return " "
			}
			return ""
		})
	}
	return strings.TrimSpace(sentence)
}
