// Package gpt writes and reads the GUID partition table of an image (UEFI 2.10,
// chapter 5), for 512-byte sectors.
package gpt

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"unicode/utf16"
)

const (
	sector      = 512
	entryCount  = 128
	entrySize   = 128
	tableSize   = entryCount * entrySize
	headerSize  = 92
	signature   = "EFI PART"
	maxSector   = 1 << 40 // keeps byte offsets from overflowing
	tableSector = 2
)

// linuxData is the type 0FC63DAF-8483-4772-8E79-3D69D8477DE4 as it is stored.
var linuxData = [16]byte{0xaf, 0x3d, 0xc6, 0x0f, 0x83, 0x84, 0x72, 0x47, 0x8e, 0x79, 0x3d, 0x69, 0xd8, 0x47, 0x7d, 0xe4}

// A Partition is a named extent in bytes. Linux numbers them from 1 in table order.
type Partition struct {
	Name         string
	Offset, Size int64
}

type header struct {
	Signature                     [8]byte
	Revision, Size, Checksum, _   uint32
	Self, Other, First, Last      uint64
	ID                            [16]byte
	Table                         uint64
	Count, EntrySize, TableDigest uint32
}

type entry struct {
	Type, ID           [16]byte
	First, Last, Flags uint64
	Name               [36]uint16
}

// Encode returns what goes at the very start and the very end of a disk of size
// bytes. Identifiers derive from seed, so that equal images are equal bytes.
func Encode(size int64, seed string, partitions []Partition) (head, tail []byte) {
	entries := make([]entry, entryCount)
	for i, p := range partitions {
		entries[i] = entry{Type: linuxData, ID: guid(seed + p.Name), First: uint64(p.Offset / sector), Last: uint64((p.Offset+p.Size)/sector - 1)}
		copy(entries[i].Name[:], utf16.Encode([]rune(p.Name)))
	}
	table, _ := binary.Append(nil, binary.LittleEndian, entries)
	last := uint64(size/sector - 1)
	encodeHeader := func(self, other, tableAt uint64) []byte {
		b := make([]byte, sector)
		_, _ = binary.Encode(b, binary.LittleEndian, header{
			Signature: [8]byte([]byte(signature)), Revision: 1 << 16, Size: headerSize,
			Self: self, Other: other, First: tableSector + tableSize/sector, Last: last - tableSize/sector - 1,
			ID: guid(seed), Table: tableAt, Count: entryCount, EntrySize: entrySize, TableDigest: crc32.ChecksumIEEE(table),
		})
		binary.LittleEndian.PutUint32(b[16:], crc32.ChecksumIEEE(b[:headerSize]))
		return b
	}

	// The protective MBR claims the whole disk for one partition of type EE.
	mbr := make([]byte, sector)
	copy(mbr[446:], []byte{0, 0, 2, 0, 0xee, 0xff, 0xff, 0xff, 1, 0, 0, 0})
	binary.LittleEndian.PutUint32(mbr[458:], uint32(last))
	mbr[510], mbr[511] = 0x55, 0xaa
	return bytes.Join([][]byte{mbr, encodeHeader(1, last, tableSector), table}, nil),
		append(table, encodeHeader(last, 1, last-tableSize/sector)...)
}

func guid(seed string) [16]byte {
	sum := sha256.Sum256([]byte(seed))
	sum[7], sum[8] = sum[7]&0x0f|0x40, sum[8]&0x3f|0x80 // version 4, variant 1
	return [16]byte(sum[:16])
}

// ErrNone means that the disk does not begin with a GUID partition table.
var ErrNone = errors.New("it has no GUID partition table")

// Read returns the entries of the table. An unused one has no name and no size.
func Read(disk io.ReaderAt) ([]Partition, error) {
	data := make([]byte, sector+tableSize)
	if _, err := disk.ReadAt(data, sector); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var h header
	_, _ = binary.Decode(data, binary.LittleEndian, &h)
	if string(h.Signature[:]) != signature {
		return nil, ErrNone
	}
	damaged := errors.New("its partition table is damaged")
	clear(data[16:20])
	if h.Checksum != crc32.ChecksumIEEE(data[:headerSize]) || h.TableDigest != crc32.ChecksumIEEE(data[sector:]) {
		return nil, damaged
	}
	entries := make([]entry, entryCount)
	_, _ = binary.Decode(data[sector:], binary.LittleEndian, entries)
	partitions := make([]Partition, entryCount)
	for i, e := range entries {
		if e.Type == [16]byte{} {
			continue
		}
		if e.First > e.Last || e.Last > maxSector {
			return nil, damaged
		}
		name, _, _ := bytes.Cut([]byte(string(utf16.Decode(e.Name[:]))), []byte{0})
		partitions[i] = Partition{string(name), int64(e.First) * sector, int64(e.Last-e.First+1) * sector}
	}
	return partitions, nil
}
