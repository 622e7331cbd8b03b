package acoustic

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"dragoman/internal/atomicfile"
	"dragoman/internal/fileerr"
)

// maxFileSize bounds any one file of a model. It is twice the weights of the
// largest model that we allow, as floats.
const maxFileSize = 2 * MaxSenones * Streams * MaxGaussians * 4

// Load reads a model from a CMUSphinx folder or from a file that Save wrote.
func Load(path string) (*Model, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return parseFile(folderAt(filepath.Dir(path)), filepath.Base(path), Decode)
	}
	// Published models often sit one folder down, beside their dictionary.
	if inner, _ := fs.Glob(os.DirFS(path), "*/mdef"); len(inner) == 1 && !folderAt(path).has("mdef") {
		path = filepath.Join(path, filepath.Dir(inner[0]))
	}
	return folderAt(path).model()
}

func folderAt(path string) sphinxFolder { return sphinxFolder{os.DirFS(path), path} }

// Save replaces the file at path with m in its compact form.
func (m *Model) Save(path string) error {
	data, err := m.Encode()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.WriteFile(path, data)
}

// read returns one file of the folder. Its errors name the file.
func (f sphinxFolder) read(file string) ([]byte, error) {
	r, err := f.files.Open(file)
	if err != nil {
		return nil, fileerr.Name(f.path(file), err)
	}
	defer r.Close()
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if len(data) > maxFileSize {
		err = fmt.Errorf("it is larger than %d MiB, the limit for an acoustic model", maxFileSize>>20)
	}
	return data, fileerr.Name(f.path(file), err)
}
