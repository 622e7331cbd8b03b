//go:build unix

package container

import (
	"os"

	"golang.org/x/sys/unix"
)

func mapFile(f *os.File, size int) ([]byte, error) {
	return unix.Mmap(int(f.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
}

func unmap(data []byte) error { return unix.Munmap(data) }

// dropPages is only advice, so its failure changes nothing.
func dropPages(data []byte) { _ = unix.Madvise(data, unix.MADV_DONTNEED) }
