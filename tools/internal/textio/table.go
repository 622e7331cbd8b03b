package textio

import (
	"errors"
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

// Column returns the index of the named column, or -1. A language's column is
// found by any of its codes and names.
func (t *Table) Column(name string) int { return Column(t.Header, name) }

// Column is Table.Column for a header alone.
func Column(header []string, name string) int {
	name = label(name)
	if i := slices.Index(header, name); i >= 0 {
		return i
	}
	code, known := wellKnown[name]
	return slices.IndexFunc(header, func(h string) bool { return known && languageCode(h) == code })
}

// label is a header's cell as it is compared.
func label(cell string) string {
	return strings.Join(strings.Fields(strings.ToLower(strings.Trim(cell, `#"*: `))), "_")
}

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
// Rows above the header are passed over.
func ReadTable(path string, required ...string) (*Table, error) {
	data, err := ReadBytes(path, MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return ParseTable(path, data, required...)
}

// ParseTable is ReadTable for a file that is already in memory.
func ParseTable(name string, data []byte, required ...string) (*Table, error) {
	missing := required
	t, _, err := findTable(name, data, func(header []string, _ int) bool {
		lacks := slices.DeleteFunc(slices.Clone(required), func(name string) bool { return Column(header, name) >= 0 })
		if len(lacks) < len(missing) {
			missing = lacks
		}
		return len(lacks) == 0
	})
	if errors.Is(err, errNoHeader) && len(required) == 0 {
		return nil, fmt.Errorf("%s: the first row must name the columns", name)
	} else if errors.Is(err, errNoHeader) {
		return nil, fmt.Errorf("%s: no header has the column %q; the first row must name the columns %s", name, missing[0], strings.Join(required, ", "))
	}
	return t, err
}

// titleRows is how many rows that are not empty may stand above a header.
const titleRows = 20

var errNoHeader = errors.New("no header")

// A headerTest recognises a header, given its labels and how many rows of several cells are above it.
type headerTest func(header []string, above int) bool

// findTable reads the table under the first row that passes the test. If none
// does, it returns errNoHeader, and the file's text if it is text.
func findTable(name string, data []byte, test headerTest) (t *Table, text string, err error) {
	if isZip(data) {
		t, err = workbookTable(name, data, test)
		return t, "", err
	}
	if text, err = decode(name, data); err != nil {
		return nil, "", err
	}
	if strings.TrimSpace(text) == "" {
		return nil, "", fmt.Errorf("%s: the file is empty", name)
	}
	if isXML([]byte(text[:min(len(text), 1024)])) {
		records, err := readTMX(name, text)
		if err == nil {
			t, err = tableOf(name, records, test)
		}
		return t, "", err
	}

	above, rest := 0, text
	for line, seen := 1, 0; rest != "" && seen < titleRows; line++ {
		row, after, _ := strings.Cut(rest, "\n")
		several := false
		for _, delimiter := range delimiters {
			header := labels(strings.SplitN(row, delimiter, maxColumns))
			several = several || filled(header) > 1
			// A lone column's cells may hold commas, so only a tab may be missing from a header.
			if filled(header) > 0 && (len(header) > 1 || delimiter == "\t" && !strings.ContainsAny(row, ",;|")) && test(header, above) {
				records, err := splitCells(name, rest, line, delimiter)
				if err == nil {
					t, err = newTable(name, records)
				}
				return t, "", err
			}
		}
		if several {
			above++
		}
		if strings.Trim(row, " \t,;") != "" {
			seen++
		}
		rest = after
	}
	return nil, text, errNoHeader
}

// tableOf finds the header among records that are already cut into cells.
func tableOf(name string, records []record, test headerTest) (*Table, error) {
	above := 0
	for i, r := range records[:min(len(records), titleRows)] {
		header := labels(r.cells)
		if filled(header) > 0 && test(header, above) {
			return newTable(name, records[i:])
		}
		if filled(header) > 1 {
			above++
		}
	}
	return nil, errNoHeader
}

func labels(cells []string) []string {
	out := make([]string, len(cells))
	for i, cell := range cells {
		out[i] = label(cell)
	}
	return out
}

func filled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

var lineBreaks = strings.NewReplacer("\n", " ", "\t", " ")

// newTable makes a table whose header is the first record.
func newTable(name string, records []record) (*Table, error) {
	t := &Table{Path: name, Header: labels(records[0].cells), Rows: make([]Row, 0, len(records)-1)}
	for len(t.Header) > 0 && t.Header[len(t.Header)-1] == "" {
		t.Header = t.Header[:len(t.Header)-1]
	}
	if len(t.Header) == 0 || len(t.Header) > maxColumns {
		return nil, fmt.Errorf("%s:%d: the header must have from 1 to %d columns", name, records[0].line, maxColumns)
	}
	for i, h := range t.Header {
		if h != "" && slices.Contains(t.Header[:i], h) {
			return nil, fmt.Errorf("%s:%d: two columns are named %q; rename one", name, records[0].line, h)
		}
	}
	padding := 0
	for _, r := range records[1:] {
		for i, cell := range r.cells {
			r.cells[i] = strings.TrimSpace(lineBreaks.Replace(cell))
		}
		row, width := Row{r.line, r.cells, t}, len(t.Header)
		if len(r.cells) > width && filled(r.cells[width:]) > 0 {
			return nil, row.Errorf("the row has %d cells and the header %d; put quotes round a cell that holds the separator", len(r.cells), width)
		}
		// Files that were joined repeat their header, and a table that was pasted from a page may end in a fence.
		if filled(r.cells) == 0 || filled(r.cells) == 1 && r.cells[0] == "```" || width > 1 && len(r.cells) >= width && strings.EqualFold(r.cells[0], t.Header[0]) && slices.Equal(labels(r.cells[:width]), t.Header) {
			continue
		}
		if padding += max(width-len(r.cells), 0); padding > maxColumns*maxColumns+8*len(records) {
			return nil, row.Errorf("the header has %d columns, and the rows have far fewer cells", width)
		}
		row.Cells = append(r.cells, make([]string, max(width-len(r.cells), 0))...)[:width]
		t.Rows = append(t.Rows, row)
	}
	return t, nil
}
