package textio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/internal/fileerr"
)

// tableEndings are what may follow a table's name once a spreadsheet or an editor has saved it.
var tableEndings = []string{".tsv", ".csv", ".xlsx", ".txt", ".tmx", ".tsv.txt", ".tsv.csv", ".tsv.xlsx"}

// TableName returns the name, ending in .tsv, of the table that a file such as
// Rules.xlsx or rules.csv.gz holds, or "" if the file is no table.
func TableName(file string) string {
	stem := strings.ToLower(uncompressed(file))
	for _, ending := range slices.Backward(tableEndings) {
		// Office programs keep a lock beside an open file, and macOS its attributes.
		if stem, ok := strings.CutSuffix(stem, ending); ok && !strings.HasPrefix(stem, "~") && !strings.HasPrefix(stem, ".") {
			return stem + ".tsv"
		}
	}
	return ""
}

func uncompressed(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".bz2")
}

// Locate returns the file that holds a table with a fixed name, such as rules.tsv,
// or "" if there is none. Two such files are refused, since one would be ignored.
func Locate(table string) (string, error) {
	dir := filepath.Dir(table)
	name, err := locate(os.DirFS(dir), dir, filepath.Base(table))
	if name == "" {
		return "", err
	}
	return filepath.Join(dir, name), nil
}

func locate(files fs.FS, dir, table string) (found string, err error) {
	folder := path.Dir(table)
	entries, err := fs.ReadDir(files, folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fileerr.Name(filepath.Join(dir, folder), err)
	}
	for _, entry := range entries {
		if TableName(entry.Name()) != path.Base(table) {
			continue
		} else if found != "" {
			return "", fmt.Errorf("%s and %s are both there; keep the one that is meant, and move the other away", filepath.Join(dir, found), entry.Name())
		}
		found = path.Join(folder, entry.Name())
	}
	return found, nil
}

// EachRow visits the rows of a table that need not exist, found as by Locate.
// Errors call the folder dir, and one from visit gets the file and line in front.
func EachRow(files fs.FS, dir, table string, required []string, visit func(Row) error) error {
	t, err := OptionalTable(files, dir, table, required...)
	if err != nil {
		return err
	}
	for _, row := range t.Rows {
		if err := visit(row); err != nil {
			return row.Errorf("%w", err)
		}
	}
	return nil
}

// OptionalTable reads a table as EachRow does. One that does not exist has no header and no rows.
func OptionalTable(files fs.FS, dir, table string, required ...string) (*Table, error) {
	name, err := locate(files, dir, table)
	if name == "" {
		return &Table{Path: filepath.Join(dir, table)}, err
	}
	shown := filepath.Join(dir, name)
	f, err := files.Open(name)
	if err != nil {
		return nil, fileerr.Name(shown, err)
	}
	defer f.Close()
	data, err := readFile(f, shown, MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return ParseTable(shown, data, required...)
}
