package container

import (
	"errors"
	"io"
	"os"

	"dragoman/internal/fileerr"
)

// maxUnmapped bounds what is read into memory from a pipe or a device. It is
// ten times the largest pack that fits a board.
const maxUnmapped = 256 << 20

// A Mapping is the content of a file, read-only.
type Mapping struct {
	Data []byte
	file *os.File // nil unless Data is mapped from it
}

// Map maps the file at path into memory, or reads it where it cannot be mapped.
// Its errors name the file.
func Map(path string) (*Mapping, error) {
	m, err := mapPath(path)
	return m, fileerr.Name(path, err)
}

func mapPath(path string) (*Mapping, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	// Seeking also gives the size of a block device, which Stat does not.
	if size, err := f.Seek(0, io.SeekEnd); err == nil && size > 0 {
		if data, err := mapFile(f, int(min(size, maxSize))); err == nil {
			return &Mapping{Data: data, file: f}, nil
		}
		_, _ = f.Seek(0, io.SeekStart) // a folder can seek, but not be read
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxUnmapped+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxUnmapped {
		return nil, errors.New("larger than the limit of 256 MiB for what is not a plain file")
	}
	return &Mapping{Data: aligned(data)}, nil
}

// Close ends the life of Data.
func (m *Mapping) Close() error {
	data, file := m.Data, m.file
	*m = Mapping{}
	if file == nil {
		return nil
	}
	return errors.Join(unmap(data), file.Close())
}

// release lets the system drop the pages that cover a range. They are read again when touched.
func (m *Mapping) release(from, to int) {
	if m != nil && m.file != nil {
		dropPages(m.Data[from&^(os.Getpagesize()-1) : to])
	}
}
