//go:build linux

package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestANewFileObeysTheUmaskAndAnOldOneKeepsItsMode(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	dir := t.TempDir()
	path, link := filepath.Join(dir, strings.Repeat("n", 255)), filepath.Join(dir, "link")
	_ = os.Symlink(path, link)
	for _, c := range []struct {
		name string
		want os.FileMode
	}{{path, 0o600}, {link, 0o640}} {
		if err := WriteFile(c.name, []byte(c.name)); err != nil {
			t.Fatal(err)
		}
		if info, _ := os.Stat(path); info.Mode() != c.want || info.Size() != int64(len(c.name)) {
			t.Errorf("the file has mode %v and %d bytes, want %v and %d", info.Mode(), info.Size(), c.want, len(c.name))
		}
		_ = os.Chmod(path, 0o640)
	}
}

func TestAFullDiskIsNamed(t *testing.T) {
	for _, size := range []int{1, 1 << 20} { // within the buffer, and beyond it
		err := Write("/dev/full", func(w io.Writer) error {
			_, err := w.Write(make([]byte, size))
			return err
		})
		if err == nil || err.Error() != "/dev/full: cannot write: no space left on device" {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
}

func TestStandardOutputIsWrittenWhereItStands(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	own := os.Stdout
	os.Stdout = out
	_, _ = out.WriteString("first ")
	err = WriteFile("/dev/stdout", []byte("middle "))
	_, _ = out.WriteString("last")
	os.Stdout = own
	if got, _ := os.ReadFile(out.Name()); err != nil || string(got) != "first middle last" {
		t.Errorf("got %q, %v", got, err)
	}
}
