package container

import (
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"unsafe"
)

// This file holds every cast between bytes and other types.

// View returns data as a read-only slice of T without copying it.
//
// T is an integer of a stated width, a float32, or an array or struct of such
// with no padding anywhere, so that its layout is the same on every platform.
func View[T any](data []byte) ([]T, error) {
	var zero T
	mustBePlain(reflect.TypeFor[T]())
	switch {
	case binary.NativeEndian.Uint16([]byte{1, 0}) != 1:
		return nil, errors.New("big-endian processors are not supported")
	case uintptr(len(data))%unsafe.Sizeof(zero) != 0:
		return nil, fmt.Errorf("%w: %d bytes are no whole number of %d-byte items", ErrMalformed, len(data), unsafe.Sizeof(zero))
	case len(data) > 0 && address(data)%unsafe.Alignof(zero) != 0:
		return nil, fmt.Errorf("%w: a table is not aligned", ErrMalformed)
	}
	return cast[T](data), nil
}

// Array returns the named section, verified, as a slice of T. See [View].
func Array[T any](f *File, name string) ([]T, error) {
	data, err := f.Section(name)
	if err != nil {
		return nil, err
	}
	items, err := View[T](data)
	if err != nil {
		return nil, fmt.Errorf("section %q of the %s is %w", name, f.format.Name, err)
	}
	return items, nil
}

// Bytes is the inverse of View. The result shares the memory of items.
func Bytes[T any](items []T) []byte {
	var zero T
	mustBePlain(reflect.TypeFor[T]())
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(zero)))
}

// String returns data as a string without copying it. The string is valid
// until the file that holds data is closed.
func String(data []byte) string {
	return unsafe.String(unsafe.SliceData(data), len(data))
}

func cast[T any](data []byte) []T {
	if len(data) == 0 {
		return nil
	}
	var zero T
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), len(data)/int(unsafe.Sizeof(zero)))
}

// aligned returns data, or a copy of it if it does not start on an 8-byte boundary.
func aligned(data []byte) []byte {
	if address(data)%alignment == 0 {
		return data
	}
	room := make([]byte, len(data)+alignment)
	room = room[-address(room)%alignment:]
	return room[:copy(room, data)]
}

func address(data []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }

func mustBePlain(t reflect.Type) {
	if t.Size() == 0 || !plain(t) {
		panic("container: the layout of " + t.String() + " depends on the platform")
	}
}

func plain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64,
		reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Float32:
		return true
	case reflect.Array:
		return plain(t.Elem())
	case reflect.Struct:
		var size uintptr
		for i := range t.NumField() {
			field := t.Field(i).Type
			if !plain(field) {
				return false
			}
			size += field.Size()
		}
		return size == t.Size()
	}
	return false
}
