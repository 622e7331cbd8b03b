package board

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"dragoman/board/internal/slots"
	"dragoman/internal/atomicfile"
	"dragoman/internal/fileerr"
)

// Flash copies an image to a disk or a file, and reads it back. If the target
// exists, confirm is first told its size and may refuse with an error. A file is
// replaced only by a whole copy.
func Flash(imagePath, target string, confirm func(size int64) error, progress Progress) error {
	return thisMachine.flash(imagePath, target, confirm, progress)
}

func (m machine) flash(imagePath, target string, confirm func(size int64) error, progress Progress) error {
	_, source, err := openDisk(imagePath, false)
	if err != nil {
		return err
	}
	defer source.Close()
	size, err := source.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	image := io.NewSectionReader(source, 0, size)

	out, err := m.openIdle(target)
	if errors.Is(err, fs.ErrNotExist) {
		// A mistyped disk must not become a file in memory that looks like success.
		if absolute, _ := filepath.Abs(target); strings.HasPrefix(absolute, "/dev/") && !strings.HasPrefix(absolute, "/dev/shm/") {
			return fmt.Errorf("%s: no such disk", target)
		}
		return flashFile(image, target, progress)
	}
	if err != nil {
		return err
	}
	defer out.Close()
	sourceInfo, errSource := source.Stat()
	info, errTarget := out.Stat()
	room, errSize := out.Seek(0, io.SeekEnd)
	switch err := errors.Join(errSource, errTarget, errSize); {
	case err != nil:
		return err
	case os.SameFile(sourceInfo, info):
		return fmt.Errorf("%s: it is the image itself", target)
	case !info.Mode().IsRegular() && room < size:
		return fmt.Errorf("%s: it holds %d bytes, and the image needs %d", target, room, size)
	}
	if err := confirm(room); err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fileerr.Name(target, copyImage(image, slots.File{File: out}, progress))
	}
	return flashFile(image, target, progress)
}

func flashFile(image *io.SectionReader, target string, progress Progress) error {
	f, err := atomicfile.Create(target)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := copyImage(image, slots.File{File: f.File}, progress); err != nil {
		return fileerr.Name(target, err)
	}
	return f.Commit()
}

// copyImage wipes the partition table first and writes it last, so that a card
// that was pulled out too soon does not pass for a headset's.
func copyImage(image *io.SectionReader, to slots.Medium, progress Progress) error {
	const syncEvery = 8 // mebibytes; keeps the progress that is shown close to the truth
	size := image.Size()
	count := (size + mebibyte - 1) / mebibyte
	want, got := make([]byte, mebibyte), make([]byte, mebibyte)
	if _, err := to.WriteAt(want[:min(size, mebibyte)], 0); err != nil {
		return err
	}
	for i := int64(1); i <= count; i++ {
		if i%syncEvery == 1 || i == count {
			if err := to.Sync(); err != nil {
				return err
			}
		}
		at := i % count * mebibyte
		data := want[:min(mebibyte, size-at)]
		if _, err := image.ReadAt(data, at); err != nil {
			return err
		}
		if _, err := to.WriteAt(data, at); err != nil {
			return err
		}
		if err := progress("writing", min(i*mebibyte, size), size); err != nil {
			return err
		}
	}
	if err := to.Sync(); err != nil {
		return err
	}
	for at := int64(0); at < size; at += mebibyte {
		n := min(mebibyte, size-at)
		_, errImage := image.ReadAt(want[:n], at)
		_, errCopy := to.ReadAt(got[:n], at)
		if err := errors.Join(errImage, errCopy); err != nil {
			return err
		}
		if !bytes.Equal(want[:n], got[:n]) {
			return fmt.Errorf("mebibyte %d does not read back as it was written; the card may be worn or counterfeit", at/mebibyte)
		}
		if err := progress("verifying", at+n, size); err != nil {
			return err
		}
	}
	return nil
}
