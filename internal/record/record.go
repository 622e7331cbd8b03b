// Package record stores small values on a disk with no file system, so that a
// power cut in the middle of a write loses that write and nothing else.
//
// Each record carries a sequence number and a checksum, and is written where no
// record that still matters lies. docs/formats/record.md gives the layout.
package record

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

const (
	headerSize = 20
	// Overhead is what a record takes beyond its payload.
	Overhead = headerSize + 4
	// MaxSize bounds a whole record. It is one page, so that the two halves of a
	// Twin are never written back together.
	MaxSize = 4096
)

// ErrAbsent means that no whole record is there: none was written, or it was torn.
var ErrAbsent = errors.New("no whole record")

// A Format is one kind of record.
type Format struct {
	Name    string // for messages
	Magic   string // exactly 8 bytes
	Version uint16
}

// Append appends a record to dst. The payload is at most MaxSize-Overhead bytes.
func (f Format) Append(dst []byte, sequence uint64, payload []byte) []byte {
	start := len(dst)
	dst = append(dst, f.Magic...)
	dst = binary.LittleEndian.AppendUint16(dst, f.Version)
	dst = binary.LittleEndian.AppendUint16(dst, uint16(len(payload)))
	dst = binary.LittleEndian.AppendUint64(dst, sequence)
	dst = append(dst, payload...)
	return binary.LittleEndian.AppendUint32(dst, crc32.ChecksumIEEE(dst[start:]))
}

// Parse reads the record at the start of data. The payload shares data's memory.
func (f Format) Parse(data []byte) (sequence uint64, payload []byte, err error) {
	if len(data) < Overhead || string(data[:8]) != f.Magic {
		return 0, nil, ErrAbsent
	}
	end := headerSize + int(binary.LittleEndian.Uint16(data[10:]))
	if end+4 > min(len(data), MaxSize) || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return 0, nil, ErrAbsent
	}
	if version := binary.LittleEndian.Uint16(data[8:]); version != f.Version {
		return 0, nil, fmt.Errorf("the %s has format version %d, and this program reads version %d", f.Name, version, f.Version)
	}
	return binary.LittleEndian.Uint64(data[12:]), data[headerSize:end], nil
}

// A Disk is storage that is written in place.
type Disk interface {
	io.ReaderAt
	io.WriterAt
}

// TwinSize is the room that a Twin takes.
const TwinSize = 2 * MaxSize

// A Twin keeps one value in two places by turns; the newer whole record wins.
// The caller syncs between one Store and the next.
type Twin struct {
	Format Format
	Disk   Disk
	Offset int64

	sequence uint64 // of the newest record; its lowest bit says which place holds it
	buffer   []byte
}

// Load returns the newest value.
func (t *Twin) Load() ([]byte, error) {
	data := make([]byte, TwinSize)
	if _, err := t.Disk.ReadAt(data, t.Offset); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var newest []byte
	for place := range 2 {
		sequence, payload, err := t.Format.Parse(data[place*MaxSize:])
		switch {
		case errors.Is(err, ErrAbsent):
		case err != nil:
			return nil, err
		case newest == nil || sequence > t.sequence:
			t.sequence, newest = sequence, payload
		}
	}
	if newest == nil {
		return nil, ErrAbsent
	}
	return newest, nil
}

// Store writes a value over the older of the two. Call Load first.
func (t *Twin) Store(payload []byte) error {
	next := t.sequence + 1
	t.buffer = t.Format.Append(t.buffer[:0], next, payload)
	if _, err := t.Disk.WriteAt(t.buffer, t.Offset+int64(next&1)*MaxSize); err != nil {
		return err
	}
	t.sequence = next
	return nil
}
