// Package testenv finds what tests need outside the code under test: the
// checkout, Debian's tools and data, and the optional corpora in ../shared.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the path of elem below the top of the checkout.
func Root(t testing.TB, elem ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for !exists(filepath.Join(dir, "go.mod")) {
		if dir == filepath.Dir(dir) {
			t.Fatal("the test does not run inside the checkout")
		}
		dir = filepath.Dir(dir)
	}
	return filepath.Join(dir, filepath.Join(elem...))
}

// Shared returns the path of elem below ../shared, and skips the test if it is not there.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := Root(t, "..", "shared", filepath.Join(elem...))
	if !exists(path) {
		t.Skipf("needs ../shared/%s, which is not there", filepath.Join(elem...))
	}
	return path
}

// Cache returns the path of elem below the folder that keeps slow builds between runs.
func Cache(t testing.TB, elem ...string) string {
	t.Helper()
	dir := os.Getenv("DRAGOMAN_CACHE")
	if dir == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			t.Fatal(err)
		}
		dir = filepath.Join(home, ".cache", "dragoman")
	}
	return filepath.Join(dir, filepath.Join(elem...))
}

// Speech returns the folder that holds a corpus of ../shared as WAV files and
// manifests. It decodes the corpus on first use.
func Speech(t testing.TB, corpus string) string {
	t.Helper()
	unpack := Shared(t, "data", "unpack")
	dir := Cache(t, "speech", corpus)
	if exists(dir) {
		return dir
	}
	Tool(t, "opusdec")
	Tool(t, "flac")
	// Test binaries run side by side, so each decodes apart and the first to finish wins.
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		t.Fatal(err)
	}
	tmp, err := os.MkdirTemp(filepath.Dir(dir), ".unpack")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(tmp)
	if out, err := exec.Command("bash", unpack, tmp, corpus).CombinedOutput(); err != nil {
		t.Fatalf("unpacking %s: %v\n%s", corpus, err, out)
	}
	if err := os.Rename(filepath.Join(tmp, corpus), dir); err != nil && !exists(dir) {
		t.Fatal(err)
	}
	return dir
}

// Tool returns the path of a program that `make test` installs.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name)
	}
	return path
}

// Installed returns path, a file or folder from a Debian package that `make test` installs.
func Installed(t testing.TB, path string) string {
	t.Helper()
	if !exists(path) {
		missing(t, path)
	}
	return path
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("DRAGOMAN_REQUIRE_TOOLS") != "" {
		t.Fatalf("needs %s, which make test should have installed", what)
	}
	t.Skipf("needs %s; make test installs it", what)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
