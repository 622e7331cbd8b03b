package selection

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/tools/internal/textio"
)

// ReadPool reads untranslated sentences in the given languages. A table, known by
// its name, has a column for each. Any other file has a sentence a line, perhaps
// under the language's code.
func ReadPool(path string, codes []string) ([]Entry, error) {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
	if len(codes) > 1 || codes[0] != "" && slices.Contains([]string{".tsv", ".csv", ".xlsx"}, extension) {
		return ReadEntries(path, codes)
	}
	var entries []Entry
	err := textio.EachFileLine(path, func(number int, line string) error {
		switch {
		case number == 1 && strings.HasPrefix(line, `{"`) && json.Valid([]byte(line)):
			return errors.New("the file is JSON, and a pool has a sentence a line; export a log with 'board log' and no --json")
		case number > 1 || !strings.EqualFold(strings.TrimSpace(line), codes[0]):
			entries = append(entries, Entry{line})
		}
		return nil
	})
	return entries, err
}

// ReadEntries reads the columns of the given languages from a table, such as a sheet that is with a translator.
func ReadEntries(path string, codes []string) ([]Entry, error) {
	if slices.Contains(codes, "") {
		return nil, fmt.Errorf("%s: the source language is not known; give the seed a header of language codes", path)
	}
	table, err := textio.ReadTable(path, codes...)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(table.Rows))
	for i, row := range table.Rows {
		for _, code := range codes {
			entries[i] = append(entries[i], oneLine(row.Get(code)))
		}
	}
	return entries, nil
}

// oneLine replaces the tabs and line breaks that a spreadsheet's cell may hold.
func oneLine(cell string) string {
	return strings.Join(strings.FieldsFunc(cell, func(r rune) bool { return r == '\t' || r == '\n' || r == '\r' }), " ")
}
