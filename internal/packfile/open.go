package packfile

import (
	"dragoman/internal/container"
	"dragoman/internal/fileerr"
)

// A File is an open pack.
type File struct {
	*container.File
	Path string // for errors
	Meta Meta
}

// Open maps the pack at path.
func Open(path string) (*File, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	return newFile(path, file)
}

// Parse opens a pack in memory, which must not change. Errors call it name.
func Parse(name string, data []byte) (*File, error) {
	file, err := Format.Parse(data)
	if err != nil {
		return nil, fileerr.Name(name, err)
	}
	return newFile(name, file)
}

func newFile(path string, file *container.File) (*File, error) {
	f := &File{File: file, Path: path}
	if err := file.Meta(&f.Meta); err != nil {
		return nil, f.Abandon(err)
	}
	return f, nil
}

// Named starts an error, if there is one, with the pack's path.
func (f *File) Named(err error) error { return fileerr.Name(f.Path, err) }

// Abandon closes a pack that has turned out to be faulty, and returns the fault with its path.
func (f *File) Abandon(fault error) error {
	_ = f.Close()
	return f.Named(fault)
}
