package workbench

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/textio"
)

// workFolder holds what builds make. It tells git to ignore it.
const workFolder = ".workbench"

// maxFile is far above any table or recording of a pack.
const maxFile = 256 << 20

// A folder is the one way in which the workbench writes. Names have slashes, and are relative to its root.
type folder struct {
	root string // absolute, and without links
}

func openFolder(dir string) (folder, error) {
	root, err := filepath.Abs(dir)
	if err == nil {
		root, err = filepath.EvalSymlinks(root)
	}
	return folder{root}, err
}

func (f folder) path(name string) string { return filepath.Join(f.root, filepath.FromSlash(name)) }

// shorten takes the root off the paths in a message.
func (f folder) shorten(message string) string {
	return strings.ReplaceAll(message, f.root+string(filepath.Separator), "")
}

// read returns nil for a file that is not there.
func (f folder) read(name string) ([]byte, error) {
	if _, err := os.Stat(f.path(name)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return textio.ReadBytes(f.path(name), maxFile)
}

// prepare returns the path to write a file at, with its folders made. It
// refuses a name that leads out of the root, through a link or otherwise.
func (f folder) prepare(name string) (string, error) {
	for existing := f.path(name); ; existing = filepath.Dir(existing) {
		if _, err := os.Lstat(existing); err != nil {
			continue
		}
		resolved, err := filepath.EvalSymlinks(existing)
		if err == nil {
			resolved, err = filepath.Rel(f.root, resolved)
		}
		if err != nil || !filepath.IsLocal(resolved) {
			return "", fmt.Errorf("%s leads out of the pack's folder, and the workbench writes only inside it", name)
		}
		return f.path(name), os.MkdirAll(filepath.Dir(f.path(name)), 0o755)
	}
}

// write returns once the content is safely on disk.
func (f folder) write(name string, data []byte) error {
	path, err := f.prepare(name)
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(path, data)
}

func (f folder) move(from, to string) error {
	source, err := f.prepare(from)
	if err != nil {
		return err
	}
	target, err := f.prepare(to)
	if err != nil {
		return err
	}
	return os.Rename(source, target)
}

// workFile is prepare for a file of the work folder.
func (f folder) workFile(name string) (string, error) {
	if err := f.write(workFolder+"/.gitignore", []byte("*\n")); err != nil {
		return "", err
	}
	return f.prepare(workFolder + "/" + name)
}
