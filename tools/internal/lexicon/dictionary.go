package lexicon

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dragoman/tools/internal/textio"
)

// An Entry is one pronunciation of a word.
type Entry struct {
	Word   string
	Phones []string
}

// ReadDictionary reads a table with the columns word and phones, or a CMU
// dictionary: lines of a word and its phones, with "word(2)" for a variant.
func ReadDictionary(path string) ([]Entry, error) {
	data, err := textio.ReadBytes(path, textio.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return parseDictionary(path, data)
}

func parseDictionary(name string, data []byte) (entries []Entry, err error) {
	if isTable(name, data) {
		entries, err = tableEntries(name, data)
	} else {
		entries, err = cmuEntries(name, data)
	}
	if err == nil && len(entries) == 0 {
		err = errors.New(name + ": it has no words")
	}
	return entries, err
}

// header matches a row that has the cell "word" and the cell "phones".
var header = regexp.MustCompile(`(?i)(^|[\t,;|])[ "]*(word|phones)[ "]*[\t,;|](.*[\t,;|])?[ "]*(word|phones)[ "]*($|[\t,;|])`)

// isTable goes by the content too, since a spreadsheet saves a table with tabs as .txt.
func isTable(name string, data []byte) (found bool) {
	const titles = 20 // rows, as many as a table may have down to its header
	if slices.Contains([]string{".tsv", ".csv", ".xlsx"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))) {
		return true
	}
	_ = textio.EachLine(bytes.NewReader(data), name, func(number int, line string) error {
		if found = !isComment(line) && header.MatchString(line); found || number == titles {
			return io.EOF
		}
		return nil
	})
	return found
}

func isComment(line string) bool {
	return strings.HasPrefix(line, ";;") || strings.HasPrefix(line, "##")
}

func cmuEntries(name string, data []byte) (entries []Entry, err error) {
	err = textio.EachLine(bytes.NewReader(data), name, func(_ int, line string) error {
		fields := strings.Fields(line)
		// A word may begin with #, as CMUdict's "#HASH-MARK" does, but a phone does not.
		for i, field := range fields {
			if field == "#" || i > 0 && field[0] == '#' {
				fields = fields[:i]
				break
			}
		}
		switch {
		case len(fields) == 0 || isComment(fields[0]):
		case len(fields) == 1:
			return fmt.Errorf("%q has no phones", fields[0])
		case len(entries) == 0 && strings.EqualFold(strings.Join(fields, " "), "word phones"):
		default:
			entries = append(entries, Entry{withoutVariantNumber(fields[0]), fields[1:]})
		}
		return nil
	})
	return entries, err
}

func tableEntries(name string, data []byte) ([]Entry, error) {
	table, err := textio.ParseTable(name, data, "word", "phones")
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(table.Rows))
	for i, row := range table.Rows {
		if entries[i], err = rowEntry(row); err != nil {
			return nil, row.Errorf("%w", err)
		}
	}
	return entries, nil
}

func rowEntry(row textio.Row) (Entry, error) {
	e := Entry{withoutVariantNumber(row.Get("word")), strings.Fields(row.Get("phones"))}
	if e.Word == "" || len(e.Phones) == 0 {
		return e, errors.New("a row needs a word and its phones")
	}
	return e, nil
}

func withoutVariantNumber(word string) string {
	if open := strings.LastIndexByte(word, '('); open > 0 && strings.HasSuffix(word, ")") {
		if _, err := strconv.Atoi(word[open+1 : len(word)-1]); err == nil {
			return word[:open]
		}
	}
	return word
}
