package selection

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"dragoman/internal/atomicfile"
	"dragoman/internal/lang"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

// Merged accounts for every row of a sheet.
type Merged struct {
	Added   int
	Present int   // the corpus had the sentence with this translation
	Blank   []int // the lines that lack the sentence or its translation
	Others  []int // the lines, among those added, whose sentence the corpus had with another translation
}

// Merge appends the filled rows of a sheet to a corpus, matching columns by name.
// What the corpus held stays byte for byte, and merging again adds nothing.
func Merge(sheetPath, corpusPath string) (Merged, error) {
	var result Merged
	data, err := textio.ReadBytes(corpusPath, textio.MaxFileBytes)
	if err != nil {
		return result, err
	}
	corpus, codes, err := parseCorpus(corpusPath, data, sheetPath)
	if err != nil {
		return result, err
	}
	sheet, keys, err := readSheet(sheetPath, corpus, codes)
	if err != nil {
		return result, err
	}
	pairs, sentences := map[[2]string]bool{}, map[string]bool{}
	for _, row := range corpus.Rows {
		if key := keys.of(row); key[1] != "" {
			pairs[key], sentences[key[0]] = true, true
		}
	}
	var rows [][]string
	for _, row := range sheet.Rows {
		switch key := keys.of(row); {
		case key[1] == "":
			result.Blank = append(result.Blank, row.Line)
		case pairs[key]:
			result.Present++
		default:
			if sentences[key[0]] {
				result.Others = append(result.Others, row.Line)
			}
			pairs[key], sentences[key[0]] = true, true
			cells := make([]string, len(corpus.Header))
			for i, name := range corpus.Header {
				cells[i] = row.Get(name)
			}
			rows = append(rows, cells)
		}
	}
	if result.Added = len(rows); result.Added == 0 {
		return result, nil
	}
	if data, err = extend(corpus, codes, data, rows); err != nil {
		return Merged{}, err
	}
	return result, atomicfile.WriteFile(corpusPath, data)
}

// parseCorpus also returns the codes of the corpus's languages. Other columns, such as a topic, do not make a row new.
func parseCorpus(path string, data []byte, sheetPath string) (*textio.Table, []string, error) {
	// Knowing two languages finds a header that stands under a title, or that has names in place of codes.
	c, err := textio.ReadCorpus(path, "", "")
	if err != nil {
		// The languages need not be the corpus's first columns, but they are those of a sheet.
		if c, _ = textio.ReadCorpus(sheetPath, "", ""); c == nil {
			return nil, nil, err
		}
	}
	if c.From == "" {
		return nil, nil, fmt.Errorf("%s: no header names the languages; make the first row two codes, such as acm and eng", c.Path)
	}
	codes := []string{c.From, c.To}
	corpus, err := textio.ParseTable(path, data, codes...)
	if err != nil {
		return nil, nil, err
	}
	for i, name := range corpus.Header {
		const codeLength = 3
		if name != "" && name != "id" && len(name) <= codeLength && !slices.ContainsFunc(codes, func(code string) bool { return corpus.Column(code) == i }) {
			codes = append(codes, name)
		}
	}
	slices.SortFunc(codes, func(a, b string) int { return corpus.Column(a) - corpus.Column(b) })
	return corpus, codes, nil
}

// readSheet reads a table that has two or more of a corpus's languages.
func readSheet(path string, corpus *textio.Table, codes []string) (*textio.Table, rowKeys, error) {
	data, err := textio.ReadBytes(path, textio.MaxFileBytes)
	if err != nil {
		return nil, nil, err
	}
	var first error
	for _, code := range codes {
		sheet, err := textio.ParseTable(path, data, code)
		if first = cmp.Or(first, err); err != nil {
			continue
		}
		var keys rowKeys
		for _, code := range codes {
			if sheet.Column(code) >= 0 {
				keys = append(keys, languages.Find(code))
			}
		}
		if len(keys) >= 2 {
			return sheet, keys, nil
		}
		first = nil
		break
	}
	return nil, nil, cmp.Or(first, fmt.Errorf("%s: its header does not share two languages with that of %s (%s)", path, corpus.Path, strings.Join(corpus.Header, ", ")))
}

// rowKeys compares rows by their words in each language.
type rowKeys []*lang.Profile

// of returns the words of a row in the first language, and in all the others. The second is empty if any is missing.
func (k rowKeys) of(row textio.Row) [2]string {
	words := make([]string, len(k))
	for i, language := range k {
		words[i] = phraseKey(language.Keys(row.Get(language.Code())))
	}
	if slices.Contains(words, "") {
		return [2]string{words[0], ""}
	}
	return [2]string{words[0], strings.Join(words[1:], "\t")}
}

// extend returns a corpus's bytes with rows added in the form that the file has.
// Reading the result back proves that the form was right.
func extend(corpus *textio.Table, codes []string, data []byte, rows [][]string) ([]byte, error) {
	newline := "\n"
	if bytes.Contains(data, []byte("\r\n")) {
		newline = "\r\n"
	}
	if !bytes.HasSuffix(data, []byte("\n")) {
		data = append(data, newline...)
	}
	var want [][]string
	for _, row := range corpus.Rows {
		want = append(want, row.Cells)
	}
	want = append(want, rows...)
	for _, separator := range []string{"\t", ",", ";"} {
		extended := appendRows(slices.Clip(data), rows, separator, newline)
		read, err := textio.ParseTable(corpus.Path, extended, codes...)
		if err == nil && utf8.Valid(extended) && bytes.IndexByte(extended, 0) < 0 &&
			slices.EqualFunc(read.Rows, want, func(r textio.Row, cells []string) bool { return slices.Equal(r.Cells, cells) }) {
			return extended, nil
		}
	}
	return nil, fmt.Errorf("%s: rows can be added only to a plain TSV or CSV file in UTF-8; save the corpus as one", corpus.Path)
}
