package textio

import (
	"fmt"
	"slices"
	"strings"
)

// A Table is a file of rows under a header.
type Table struct {
	Path   string
	Header []string // in lower case
	Rows   []Row    // without the empty ones
}

// A Row has one cell for each column of the header, without spaces around it.
type Row struct {
	Line  int
	Cells []string
	table *Table
}

// Column returns the index of the named column, or -1.
func (t *Table) Column(name string) int { return slices.Index(t.Header, strings.ToLower(name)) }

// Get returns the cell in the named column, or "" if there is no such column.
func (r Row) Get(name string) string {
	if i := r.table.Column(name); i >= 0 {
		return r.Cells[i]
	}
	return ""
}

// Errorf returns an error that starts with the row's file and line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.table.Path, r.Line, fmt.Errorf(format, args...))
}

// ReadTable reads a table that has the required columns, and perhaps others.
func ReadTable(path string, required ...string) (*Table, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return ParseTable(path, data, required...)
}

// ParseTable is ReadTable for a file that is already in memory.
func ParseTable(name string, data []byte, required ...string) (*Table, error) {
	t := &Table{Path: name}
	for i, line := range strings.Split(decode(data), "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		if t.Header == nil {
			t.Header = strings.Split(strings.ToLower(line), "\t")
			continue
		}
		row := Row{i + 1, make([]string, len(t.Header)), t}
		for j, cell := range strings.Split(line, "\t") {
			if j >= len(row.Cells) {
				return nil, row.Errorf("the row has more cells than the header")
			}
			row.Cells[j] = strings.TrimSpace(cell)
		}
		t.Rows = append(t.Rows, row)
	}
	for _, column := range required {
		if t.Column(column) < 0 {
			return nil, fmt.Errorf("%s: the header has no column %q", name, column)
		}
	}
	return t, nil
}
