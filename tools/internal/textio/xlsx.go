package textio

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

type sheet struct {
	name    string
	records []record
}

// readWorkbook returns the visible sheets that are not empty, with each cell as the spreadsheet shows it.
func readWorkbook(name string, data []byte) (sheets []sheet, err error) {
	unreadable := fmt.Errorf("%s: the file is a zip archive, but not a readable .xlsx workbook", name)
	defer func() {
		if recover() != nil { // the library trusts the indices in a file
			sheets, err = nil, unreadable
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxFileBytes, UnzipXMLSizeLimit: MaxFileBytes})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", unreadable, err)
	}
	defer book.Close()
	room := maxColumns*maxColumns + 8*len(data) // in cells; one far to the right costs the file a few bytes, and us all before it
	for _, title := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(title); !visible {
			continue
		}
		rows, err := book.Rows(title)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", unreadable, err)
		}
		s := sheet{name: title}
		for line := 1; rows.Next() && line <= excelize.TotalRows; line++ {
			cells, err := rows.Columns()
			if err != nil {
				return nil, fmt.Errorf("%w: %w", unreadable, err)
			}
			if len(cells) > maxColumns {
				return nil, fmt.Errorf("%s:%d: the row has more than %d columns", name, line, maxColumns)
			}
			if room -= len(cells); room < 0 {
				return nil, fmt.Errorf("%s:%d: the sheet has far more empty cells than full ones; delete the empty columns", name, line)
			}
			for i, cell := range cells {
				cells[i] = string(appendClean(nil, []byte(cell)))
			}
			if filled(cells) > 0 {
				s.records = append(s.records, record{line, cells})
			}
		}
		if err := errors.Join(rows.Error(), rows.Close()); err != nil {
			return nil, fmt.Errorf("%w: %w", unreadable, err)
		}
		if s.records != nil {
			sheets = append(sheets, s)
		}
	}
	if sheets == nil {
		return nil, fmt.Errorf("%s: the workbook is empty", name)
	}
	return sheets, nil
}

// workbookTable returns the table of the one sheet that has the header.
func workbookTable(name string, data []byte, test headerTest) (found *Table, err error) {
	sheets, err := readWorkbook(name, data)
	if err != nil {
		return nil, err
	}
	title := ""
	for _, s := range sheets {
		t, err := tableOf(name, s.records, test)
		switch {
		case errors.Is(err, errNoHeader):
		case err != nil:
			return nil, err
		case found != nil:
			return nil, fmt.Errorf("%s: the sheets %q and %q both have the table; keep one, or hide the other", name, title, s.name)
		default:
			found, title = t, s.name
		}
	}
	if found == nil {
		return nil, errNoHeader
	}
	return found, nil
}

func workbookText(name string, data []byte) (string, error) {
	sheets, err := readWorkbook(name, data)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	line := 1
	for _, r := range sheets[0].records {
		text.WriteString(strings.Repeat("\n", r.line-line) + strings.Join(r.cells, "\t") + "\n")
		line = r.line + 1
	}
	return text.String(), nil
}
