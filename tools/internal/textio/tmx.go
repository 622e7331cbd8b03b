package textio

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

func isXML(head []byte) bool {
	head = bytes.TrimLeft(head, "\uFEFF \t\r\n")
	return bytes.HasPrefix(head, []byte("<?xml")) || bytes.HasPrefix(head, []byte("<tmx")) || bytes.HasPrefix(head, []byte("<!DOCTYPE tmx"))
}

// nativeCodes are the TMX elements that hold a document's own markup, and not its text.
var nativeCodes = []string{"bpt", "ept", "it", "ph", "ut"}

// readTMX reads a translation memory as a header of languages, the source's first, and a record for each unit.
func readTMX(name, text string) ([]record, error) {
	d := xml.NewDecoder(strings.NewReader(text))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	d.Entity = xml.HTMLEntity
	var (
		records  = []record{{line: 1}}
		open     []string
		language string
		segment  []byte
	)
	column := func(code string) int {
		header := &records[0].cells
		if !slices.Contains(*header, code) {
			*header = append(*header, code)
		}
		return slices.Index(*header, code)
	}
	for {
		token, err := d.Token()
		line, _ := d.InputPos()
		if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
			return nil, fmt.Errorf("%s:%d: the XML is faulty: %s", name, syntax.Line, syntax.Msg)
		} else if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch open = append(open, t.Name.Local); {
			case open[0] != "tmx":
				return nil, fmt.Errorf("%s: the file is XML, but not a TMX translation memory", name)
			case len(open) > maxNesting || len(records[0].cells) > maxColumns:
				return nil, fmt.Errorf("%s:%d: there are more than %d levels of elements or %d languages", name, line, maxNesting, maxColumns)
			case t.Name.Local == "header" && attribute(t, "srclang") != "all" && attribute(t, "srclang") != "":
				column(codeOf(attribute(t, "srclang")))
			case t.Name.Local == "tu":
				records = append(records, record{line: line})
			case t.Name.Local == "tuv":
				language, segment = codeOf(attribute(t, "lang")), segment[:0]
			}
		case xml.CharData:
			if slices.Contains(open, "seg") && !slices.ContainsFunc(open, func(e string) bool { return slices.Contains(nativeCodes, e) }) {
				segment = append(segment, t...)
			}
		case xml.EndElement:
			if open = open[:len(open)-1]; t.Name.Local != "tuv" {
				continue
			}
			if language == "" || len(records) == 1 {
				return nil, fmt.Errorf("%s:%d: a tuv element must have an xml:lang, and be inside a tu", name, line)
			}
			i, unit := column(language), &records[len(records)-1]
			unit.cells = append(unit.cells, make([]string, max(i+1-len(unit.cells), 0))...)
			unit.cells[i] = cmp.Or(unit.cells[i], strings.Join(strings.Fields(string(appendClean(nil, segment))), " "))
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return label(a.Value)
		}
	}
	return ""
}
