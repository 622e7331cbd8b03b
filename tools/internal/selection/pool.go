package selection

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/tools/internal/textio"
)

// ReadPool reads untranslated sentences in the given languages. A table has a
// column for each. Any other file has a sentence a line, perhaps under the language's code.
func ReadPool(path string, codes []string) ([]Entry, error) {
	data, err := textio.ReadBytes(path, textio.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".bz2")
	if len(codes) > 1 || codes[0] != "" && slices.Contains([]string{".tsv", ".csv", ".xlsx"}, filepath.Ext(name)) {
		return parseEntries(path, data, codes)
	}
	var entries []Entry
	divided := 0
	err = textio.EachLine(bytes.NewReader(data), path, func(_ int, line string) error {
		text := strings.TrimSpace(line)
		if len(entries) == 0 {
			switch cells := strings.Split(strings.ToLower(text), "\t"); {
			case strings.HasPrefix(text, `{"`) && json.Valid([]byte(text)):
				return errors.New("the file is JSON, and a pool has a sentence a line; export a log with 'board log' and no --json")
			case strings.HasPrefix(text, "<?xml"), strings.HasPrefix(text, "<tmx"):
				return errTable
			case codes[0] != "" && textio.Column(cells, codes[0]) >= 0:
				if len(cells) > 1 {
					return errTable
				}
				return nil
			}
		}
		if strings.Contains(text, "\t") || strings.Contains(text, "|||") {
			divided++
		}
		if text != "" {
			entries = append(entries, Entry{line})
		}
		return nil
	})
	switch {
	case errors.Is(err, errTable):
		return parseEntries(path, data, codes)
	case err == nil && divided > 1 && 2*divided > len(entries):
		return nil, fmt.Errorf("%s: most lines have a tab or |||; a pool has a sentence a line, or is a table with tabs under a header of language codes", path)
	}
	return entries, err
}

var errTable = errors.New("the file is a table, whatever its name")

// ReadEntries reads the columns of the given languages from a table, such as a sheet that is with a translator.
func ReadEntries(path string, codes []string) ([]Entry, error) {
	data, err := textio.ReadBytes(path, textio.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return parseEntries(path, data, codes)
}

func parseEntries(path string, data []byte, codes []string) ([]Entry, error) {
	if slices.Contains(codes, "") {
		return nil, fmt.Errorf("%s: the source language is not known; give the seed a header of language codes", path)
	}
	table, err := textio.ParseTable(path, data, codes...)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(table.Rows))
	for i, row := range table.Rows {
		for _, code := range codes {
			entries[i] = append(entries[i], row.Get(code))
		}
	}
	return entries, nil
}
