package voicefile

import (
	"bytes"
	"maps"
	"slices"
)

// A table is sorted entries in blocks of equal size, so that a binary search
// needs no index. An entry is the length of what its key shares with the key
// before, the length of the rest, the length of its value, then those two.
// The first key of a block is whole, and zeros fill the block's end.
const (
	blockSize = 512
	entryHead = 3

	// MaxKey and MaxValue are the longest key and value, which together fit a block.
	MaxKey   = 255
	MaxValue = 127
)

// EncodeTable returns the section for a table. It leaves out entries with an empty key or beyond the limits.
func EncodeTable(entries map[string][]byte) []byte {
	var out []byte
	last := ""
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		value := entries[key]
		if key == "" || len(key) > MaxKey || len(value) > MaxValue {
			continue
		}
		shared := 0
		for shared < len(last) && last[shared] == key[shared] {
			shared++
		}
		if room := -len(out) & (blockSize - 1); entryHead+len(key)-shared+len(value) > room {
			out, shared = append(out, make([]byte, room)...), 0
		}
		out = append(out, byte(shared), byte(len(key)-shared), byte(len(value)))
		out = append(append(out, key[shared:]...), value...)
		last = key
	}
	return out
}

// Lookup returns the value of a key in a table. It is valid until the next call.
func (r *Reader) Lookup(s Section, key []byte) (value []byte, found bool) {
	size := r.Size(s)
	low, high := 0, (size+blockSize-1)/blockSize
	for high-low > 1 {
		middle := (low + high) / 2
		head := r.block[:min(size-middle*blockSize, entryHead+MaxKey)]
		r.Read(head, s, middle*blockSize)
		if len(head) > entryHead && bytes.Compare(head[entryHead:min(len(head), entryHead+int(head[1]))], key) <= 0 {
			low = middle
		} else {
			high = middle
		}
	}
	block := r.block[:min(size-low*blockSize, blockSize)]
	r.Read(block, s, low*blockSize)
	for len(block) > entryHead && block[1] != 0 {
		shared, keyEnd := int(block[0]), entryHead+int(block[1])
		end := keyEnd + int(block[2])
		if end > len(block) {
			r.fail(errOutside)
			break
		}
		n := copy(r.key[shared:], block[entryHead:keyEnd])
		if bytes.Equal(r.key[:shared+n], key) {
			return block[keyEnd:end], true
		}
		block = block[end:]
	}
	return nil, false
}
