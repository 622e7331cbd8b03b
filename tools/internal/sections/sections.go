// Package sections shortens the loading and saving of containers with many parts.
package sections

import (
	"strings"

	"dragoman/internal/container"
)

// A Reader reads the parts of a container and keeps the first error, so that a
// loader checks once.
type Reader struct {
	file *container.File
	Err  error
}

// NewReader starts by decoding the manifest into meta.
func NewReader(f *container.File, meta any) *Reader { return &Reader{f, f.Meta(meta)} }

// Read returns a section as an array, or nil once there has been an error.
func Read[T any](s *Reader, name string) []T {
	if s.Err != nil {
		return nil
	}
	var items []T
	items, s.Err = container.Array[T](s.file, name)
	return items
}

// Words returns a section that the function Words made.
func (s *Reader) Words(name string) []string {
	words := strings.Split(string(Read[byte](s, name)), "\n")
	return words[:len(words)-1]
}

// Of makes a section of an array.
func Of[T any](name string, items []T) container.Section {
	return container.Section{Name: name, Data: container.Bytes(items)}
}

// Words makes a section of words, each followed by a newline.
func Words(name string, words []string) container.Section {
	var data []byte
	for _, word := range words {
		data = append(append(data, word...), '\n')
	}
	return Of(name, data)
}
