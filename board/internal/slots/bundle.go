package slots

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	bundleMagic   = "DRGMNUPD"
	bundleVersion = 1
)

// A manifest opens a bundle. Its signature and then its parts follow. It has a
// fixed size, so that nothing is parsed before the signature has been checked.
type manifest struct {
	Magic   [8]byte
	Version uint32
	Board   Label
	Release Label
	Parts   [2]Part // firmware, pack; a zero Part is not in the bundle
}

// MakeBundle returns a signed bundle. Either the firmware or the pack may be nil.
func MakeBundle(key ed25519.PrivateKey, board, release string, firmware, pack []byte) ([]byte, error) {
	m := manifest{Magic: [8]byte([]byte(bundleMagic)), Version: bundleVersion, Parts: [2]Part{NewPart(firmware), NewPart(pack)}}
	var err error
	if m.Board, err = NewLabel("board name", board); err != nil {
		return nil, err
	}
	if m.Release, err = NewLabel("release", release); err != nil {
		return nil, err
	}
	if m.Parts == [2]Part{} {
		return nil, errors.New("a bundle needs a firmware, a pack or both")
	}
	signed, _ := binary.Append(nil, binary.LittleEndian, m)
	return bytes.Join([][]byte{signed, ed25519.Sign(key, signed), firmware, pack}, nil), nil
}

// A Bundle is an update whose manifest the board trusts. Its parts are checked by Apply.
type Bundle struct {
	Release Label

	id      [sha256.Size]byte
	parts   [2]Part
	content [2]*io.SectionReader
}

// OpenBundle accepts a bundle of size bytes if it is for this board and signed with its key.
func (c Config) OpenBundle(r io.ReaderAt, size int64) (*Bundle, error) {
	var m manifest
	head := make([]byte, binary.Size(m)+ed25519.SignatureSize)
	n, err := r.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	signedSize, _ := binary.Decode(head, binary.LittleEndian, &m)
	signed, signature := head[:signedSize], head[signedSize:]
	want := int64(len(head)) + int64(m.Parts[0].Size) + int64(m.Parts[1].Size)
	switch {
	case string(m.Magic[:]) != bundleMagic:
		return nil, errors.New("not an update bundle")
	case n < len(head):
		return nil, errors.New("cut short within its manifest")
	case m.Version != bundleVersion:
		return nil, fmt.Errorf("the bundle has format version %d, and this program reads version %d", m.Version, bundleVersion)
	case c.Key == nil:
		return nil, errors.New("the image was built without a key, so it takes no updates; flash one that was built with a key")
	case !ed25519.Verify(c.Key, signed, signature):
		return nil, errors.New("not signed with this board's key, or altered since")
	case m.Board.String() != c.Board:
		return nil, fmt.Errorf("made for the board %q, and this is %q", m.Board, c.Board)
	case size != want:
		return nil, fmt.Errorf("cut short or altered: it has %d bytes of the %d that were signed", size, want)
	}
	b := &Bundle{Release: m.Release, id: sha256.Sum256(signed), parts: m.Parts}
	at := int64(len(head))
	for i, part := range m.Parts {
		b.content[i] = io.NewSectionReader(r, at, int64(part.Size))
		at += int64(part.Size)
	}
	return b, nil
}
