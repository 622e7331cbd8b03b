package container

import (
	"bytes"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// maxDepth is far above the nesting of any record that the project writes.
const maxDepth = 16

// Marshal returns v as MessagePack. The result is reproducible as long as the
// only maps in v are map[string]string, map[string]bool and map[string]any:
// the library sorts the keys of no other kind.
func Marshal(v any) ([]byte, error) {
	var out bytes.Buffer
	enc := msgpack.NewEncoder(&out)
	enc.SetSortMapKeys(true)
	enc.UseCompactInts(true)
	err := enc.Encode(v)
	return out.Bytes(), err
}

// Unmarshal decodes one untrusted MessagePack value into v. The library
// allocates whatever a length field asks for, so every length and the depth
// are first checked against the data. Its errors wrap ErrMalformed.
func Unmarshal(data []byte, v any) (err error) {
	if rest, ok := skipValue(data, maxDepth); !ok || len(rest) > 0 {
		return fmt.Errorf("%w: it is not well-formed MessagePack", ErrMalformed)
	}
	// The library panics on some well-formed values of the wrong shape.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrMalformed, cause)
		}
	}()
	if err := msgpack.Unmarshal(data, v); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return nil
}

// skipValue returns what follows the first value in data.
func skipValue(data []byte, depth int) (rest []byte, ok bool) {
	if len(data) == 0 || depth == 0 {
		return nil, false
	}
	s, ok := shapeOf(data[0])
	if data = data[1:]; !ok || len(data) < s.countBytes {
		return nil, false
	}
	count := uint64(s.count)
	for _, b := range data[:s.countBytes] {
		count = count<<8 | uint64(b)
	}
	data = data[s.countBytes:]
	if s.values == 0 {
		if count += uint64(s.extra); count > uint64(len(data)) {
			return nil, false
		}
		return data[count:], true
	}
	for range count * uint64(s.values) {
		if data, ok = skipValue(data, depth-1); !ok {
			return nil, false
		}
	}
	return data, true
}

// A shape says what follows a value's first byte.
type shape struct {
	count      int // items that follow, where the first byte says so
	countBytes int // or the width of the field that says so
	values     int // nested values in each item; 0 if the items are bytes
	extra      int // bytes besides the items: an extension's type
}

func shapeOf(c byte) (shape, bool) {
	switch {
	case msgpcode.IsFixedNum(c), c == msgpcode.Nil, c == msgpcode.False, c == msgpcode.True:
		return shape{}, true
	case msgpcode.IsFixedMap(c):
		return shape{count: int(c & msgpcode.FixedMapMask), values: 2}, true
	case msgpcode.IsFixedArray(c):
		return shape{count: int(c & msgpcode.FixedArrayMask), values: 1}, true
	case msgpcode.IsFixedString(c):
		return shape{count: int(c & msgpcode.FixedStrMask)}, true
	case c >= msgpcode.Bin8 && c <= msgpcode.Bin32:
		return shape{countBytes: 1 << (c - msgpcode.Bin8)}, true
	case c >= msgpcode.Ext8 && c <= msgpcode.Ext32:
		return shape{countBytes: 1 << (c - msgpcode.Ext8), extra: 1}, true
	case c == msgpcode.Float, c == msgpcode.Double:
		return shape{count: 4 << (c - msgpcode.Float)}, true
	case c >= msgpcode.Uint8 && c <= msgpcode.Int64:
		return shape{count: 1 << ((c - msgpcode.Uint8) % 4)}, true
	case c >= msgpcode.FixExt1 && c <= msgpcode.FixExt16:
		return shape{count: 1 << (c - msgpcode.FixExt1), extra: 1}, true
	case c >= msgpcode.Str8 && c <= msgpcode.Str32:
		return shape{countBytes: 1 << (c - msgpcode.Str8)}, true
	case c == msgpcode.Array16, c == msgpcode.Array32:
		return shape{countBytes: 2 << (c - msgpcode.Array16), values: 1}, true
	case c == msgpcode.Map16, c == msgpcode.Map32:
		return shape{countBytes: 2 << (c - msgpcode.Map16), values: 2}, true
	}
	return shape{}, false
}
