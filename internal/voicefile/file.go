// Package voicefile is the layout of a voice, shared by the builder that writes
// it and the synthesizer that reads it. docs/formats/voice.md describes it.
//
// A voice is several megabytes, of which a sentence needs a few kilobytes. So it
// is neither mapped nor verified whole: Open reads the header, and a Reader then
// fetches single pages, checks each against its checksum and keeps the last few.
package voicefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
)

const (
	magic   = "DRGVOICE"
	version = 1
	// pageSize is what one checksum covers.
	pageSize = 1024
	// maxSize keeps every offset, and the sum of any two, within a 32-bit int.
	maxSize = math.MaxInt32 / 2
)

// A Section is one part of the file.
type Section int

// The sections, in the order of the file.
const (
	Language   Section = iota // the lang.Profile that cleans text and spells digits
	Prompts                   // table: a prompt's name to its Unit
	Units                     // table: the keys of a word or phrase to its Unit
	Lexicon                   // table: a key to its Phones, for the pack's own words
	Dictionary                // table: the same, for all other words
	Letters                   // table: a letter and its neighbours to Phones
	Likeness                  // how far each phone is from each other, a byte a pair
	Directory                 // where each pair of phones starts in Diphones
	Diphones                  // Diphone records
	Seek                      // where every seekStride-th frame starts in Frames
	Frames                    // the tape: all sound, as frames with a length byte each
	Catalogue                 // what the builder needs to reuse the sound
	sections
)

// Counts are the numbers that a voice states about itself.
type Counts struct {
	Phones    uint32 // 0 in a voice without diphones
	Units     uint32 // prompts, phrases and words that it was built for
	Synthetic uint32 // those of them that no person has recorded
}

type header struct {
	Magic    [8]byte
	Version  uint32
	Checksum uint32 // of the rest of the header and the pages' checksums
	Counts   Counts
	Sizes    [sections]uint32
}

const (
	checkedFrom = 16
	headerSize  = checkedFrom + 12 + 4*int(sections)
)

var le = binary.LittleEndian

// Contents is what a voice is made of.
type Contents struct {
	Counts   Counts
	Sections [sections][]byte
}

// Encode returns the file.
func (c *Contents) Encode() ([]byte, error) {
	h := header{Magic: [8]byte([]byte(magic)), Version: version, Counts: c.Counts}
	for s, data := range c.Sections {
		h.Sizes[s] = uint32(len(data))
	}
	body := bytes.Join(c.Sections[:], nil)
	out, err := binary.Append(nil, le, h)
	if err != nil {
		return nil, err
	}
	for at := 0; at < len(body); at += pageSize {
		out = le.AppendUint32(out, crc32.ChecksumIEEE(body[at:min(len(body), at+pageSize)]))
	}
	le.PutUint32(out[checkedFrom-4:], crc32.ChecksumIEEE(out[checkedFrom:]))
	if len(out)+len(body) > maxSize {
		return nil, errors.New("the voice would be larger than the limit of 1 GiB")
	}
	return append(out, body...), nil
}

// A File is an open voice. It is safe for concurrent use.
type File struct {
	Counts
	src       io.ReaderAt
	checksums []byte
	bodyAt    int
	starts    [sections + 1]int // of each section within the body, then the body's size
}

func damaged(what string) error {
	return fmt.Errorf("the voice is damaged: %s; copy or build the pack again", what)
}

// Open reads the header of the voice in the first size bytes of src.
func Open(src io.ReaderAt, size int64) (*File, error) {
	raw := make([]byte, max(0, min(size, int64(headerSize))))
	if err := readFull(src, raw, 0); err != nil {
		return nil, err
	}
	var h header
	_, err := binary.Decode(raw, le, &h)
	switch {
	case !bytes.HasPrefix(raw, []byte(magic)):
		return nil, errors.New("this is no voice")
	case err != nil:
		return nil, damaged("cut short in its header")
	case h.Version != version:
		return nil, fmt.Errorf("the voice is format version %d and this program reads version %d; rebuild the pack, or use the release that made it", h.Version, version)
	}
	f := &File{Counts: h.Counts, src: src}
	for s, n := range h.Sizes {
		if n > uint32(maxSize-f.starts[s]) {
			return nil, damaged("its header gives impossible lengths")
		}
		f.starts[s+1] = f.starts[s] + int(n)
	}
	f.bodyAt = headerSize + (f.starts[sections]+pageSize-1)/pageSize*4
	if want := int64(f.bodyAt + f.starts[sections]); want > size {
		return nil, damaged(fmt.Sprintf("cut short at %d of %d bytes", size, want))
	}
	f.checksums = make([]byte, f.bodyAt-headerSize)
	if err := readFull(src, f.checksums, headerSize); err != nil {
		return nil, err
	}
	if crc32.Update(crc32.ChecksumIEEE(raw[checkedFrom:]), crc32.IEEETable, f.checksums) != h.Checksum {
		return nil, damaged("checksum mismatch in its header")
	}
	if f.Phones > MaxPhones || f.Synthetic > f.Units || f.Units > maxSize || f.Size(Likeness) != int(f.Phones*f.Phones) {
		return nil, damaged("its header gives impossible counts")
	}
	return f, nil
}

// Size returns the length of a section in bytes.
func (f *File) Size(s Section) int { return f.starts[s+1] - f.starts[s] }

// Verify checks every page.
func (f *File) Verify() error {
	page := make([]byte, pageSize)
	for i := range len(f.checksums) / 4 {
		if err := f.readPage(page, i); err != nil {
			return err
		}
	}
	return nil
}

var errChecksum = damaged("checksum mismatch")

func (f *File) readPage(dst []byte, page int) error {
	dst = dst[:min(pageSize, f.starts[sections]-page*pageSize)]
	if err := readFull(f.src, dst, f.bodyAt+page*pageSize); err != nil {
		return err
	}
	if crc32.ChecksumIEEE(dst) != le.Uint32(f.checksums[4*page:]) {
		return errChecksum
	}
	return nil
}

func readFull(src io.ReaderAt, dst []byte, at int) error {
	switch n, err := src.ReadAt(dst, int64(at)); {
	case n == len(dst):
		return nil
	case errors.Is(err, io.EOF):
		return damaged("cut short")
	default:
		return fmt.Errorf("cannot read the voice: %w", err)
	}
}
