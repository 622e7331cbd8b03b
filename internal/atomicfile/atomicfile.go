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
)

// WriteFile replaces the file at path with data.
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Write replaces the file at path with what fill writes. If fill fails, the
// file is left as it was. A symbolic link is followed, and a device or a pipe
// is written directly, since neither can be replaced by renaming.
func Write(path string, fill func(io.Writer) error) error {
	mode, target := fs.FileMode(0o644), path
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return writeInPlace(path, fill)
		}
		mode = info.Mode().Perm()
		if target, err = filepath.EvalSymlinks(path); err != nil {
			return failure(path, err)
		}
	}
	dir := filepath.Dir(target)
	tmp, err := os.CreateTemp(dir, "."+filepath.Base(target)+".*.tmp")
	if err != nil {
		return failure(path, err)
	}
	defer os.Remove(tmp.Name())
	defer tmp.Close()
	buffered := bufio.NewWriter(tmp)
	if err := fill(buffered); err != nil {
		return err
	}
	// Some file systems, FAT among them, have no modes; the content still counts.
	_ = tmp.Chmod(mode)
	for _, step := range []func() error{buffered.Flush, tmp.Sync, tmp.Close} {
		if err := step(); err != nil {
			return failure(path, err)
		}
	}
	if err := os.Rename(tmp.Name(), target); err != nil {
		return failure(path, err)
	}
	syncDir(dir)
	return nil
}

func writeInPlace(path string, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return failure(path, err)
	}
	return errors.Join(fill(f), f.Close())
}

// syncDir makes a rename durable where the file system can sync a directory.
func syncDir(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}

// failure names the user's file rather than the temporary one.
func failure(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("%s: cannot write: %w", path, err)
}
