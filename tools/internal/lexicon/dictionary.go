package lexicon

import (
	"errors"
	"fmt"
	"path/filepath"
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
	switch strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz"))) {
	case ".tsv", ".csv", ".xlsx":
		table, err := textio.ReadTable(path, "word", "phones")
		if err != nil {
			return nil, err
		}
		return tableEntries(table)
	}
	var entries []Entry
	err := textio.EachFileLine(path, func(_ int, line string) error {
		line, _, _ = strings.Cut(line, " #")
		fields := strings.Fields(line)
		switch {
		case len(fields) == 0 || strings.HasPrefix(line, ";;") || strings.HasPrefix(line, "##"):
		case len(fields) == 1:
			return fmt.Errorf("%q has no phones", fields[0])
		case len(entries) == 0 && strings.EqualFold(strings.Join(fields, " "), "word phones"):
		default:
			entries = append(entries, Entry{withoutVariantNumber(fields[0]), fields[1:]})
		}
		return nil
	})
	if err == nil && len(entries) == 0 {
		err = errors.New(path + ": it has no words")
	}
	return entries, err
}

func tableEntries(table *textio.Table) ([]Entry, error) {
	entries := make([]Entry, len(table.Rows))
	for i, row := range table.Rows {
		entries[i] = Entry{row.Get("word"), strings.Fields(row.Get("phones"))}
		if entries[i].Word == "" || len(entries[i].Phones) == 0 {
			return nil, row.Errorf("a row needs a word and its phones")
		}
	}
	return entries, nil
}

func withoutVariantNumber(word string) string {
	if open := strings.LastIndexByte(word, '('); open > 0 && strings.HasSuffix(word, ")") {
		if _, err := strconv.Atoi(word[open+1 : len(word)-1]); err == nil {
			return word[:open]
		}
	}
	return word
}
