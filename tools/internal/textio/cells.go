package textio

import (
	"fmt"
	"strings"
)

// A record is a row of cells, before any header gives them meaning.
type record struct {
	line  int
	cells []string
}

const tripleBar = "|||"

// delimiters are tried in this order.
var delimiters = []string{"\t", tripleBar, ",", ";", "|"}

// splitCells cuts text, whose first line has the given number, into records.
//
// With commas and semicolons, quotes are always a spreadsheet's. With tabs,
// corpora have them as part of the text, as in `"Why?" he asked`. There, they
// are taken off only if the whole file follows a spreadsheet's habits.
func splitCells(name, text string, line int, delimiter string) ([]record, error) {
	if delimiter == tripleBar || !strings.Contains(text, `"`) {
		return splitPlain(text, line, delimiter), nil
	}
	records, habitual, err := splitQuoted(name, text, line, delimiter)
	if delimiter == "\t" && (err != nil || !habitual) {
		records = splitPlain(text, line, delimiter)
		for _, r := range records {
			for i, cell := range r.cells {
				// Nobody but a spreadsheet doubles quotes.
				if inner, rest, ok := cutQuoted(cell); ok && rest == "" && strings.Contains(inner, `"`) {
					r.cells[i] = inner
				}
			}
		}
		return records, nil
	}
	return records, err
}

func splitPlain(text string, line int, delimiter string) (records []record) {
	for row := range strings.Lines(text) {
		if row != "\n" {
			records = append(records, record{line, strings.SplitN(strings.TrimSuffix(row, "\n"), delimiter, maxColumns+1)})
		}
		line++
	}
	return records
}

// splitQuoted reads quoted cells, which may hold delimiters and line ends. It
// also reports whether a spreadsheet could have written the text.
func splitQuoted(name, text string, line int, delimiter string) (records []record, habitual bool, err error) {
	habitual = true
	quotesAll := strings.HasPrefix(text, `"`) // even the header
	for text != "" {
		r, hidesDelimiter := record{line: line}, false
		for ended := false; !ended; {
			var cell string
			if start := strings.TrimLeft(text, " "); strings.HasPrefix(start, `"`) {
				inner, rest, closed := cutQuoted(start)
				text = strings.TrimLeft(rest, " ")
				if !closed || text != "" && text[0] != '\n' && text[0] != delimiter[0] {
					return nil, false, fmt.Errorf(`%s:%d: a cell starts with a quote and does not end with one; put quotes round the whole cell, and double those inside it`, name, line)
				}
				breaks := strings.Count(inner, "\n")
				hidesDelimiter = hidesDelimiter || strings.Contains(inner, delimiter)
				// Tokenised text has spaces inside its quotes; quotes on two rows are two quotes.
				habitual = habitual && (len(inner) < 3 || inner[0] != ' ' || inner[len(inner)-1] != ' ' || quotesAll) &&
					(breaks == 0 || !strings.Contains(inner, delimiter))
				cell, line = inner, line+breaks
			} else {
				end := strings.IndexAny(text, delimiter+"\n")
				if end < 0 {
					end = len(text)
				}
				cell, text = text[:end], text[end:]
				habitual = habitual && !strings.Contains(cell, `"`)
			}
			if len(r.cells) <= maxColumns {
				r.cells = append(r.cells, cell)
			}
			if ended = text == "" || text[0] == '\n'; text != "" {
				text = text[1:]
			}
		}
		habitual = habitual && (!hidesDelimiter || records == nil || len(r.cells) >= len(records[0].cells))
		if line++; len(r.cells) > 1 || r.cells[0] != "" {
			records = append(records, r)
		}
	}
	return records, habitual, nil
}

// cutQuoted reads the quoted cell that text starts with.
func cutQuoted(text string) (inner, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", text, false
	}
	for at := 1; ; at += 2 {
		i := strings.IndexByte(text[at:], '"')
		if i < 0 {
			return "", text, false
		}
		if at += i; !strings.HasPrefix(text[at:], `""`) {
			return strings.ReplaceAll(text[1:at], `""`, `"`), text[at+1:], true
		}
	}
}
