// Package textio is the one place where users' text files are read.
//
// Bytes are unzipped and decoded into clean lines of UTF-8 (lines.go,
// codepage.go, clean.go). Lines are cut into cells (cells.go), which may also come from a
// workbook (xlsx.go) or a translation memory (tmx.go). The cells under a header
// are a Table (table.go), and two of its columns, or two files, are a Corpus
// (corpus.go, twins.go). A table with a fixed name is found under any ending
// (locate.go). Every error names the file, and the line where there is one. The
// path "-" is standard input.
package textio

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"

	"dragoman/internal/fileerr"
	"dragoman/internal/process"
)

// Limits, each far above real use.
const (
	MaxFileBytes     = 512 << 20  // of a file that is read whole, after unzipping
	maxLines         = 10_000_000 // of such a file; each takes memory, however short
	maxLineBytes     = 1 << 20
	maxSentenceWords = 1000 // on one side of a corpus
	maxColumns       = 1000
	maxNesting       = 100 // in TMX and TOML
)

// open opens the file at path, or standard input.
func open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(process.Stdin), nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fileerr.Name(path, err)
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		f.Close()
		return nil, fmt.Errorf("%s: this is a folder, not a file", path)
	}
	return f, nil
}

func tooLarge(name string, limit int64) error {
	return fmt.Errorf("%s: the file is larger than the limit of %d MiB", name, limit>>20)
}

// ReadBytes returns a file as it is, and refuses one of more than limit bytes.
func ReadBytes(path string, limit int64) ([]byte, error) {
	if data, ok := drained.Load(path); ok {
		return data.([]byte), nil
	}
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := readFile(f, path, limit)
	if info, errStat := os.Stat(path); err == nil && (path == "-" || errStat == nil && !info.Mode().IsRegular()) {
		drained.Store(path, data)
	}
	return data, err
}

// drained keeps what pipes gave, by path, since some commands look at a file in two ways.
var drained sync.Map

// readFile refuses a file that is too large unread, where it can know its size.
func readFile(r io.Reader, name string, limit int64) ([]byte, error) {
	var data bytes.Buffer
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Size() > limit {
			return nil, tooLarge(name, limit)
		} else if err == nil {
			data.Grow(int(info.Size()) + bytes.MinRead)
		}
	}
	if n, err := data.ReadFrom(io.LimitReader(r, limit+1)); err != nil {
		return nil, fileerr.Name(name, err)
	} else if n > limit {
		return nil, tooLarge(name, limit)
	}
	return data.Bytes(), nil
}

// ReadText returns a file as UTF-8, with \n after each line. A workbook gives the rows of its first sheet.
func ReadText(path string) (string, error) {
	data, err := ReadBytes(path, MaxFileBytes)
	if err != nil {
		return "", err
	}
	if isZip(data) {
		return workbookText(path, data)
	}
	return decode(path, data)
}

func decode(name string, data []byte) (string, error) {
	var text strings.Builder
	text.Grow(len(data) + 1)
	lines := newLineReader(bytes.NewReader(data), name)
	for lines.next() {
		if text.Len()+len(lines.line) >= MaxFileBytes {
			return "", tooLarge(name, MaxFileBytes)
		} else if lines.number > maxLines {
			return "", fmt.Errorf("%s: the file has more lines than the limit of %d million", name, maxLines/1_000_000)
		}
		text.Write(lines.line)
		text.WriteByte('\n')
	}
	return text.String(), lines.err
}

// ReadLines returns all lines of a file, the empty ones too.
func ReadLines(path string) ([]string, error) {
	text, err := ReadText(path)
	if err != nil || text == "" {
		return nil, err
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n"), nil
}

// EachLine calls visit with each line of a stream as soon as it has arrived.
// Lines count from 1. An error from visit gets the name and line in front.
func EachLine(r io.Reader, name string, visit func(number int, line string) error) error {
	lines := newLineReader(r, name)
	for lines.next() {
		if err := visit(lines.number, string(lines.line)); err != nil {
			return fmt.Errorf("%s:%d: %w", name, lines.number, err)
		}
	}
	return lines.err
}

// EachFileLine is EachLine for a file, which may be too large to hold in memory.
func EachFileLine(path string, visit func(number int, line string) error) error {
	f, err := open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return EachLine(f, path, visit)
}
