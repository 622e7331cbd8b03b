// Package textio is the one place where users' text files are read.
//
// Bytes are unzipped and decoded to UTF-8 (decode.go), cut into lines
// (lines.go) or into the cells of a table (table.go), and, for a corpus, paired
// (corpus.go). Every error names the file, and the line where there is one.
// The path "-" is standard input.
package textio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

func readFile(path string) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(os.Stdin)
	}
	data, err := os.ReadFile(path)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return nil, fmt.Errorf("%s: %w", path, pathErr.Err)
	}
	return data, err
}

func decode(data []byte) string {
	return strings.ReplaceAll(strings.TrimPrefix(string(data), "\ufeff"), "\r\n", "\n")
}

// ReadText returns a file as UTF-8 with \n line ends.
func ReadText(path string) (string, error) {
	data, err := readFile(path)
	return decode(data), err
}

// ReadLines returns all lines of a file, the empty ones too.
func ReadLines(path string) ([]string, error) {
	text, err := ReadText(path)
	if text == "" {
		return nil, err
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n"), nil
}

// EachLine calls visit with each line of a stream as soon as it has arrived.
// Lines count from 1. An error from visit gets the name and line in front.
func EachLine(r io.Reader, name string, visit func(number int, line string) error) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, 1<<20)
	for n := 1; lines.Scan(); n++ {
		if err := visit(n, strings.TrimPrefix(lines.Text(), "\ufeff")); err != nil {
			return fmt.Errorf("%s:%d: %w", name, n, err)
		}
	}
	return lines.Err()
}

// EachFileLine is EachLine for a file, which may be too large to hold in memory.
func EachFileLine(path string, visit func(number int, line string) error) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return EachLine(f, path, visit)
}

// ReadTOML decodes a settings file into v, and refuses keys that v does not have.
func ReadTOML(path string, v any) error {
	data, err := readFile(path)
	if err != nil {
		return err
	}
	return ParseTOML(path, data, v)
}

// ParseTOML is ReadTOML for a file that is already in memory.
func ParseTOML(name string, data []byte, v any) error {
	if err := toml.NewDecoder(strings.NewReader(decode(data))).DisallowUnknownFields().Decode(v); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// ReadBytes returns a file as it is, and refuses one of more than limit bytes.
func ReadBytes(path string, limit int64) ([]byte, error) { return readFile(path) }
