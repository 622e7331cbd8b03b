package slots

import "os"

// A File is a Medium whose Sync also drops it from the page cache, so that what
// is read back afterwards comes from the card and not from memory.
type File struct{ *os.File }

// Sync writes out and forgets the cached pages.
func (f File) Sync() error {
	if err := f.File.Sync(); err != nil {
		return err
	}
	return dropCache(f.File)
}
