package workbench

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dragoman/tools/internal/textio"
)

// maxCell is the most letters in a cell, far above a spoken sentence.
const maxCell = 2000

// A sheet is one of the pack's tables, open for editing.
type sheet struct {
	name   string
	header []string
	rows   []textio.Row // a new row has line 0

	original *textio.Table // nil if the file is new
	text     string        // of the file as it was
}

// openSheet reads a table with the given columns, or starts one.
func (f folder) openSheet(name string, columns ...string) (*sheet, error) {
	s := &sheet{name: name, header: columns}
	path, err := textio.Locate(f.path(name))
	if path == "" {
		return s, err
	}
	data, err := textio.ReadBytes(path, maxFile)
	if err != nil {
		return nil, err
	}
	if s.original, err = textio.ParseTable(path, data, columns...); err != nil {
		return nil, err
	}
	s.text = string(data)
	s.header, s.rows = slices.Clone(s.original.Header), slices.Clone(s.original.Rows)
	return s, nil
}

func (s *sheet) get(row int, column string) string {
	if at := textio.Column(s.header, column); at >= 0 && at < len(s.rows[row].Cells) {
		return s.rows[row].Cells[at]
	}
	return ""
}

// set changes a cell, and adds its column if need be. The row after the last is a new one.
func (s *sheet) set(row int, column, value string) {
	if row == len(s.rows) {
		s.rows = append(s.rows, textio.Row{})
	}
	if s.get(row, column) == value {
		return
	}
	if textio.Column(s.header, column) < 0 {
		s.header = append(s.header, column)
	}
	cells := s.cells(row)
	cells[textio.Column(s.header, column)] = value
	s.rows[row].Cells = cells
}

// cells returns a copy of a row, with a cell for every column.
func (s *sheet) cells(row int) []string {
	cells := make([]string, len(s.header))
	copy(cells, s.rows[row].Cells)
	return cells
}

// find returns the first row that passes the test, or else the one after the last.
func (s *sheet) find(test func(row int) bool) (row int) {
	for row < len(s.rows) && !test(row) {
		row++
	}
	return row
}

// encode returns the file's new content. Where it can, it changes only the
// edited lines, so that a diff shows only those. A file that a spreadsheet saved
// in another encoding or with another separator becomes UTF-8 with tabs.
func (s *sheet) encode() ([]byte, error) {
	for _, text := range []func() string{s.patched, s.rewritten} {
		if data := []byte(text()); s.readsBack(data) {
			return data, nil
		}
	}
	return nil, fmt.Errorf("%s: this text would not read back as it was written, so it was not saved", s.name)
}

func (s *sheet) patched() string {
	if s.original == nil || !utf8.ValidString(s.text) {
		return ""
	}
	end := "\n"
	if strings.Contains(s.text, "\r\n") {
		end = "\r\n"
	}
	lines := slices.Collect(strings.Lines(strings.TrimSuffix(s.text, end) + end))
	header := slices.IndexFunc(lines, func(line string) bool {
		return strings.EqualFold(strings.Trim(line, "\ufeff\r\n"), strings.Join(s.original.Header, "\t"))
	})
	if header < 0 {
		return ""
	}
	lines[header] = strings.Join(append([]string{strings.TrimSuffix(lines[header], end)}, s.header[len(s.original.Header):]...), "\t") + end
	now := map[int]int{}
	for row, r := range s.rows {
		if now[r.Line] = row; r.Line == 0 {
			lines = append(lines, joinCells(s.cells(row))+end)
		}
	}
	for _, was := range s.original.Rows {
		switch row, kept := now[was.Line]; {
		case was.Line > len(lines):
			return ""
		case !kept:
			lines[was.Line-1] = ""
		case !slices.Equal(s.rows[row].Cells, was.Cells):
			lines[was.Line-1] = joinCells(s.cells(row)) + end
		}
	}
	return strings.Join(lines, "")
}

func (s *sheet) rewritten() string {
	lines := []string{joinCells(s.header)}
	for row := range s.rows {
		lines = append(lines, joinCells(s.cells(row)))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (s *sheet) readsBack(data []byte) bool {
	table, err := textio.ParseTable(s.name, data, s.header...)
	if err != nil || !slices.Equal(table.Header, s.header) || len(table.Rows) != len(s.rows) {
		return false
	}
	for row, r := range table.Rows {
		if !slices.Equal(r.Cells, s.cells(row)) {
			return false
		}
	}
	return true
}

// joinCells quotes as spreadsheets do, but only the cells that need it.
func joinCells(cells []string) string {
	cells = slices.Clone(cells)
	for i, cell := range cells {
		if strings.HasPrefix(cell, `"`) || strings.ContainsAny(cell, "\t\r\n") {
			cells[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
	}
	return strings.Join(cells, "\t")
}

func (f folder) save(s *sheet) error {
	data, err := s.encode()
	if err != nil {
		return err
	}
	return f.replace(s, data)
}

// replace writes a sheet's content under the table's own name. A file with another
// ending may hold more than its table, so it is kept, under a name that no build reads.
func (f folder) replace(s *sheet, data []byte) error {
	if err := f.write(s.name, data); err != nil || s.original == nil {
		return err
	}
	was, errWas := os.Stat(s.original.Path)
	now, err := os.Stat(f.path(s.name))
	if err != nil || errWas != nil || os.SameFile(was, now) { // names that differ in case may be one file
		return err
	}
	old := path.Join(path.Dir(s.name), filepath.Base(s.original.Path))
	return f.move(old, old+"."+digest([]byte(s.text))+".old")
}

// tidy makes what people typed or pasted fit for cells: one line each, of a bounded length.
func tidy(texts ...*string) error {
	for _, text := range texts {
		*text = strings.Join(strings.FieldsFunc(*text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
		if utf8.RuneCountInString(*text) > maxCell {
			return fmt.Errorf("the text is longer than the limit of %d letters", maxCell)
		}
	}
	return nil
}
