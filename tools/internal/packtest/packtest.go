// Package packtest gives tests a small pack that builds in seconds, and real speech for it.
//
// The guest's language, with the private-use code qaa, is the names of playing
// cards, pronounced as in English. So Debian's English acoustic model serves
// both sides, and Debian's recordings of people naming cards are the guest.
package packtest

import (
	"context"
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"dragoman/internal/testenv"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
)

//go:embed cards
var sources embed.FS

// Sources returns a copy of the pack's folder, which the test may change.
func Sources(t testing.TB) string {
	t.Helper()
	if testing.Short() {
		t.Skip("building a pack is too slow on an emulated core with no floating point")
	}
	testenv.Installed(t, "/usr/share/pocketsphinx/model/en-us/en-us")
	testenv.Tool(t, "espeak-ng")
	dir := filepath.Join(t.TempDir(), "cards")
	files, err := fs.Sub(sources, "cards")
	if err == nil {
		err = os.CopyFS(dir, files)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

var built struct {
	sync.Mutex
	data []byte
}

// Data returns the built pack, which the test must not change. It is built once in a process.
func Data(t testing.TB) []byte {
	t.Helper()
	built.Lock()
	defer built.Unlock()
	if built.data == nil {
		src, err := packsrc.Load(Sources(t))
		if err == nil {
			built.data, err = packbuild.Build(context.Background(), src, packbuild.Options{})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return built.data
}

// File returns the path of a copy of the built pack.
func File(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cards.pack")
	Write(t, path, string(Data(t)))
	return path
}

// Rebuild builds the sources in dir, reusing what it can of the unchanged pack.
func Rebuild(t testing.TB, dir string) (*packsrc.Source, []byte, error) {
	t.Helper()
	previous, err := packbuild.Parse("cards.pack", Data(t))
	if err != nil {
		t.Fatal(err)
	}
	src, err := packsrc.Load(dir)
	if err != nil {
		return nil, nil, err
	}
	for code, settings := range src.Languages {
		settings.Acoustic = "" // taking the model from the pack is quicker than importing it
		src.Languages[code] = settings
	}
	data, err := packbuild.Build(t.Context(), src, packbuild.Options{Previous: []*packbuild.Pack{previous}})
	return src, data, err
}

// Clip returns the path of one of Debian's recordings of a person naming cards:
// "001" is "ten of clubs", "002" is "four queen of clubs", "003" is "seven of clubs", "004" is "five five".
func Clip(t testing.TB, name string) string {
	t.Helper()
	return testenv.Installed(t, "/usr/share/pocketsphinx/test/data/cards/"+name+".wav")
}

// Write replaces a file, and makes its folder if need be.
func Write(t testing.TB, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// Read returns the content of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Append adds lines to a file of the pack in dir.
func Append(t testing.TB, dir, name, lines string) {
	t.Helper()
	path := filepath.Join(dir, name)
	Write(t, path, Read(t, path)+lines)
}
