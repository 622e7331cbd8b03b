// Package container is the envelope of the project's large binary files: a
// magic, a version and a MessagePack manifest, then named sections that are
// used where they lie, in a mapped file or in memory.
//
// Opening a file reads its manifest only. A section's checksum is verified the
// first time that the section is asked for, so a program pays for what it uses.
// A section may itself be a container. docs/formats/container.md gives the layout.
package container

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"sync/atomic"

	"github.com/vmihailenco/msgpack/v5"
)

// The ways in which a file is refused. Every error from reading wraps one.
var (
	ErrMagic     = errors.New("wrong kind of file")
	ErrVersion   = errors.New("another format version")
	ErrTruncated = errors.New("cut short")
	ErrChecksum  = errors.New("checksum mismatch")
	ErrMalformed = errors.New("damaged")
)

// Positions of the header's fields.
const (
	atVersion  = 8
	atChecksum = 12 // covers the bytes from atFileSize to the first section
	atFileSize = 16
	atManifest = 20 // the manifest's length
	headerSize = 24
)

const (
	// alignment suits every integer type and ARM's doubleword loads.
	alignment = 8
	// maxSize keeps every offset, even after padding, within a 32-bit int.
	maxSize = math.MaxInt32 - alignment
	// maxManifest is far above the few kilobytes that real manifests take.
	maxManifest = 1 << 20
)

// A Format is one kind of container file.
type Format struct {
	Name    string // for messages, such as "language pack"
	Magic   string // exactly 8 bytes
	Version uint32
}

// A Section is a named run of bytes to be written.
type Section struct {
	Name string
	Data []byte
}

// An Entry describes a section of an open file.
type Entry struct {
	Name     string `msgpack:"name"`
	Size     uint32 `msgpack:"size"`
	Checksum uint32 `msgpack:"checksum"` // covers the padding too
}

type manifest struct {
	Meta     msgpack.RawMessage `msgpack:"meta"`
	Sections []Entry            `msgpack:"sections"`
}

// A File is an open container. It is safe for concurrent use.
type File struct {
	format   Format
	data     []byte
	mapping  *Mapping // nil unless the File owns its memory
	manifest manifest
	index    map[string]int
	offsets  []int
	verified []atomic.Bool
}

// Encode returns a file that holds meta and the sections. The same arguments
// give the same bytes, provided that meta obeys the rule of [Marshal].
func (f Format) Encode(meta any, sections []Section) ([]byte, error) {
	rawMeta, err := Marshal(meta)
	if err != nil {
		return nil, err
	}
	m := manifest{Meta: rawMeta}
	var body []byte
	seen := map[string]bool{}
	for _, s := range sections {
		if seen[s.Name] {
			return nil, fmt.Errorf("the %s has two sections named %q", f.Name, s.Name)
		}
		seen[s.Name] = true
		if len(s.Data) > maxSize-maxManifest-headerSize-len(body) {
			return nil, fmt.Errorf("the %s would be larger than the limit of 2 GiB", f.Name)
		}
		start := len(body)
		body = pad(append(body, s.Data...))
		m.Sections = append(m.Sections, Entry{s.Name, uint32(len(s.Data)), checksum(body[start:])})
	}
	rawManifest, err := Marshal(m)
	if err != nil {
		return nil, err
	}
	if len(rawManifest) > maxManifest {
		return nil, fmt.Errorf("the %s's manifest would be larger than the limit of 1 MiB", f.Name)
	}
	out := make([]byte, headerSize, padded(headerSize+len(rawManifest))+len(body))
	copy(out, f.Magic)
	out = pad(append(out, rawManifest...))
	binary.LittleEndian.PutUint32(out[atVersion:], f.Version)
	binary.LittleEndian.PutUint32(out[atFileSize:], uint32(len(out)+len(body)))
	binary.LittleEndian.PutUint32(out[atManifest:], uint32(len(rawManifest)))
	binary.LittleEndian.PutUint32(out[atChecksum:], checksum(out[atFileSize:]))
	return append(out, body...), nil
}

// Matches reports whether data begins with the format's magic.
func (f Format) Matches(data []byte) bool {
	return bytes.HasPrefix(data, []byte(f.Magic))
}

// Parse opens the container in data, which must not change afterwards. Data
// that does not start on an 8-byte boundary is copied once. Bytes after the
// container are ignored, so it can lie at the start of a larger partition.
func (f Format) Parse(data []byte) (*File, error) {
	size, length, err := f.header(data)
	if err != nil {
		return nil, err
	}
	file := &File{format: f, data: aligned(data[:size])}
	at := padded(headerSize + length)
	if checksum(file.data[atFileSize:at]) != binary.LittleEndian.Uint32(data[atChecksum:]) {
		return nil, fmt.Errorf("the %s is damaged: %w in its manifest", f.Name, ErrChecksum)
	}
	if err := Unmarshal(file.data[headerSize:headerSize+length], &file.manifest); err != nil {
		return nil, fmt.Errorf("the %s's manifest is %w", f.Name, err)
	}
	file.index = make(map[string]int)
	for i, e := range file.manifest.Sections {
		if _, twice := file.index[e.Name]; twice {
			return nil, f.Malformed("two sections are named %q", e.Name)
		}
		if e.Size > uint32(size-at) {
			return nil, f.Malformed("section %q runs past the end", e.Name)
		}
		file.index[e.Name] = i
		file.offsets = append(file.offsets, at)
		at += padded(int(e.Size))
	}
	file.verified = make([]atomic.Bool, len(file.offsets))
	return file, nil
}

