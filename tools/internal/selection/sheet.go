package selection

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"dragoman/internal/atomicfile"
)

// CheckSheet tells whether WriteSheet would accept a path, so that a command can refuse it before long work.
func CheckSheet(path string) error {
	if !slices.Contains([]string{".xlsx", ".csv", ".tsv"}, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("%s: the name of a sheet must end in .xlsx, .csv or .tsv", path)
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s: the sheet exists, and may hold a translator's work; name another file", path)
	}
	return atomicfile.Check(path)
}

// WriteSheet writes a batch under a header of language codes, with an empty last
// column for its translation. The sheet is itself a corpus. It never replaces a file.
func WriteSheet(path string, from []string, to string, batch []Entry) error {
	if err := CheckSheet(path); err != nil {
		return err
	}
	rows := [][]string{append(slices.Clone(from), to)}
	if slices.Contains(rows[0], "") {
		return fmt.Errorf("%s: a sheet needs the languages' codes; give the seed a header", path)
	}
	for _, entry := range batch {
		rows = append(rows, append(slices.Clone(entry), ""))
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".xlsx":
		return atomicfile.Write(path, func(w io.Writer) error { return writeWorkbook(w, rows) })
	case ".csv":
		// Without the byte-order mark, Excel reads the file in the machine's code page.
		return atomicfile.WriteFile(path, appendRows([]byte("\uFEFF"), rows, ",", "\r\n"))
	}
	return atomicfile.WriteFile(path, appendRows(nil, rows, "\t", "\n"))
}

// appendRows writes rows as a spreadsheet would, with quotes only where they are needed.
func appendRows(text []byte, rows [][]string, separator, newline string) []byte {
	for _, row := range rows {
		for i, cell := range row {
			if i > 0 {
				text = append(text, separator...)
			}
			cell = oneLine(cell)
			if strings.HasPrefix(strings.TrimSpace(cell), `"`) || separator != "\t" && strings.ContainsAny(cell, separator+`"`) {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			text = append(text, cell...)
		}
		text = append(text, newline...)
	}
	return text
}

func writeWorkbook(w io.Writer, rows [][]string) error {
	book := excelize.NewFile()
	defer book.Close()
	sheet := book.GetSheetName(0)
	// As text, a translation such as 1/2 or 007 stays what the translator typed.
	const textFormat, columnWidth = 49, 60
	style, err := book.NewStyle(&excelize.Style{NumFmt: textFormat, Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
	if err != nil {
		return err
	}
	last, err := excelize.ColumnNumberToName(len(rows[0]))
	if err != nil {
		return err
	}
	if err := book.SetColStyle(sheet, "A:"+last, style); err != nil {
		return err
	}
	if err := book.SetColWidth(sheet, "A", last, columnWidth); err != nil {
		return err
	}
	for i, row := range rows {
		if err := book.SetSheetRow(sheet, fmt.Sprintf("A%d", i+1), &row); err != nil {
			return err
		}
	}
	return book.Write(w)
}

// oneLine replaces the tabs and line breaks that would end a cell.
func oneLine(cell string) string {
	return strings.Join(strings.FieldsFunc(cell, func(r rune) bool { return r == '\t' || r == '\n' || r == '\r' }), " ")
}
