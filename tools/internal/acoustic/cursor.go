package acoustic

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
)

var errCutShort = errors.New("the file is cut short or damaged")

// A cursor reads numbers from a file in memory. After the first read past the
// end it yields zeros, and err is set.
type cursor struct {
	data  []byte
	order binary.ByteOrder
	err   error
}

// has reports whether an array of the given dimensions, in bytes, is still to
// come. Callers ask before they allocate for it.
func (c *cursor) has(dimensions ...int) bool {
	size := 1.0
	for _, d := range dimensions {
		if size *= float64(d); d < 0 {
			c.err = errCutShort
		}
	}
	if size > float64(len(c.data)) {
		c.err = errCutShort
	}
	return c.err == nil
}

// take returns the next n bytes, or nil.
func (c *cursor) take(n int) []byte {
	if !c.has(n) {
		return nil
	}
	b := c.data[:n]
	c.data = c.data[n:]
	return b
}

func (c *cursor) uint8() int {
	if b := c.take(1); b != nil {
		return int(b[0])
	}
	return 0
}

func (c *cursor) uint16() int {
	if b := c.take(2); b != nil {
		return int(c.order.Uint16(b))
	}
	return 0
}

func (c *cursor) uint32() uint32 {
	if b := c.take(4); b != nil {
		return c.order.Uint32(b)
	}
	return 0
}

func (c *cursor) int32() int { return int(int32(c.uint32())) }

func (c *cursor) float32() float32 { return math.Float32frombits(c.uint32()) }

// until returns the text before the next end byte, and skips that byte.
func (c *cursor) until(end byte) string {
	text := c.take(bytes.IndexByte(c.data, end))
	c.take(1)
	return string(text)
}