// header returns the lengths of the file and of its manifest, both checked against data.
func (f Format) header(data []byte) (size, length int, err error) {
	switch {
	case len(data) == 0:
		return 0, 0, fmt.Errorf("the %s is %w: the file is empty", f.Name, ErrTruncated)
	case !f.Matches(data) && !bytes.HasPrefix([]byte(f.Magic), data):
		return 0, 0, fmt.Errorf("%w: this is no %s", ErrMagic, f.Name)
	case len(data) < headerSize:
		return 0, 0, fmt.Errorf("the %s is %w at %d bytes", f.Name, ErrTruncated, len(data))
	}
	field := func(at int) uint32 { return binary.LittleEndian.Uint32(data[at:]) }
	switch total := field(atFileSize); {
	case field(atVersion) != f.Version:
		return 0, 0, fmt.Errorf("the %s has %w: it is version %d and this program reads version %d; rebuild it, or use the release that made it",
			f.Name, ErrVersion, field(atVersion), f.Version)
	case total > maxSize || total%alignment != 0 || field(atManifest) > maxManifest || headerSize+field(atManifest) > total:
		return 0, 0, f.Malformed("its header gives impossible lengths")
	case int(total) > len(data):
		return 0, 0, fmt.Errorf("the %s is %w at %d of %d bytes; copy it again", f.Name, ErrTruncated, len(data), total)
	}
	return int(field(atFileSize)), int(field(atManifest)), nil
}

// Malformed returns the error for content that passes its checksum and still makes no sense.
func (f Format) Malformed(format string, args ...any) error {
	return fmt.Errorf("the %s is %w: %s", f.Name, ErrMalformed, fmt.Sprintf(format, args...))
}

// Open maps the file at path. Its errors name the file.
func (f Format) Open(path string) (*File, error) {
	m, err := Map(path)
	if err != nil {
		return nil, err
	}
	file, err := f.Parse(m.Data)
	if err != nil {
		_ = m.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	file.mapping = m
	return file, nil
}

// Close ends the life of the File and of every slice taken from it.
func (f *File) Close() error {
	if f.mapping == nil {
		return nil
	}
	return f.mapping.Close()
}

// Size returns the length of the file in bytes.
func (f *File) Size() int { return len(f.data) }

// Meta decodes what Encode was given as meta into v.
func (f *File) Meta(v any) error {
	if err := Unmarshal(f.manifest.Meta, v); err != nil {
		return fmt.Errorf("the %s's manifest is %w", f.format.Name, err)
	}
	return nil
}

// Entries lists the sections in the order in which they are stored.
func (f *File) Entries() []Entry { return f.manifest.Sections }

// Has reports whether the file has the named section.
func (f *File) Has(name string) bool {
	_, ok := f.index[name]
	return ok
}

// Section returns the bytes of a section, which are read-only and start on an
// 8-byte boundary. The first call verifies its checksum.
func (f *File) Section(name string) ([]byte, error) {
	data, err := f.Unverified(name)
	if err != nil {
		return nil, err
	}
	i := f.index[name]
	if !f.verified[i].Load() {
		at := f.offsets[i]
		if f.sum(at, at+padded(len(data))) != f.manifest.Sections[i].Checksum {
			return nil, fmt.Errorf("the %s is damaged: %w in section %q; copy or build it again", f.format.Name, ErrChecksum, name)
		}
		f.verified[i].Store(true)
	}
	return data, nil
}

// Unverified is Section without the checksum, for content that carries checksums of its own.
func (f *File) Unverified(name string) ([]byte, error) {
	i, ok := f.index[name]
	if !ok {
		return nil, f.format.Malformed("it has no section %q", name)
	}
	end := f.offsets[i] + int(f.manifest.Sections[i].Size)
	return f.data[f.offsets[i]:end:end], nil
}

// Reader is Unverified for a large section that is read a little at a time.
// It reads from the file and not from its mapping, so nothing stays resident.
func (f *File) Reader(name string) (*io.SectionReader, error) {
	data, err := f.Unverified(name)
	if err != nil {
		return nil, err
	}
	var whole io.ReaderAt = bytes.NewReader(f.data)
	if f.mapping != nil && f.mapping.file != nil {
		whole = f.mapping.file
	}
	return io.NewSectionReader(whole, int64(f.offsets[f.index[name]]), int64(len(data))), nil
}

// Release gives the pages of a section back to the system, which may keep them in
// its cache or use them for something else. They return when they are touched.
func (f *File) Release(name string) {
	if i, ok := f.index[name]; ok {
		f.mapping.release(f.offsets[i], f.offsets[i]+int(f.manifest.Sections[i].Size))
	}
}

// Verify checks every section.
func (f *File) Verify() error {
	for _, e := range f.manifest.Sections {
		if _, err := f.Section(e.Name); err != nil {
			return err
		}
	}
	return nil
}

// sum returns the checksum of a range of the file. It gives mapped pages back
// as it goes, so that verifying a section does not make it resident.
func (f *File) sum(from, to int) uint32 {
	const step = 256 << 10
	d := newDigest()
	for ; to-from > step; from += step {
		d.stripes(f.data[from : from+step])
		f.mapping.release(from, from+step)
	}
	sum := d.finish(f.data[from:to])
	f.mapping.release(from, to)
	return sum
}

func padded(n int) int { return (n + alignment - 1) &^ (alignment - 1) }

func pad(b []byte) []byte { return append(b, make([]byte, padded(len(b))-len(b))...) }
