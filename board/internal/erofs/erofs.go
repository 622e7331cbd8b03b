// Package erofs lays out the read-only file systems of an image: uncompressed
// EROFS, with every file in the top folder. The kernel maps such files straight
// from the disk, and the layout is simple enough for the board to write a slot.
//
// Block 0 holds the superblock and the inodes, block 1 the top folder, then each
// entry starts on a block of its own (Linux, Documentation/filesystems/erofs.rst).
package erofs

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	blockBits = 12
	block     = 1 << blockBits
	superAt   = 1024
	magic     = 0xe0f5e1e2
	inodeSize = 32
	rootNode  = (superAt + 128) / inodeSize // nodes are numbered by their offset
	direntLen = 12

	modeFolder, modeFile = 0o040555, 0o100555
	typeFile, typeFolder = 1, 2
)

var le = binary.LittleEndian

// A File is an entry of the top folder.
type File struct {
	Name   string
	Size   int64
	Folder bool // an empty one, to mount something on
}

// A Layout says where the bytes of a file system go.
type Layout struct {
	Head    []byte  // goes at offset 0
	Offsets []int64 // where the content of each File goes
	Size    int64
}

type dirent struct {
	name string
	node int
	kind byte
}

// Plan lays out up to 64 files with short names, each under 4 GiB.
func Plan(files []File) Layout {
	head := make([]byte, 2*block)
	top := []dirent{{".", rootNode, typeFolder}, {"..", rootNode, typeFolder}}
	offsets := make([]int64, len(files))
	links := 2
	for i, f := range files {
		if node := rootNode + 1 + i; f.Folder {
			listing := encodeFolder([]dirent{{".", node, typeFolder}, {"..", rootNode, typeFolder}})
			putInode(head, node, modeFolder, 2, int64(len(listing)), int64(len(head)))
			head = append(head, make([]byte, block)...)
			copy(head[len(head)-block:], listing)
			top = append(top, dirent{f.Name, node, typeFolder})
			links++
		}
	}
	size := int64(len(head))
	for i, f := range files {
		if node := rootNode + 1 + i; !f.Folder {
			offsets[i] = size
			putInode(head, node, modeFile, 1, f.Size, size)
			size += (f.Size + block - 1) / block * block
			top = append(top, dirent{f.Name, node, typeFile})
		}
	}
	putInode(head, rootNode, modeFolder, links, int64(copy(head[block:2*block], encodeFolder(top))), block)

	super := head[superAt:]
	le.PutUint32(super, magic)
	super[12] = blockBits
	le.PutUint16(super[14:], rootNode)
	le.PutUint64(super[16:], uint64(len(files)+1))
	le.PutUint32(super[36:], uint32(size/block))
	return Layout{head, offsets, size}
}

func putInode(head []byte, node int, mode uint16, links int, size, offset int64) {
	inode := head[node*inodeSize:]
	le.PutUint16(inode[4:], mode)
	le.PutUint16(inode[6:], uint16(links))
	le.PutUint32(inode[8:], uint32(size))
	le.PutUint32(inode[16:], uint32(offset/block))
	le.PutUint32(inode[20:], uint32(node))
}

// encodeFolder sorts the entries, because the kernel looks names up by bisection.
func encodeFolder(entries []dirent) []byte {
	slices.SortFunc(entries, func(a, b dirent) int { return strings.Compare(a.name, b.name) })
	out := make([]byte, len(entries)*direntLen)
	for i, e := range entries {
		le.PutUint64(out[i*direntLen:], uint64(e.node))
		le.PutUint16(out[i*direntLen+8:], uint16(len(out)))
		out[i*direntLen+10] = e.kind
		out = append(out, e.name...)
	}
	return out
}

// Open finds a file in a file system that Plan laid out.
func Open(fs *io.SectionReader, name string) (*io.SectionReader, error) {
	head := make([]byte, 2*block)
	if _, err := fs.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if le.Uint32(head[superAt:]) != magic {
		return nil, errors.New("no file system")
	}
	top := head[block:]
	count := min(int(le.Uint16(top[8:])), block-direntLen) / direntLen
	for i := range count {
		node, from, to := le.Uint64(top[i*direntLen:]), int(le.Uint16(top[i*direntLen+8:])), block
		if i+1 < count {
			to = int(le.Uint16(top[(i+1)*direntLen+8:]))
		}
		if from > to || to > block || node >= block/inodeSize || string(bytes.TrimRight(top[from:to], "\x00")) != name {
			continue
		}
		inode := head[node*inodeSize:]
		size, offset := int64(le.Uint32(inode[8:])), int64(le.Uint32(inode[16:]))*block
		if offset+size <= fs.Size() {
			return io.NewSectionReader(fs, offset, size), nil
		}
	}
	return nil, fmt.Errorf("no file %s", name)
}
