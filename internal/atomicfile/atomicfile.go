// Package atomicfile replaces files so that a reader, a crash or a power cut
// sees the old content or the new, and never a part of either.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"dragoman/internal/fileerr"
)

// WriteFile replaces the file at path with data.
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Write replaces the file at path with what fill writes. If fill fails, the file is left as it was.
func Write(path string, fill func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	buffered := bufio.NewWriter(f)
	if err = fill(buffered); err != nil && !f.owns(err) {
		return err
	} else if err == nil {
		err = buffered.Flush()
	}
	if err != nil {
		return fileerr.Write(path, err)
	}
	return f.Commit()
}

// A File is new content that takes its name at Commit.
type File struct {
	*os.File
	path   string // as the user gave it
	target string // what Commit replaces; empty if the File is written in place
}

// unfinished holds the names of the temporary files that exist.
var unfinished sync.Map

// Create starts to replace the file at path. A symbolic link is followed, and a
// device or a pipe is written directly, since neither can be replaced by renaming.
func Create(path string) (*File, error) {
	f := &File{path: path, target: path}
	old, err := os.Stat(path)
	switch {
	case path == "/dev/stdout": // which may lead to a file that the shell is still writing
		return &File{File: os.Stdout, path: path}, nil
	case err != nil:
		err = f.createTemporary()
	case !old.Mode().IsRegular():
		f.target = ""
		f.File, err = os.OpenFile(path, os.O_WRONLY, 0)
	default:
		if f.target, err = filepath.EvalSymlinks(path); err == nil {
			err = f.createTemporary()
		}
		if err == nil {
			_ = f.Chmod(old.Mode().Perm()) // FAT has no modes
		}
	}
	if err != nil {
		return nil, fileerr.Write(path, err)
	}
	return f, nil
}

// createTemporary is not os.CreateTemp, whose mode ignores the user's umask.
func (f *File) createTemporary() (err error) {
	dir, name := filepath.Split(f.target)
	for n := 0; ; n++ {
		temporary := fmt.Sprintf("%s.%.50s.%d-%d.tmp", dir, name, os.Getpid(), n)
		if f.File, err = os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666); err == nil {
			unfinished.Store(temporary, nil)
		}
		if !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
}

// Close leaves standard output open.
func (f *File) Close() error {
	if f.File == os.Stdout {
		return nil
	}
	return f.File.Close()
}

// owns reports whether err came from writing to f.
func (f *File) owns(err error) bool {
	pathErr, ok := errors.AsType[*fs.PathError](err)
	return ok && pathErr.Path == f.Name()
}

// Commit closes the File and gives it its name.
func (f *File) Commit() error {
	if f.target == "" {
		return fileerr.Write(f.path, f.Close())
	}
	for _, step := range []func() error{f.Sync, f.Close, func() error { return os.Rename(f.Name(), f.target) }} {
		if err := step(); err != nil {
			return fileerr.Write(f.path, err)
		}
	}
	unfinished.Delete(f.Name())
	// This makes the rename durable where the file system can sync a folder.
	if dir, err := os.Open(filepath.Dir(f.target)); err == nil {
		_ = dir.Sync()
		dir.Close()
	}
	f.target = ""
	return nil
}

// Discard drops the content, unless it has been committed.
func (f *File) Discard() {
	f.Close()
	if f.target != "" {
		f.target = ""
		unfinished.Delete(f.Name())
		os.Remove(f.Name())
	}
}

// DiscardAll removes what has not been committed, for a process that is about to be ended by force.
func DiscardAll() {
	for name := range unfinished.Range {
		os.Remove(name.(string))
	}
}

// ErrIsInput means that a result would replace what it is made from.
var ErrIsInput = errors.New("would overwrite the input")

// Check reports, before long work begins, why its result should not or could not be written at path.
func Check(path string, inputs ...string) error {
	if old, err := os.Stat(path); err == nil {
		if old.IsDir() {
			return fileerr.Write(path, syscall.EISDIR)
		} else if !old.Mode().IsRegular() {
			return nil // opening a pipe just to try it would end its reader's input
		}
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, old) {
				return fmt.Errorf("%w %s", ErrIsInput, input)
			}
		}
	}
	f, err := Create(path)
	if err == nil {
		f.Discard()
	}
	return err
}
