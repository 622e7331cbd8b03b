package pcm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// ErrUnsupported marks input that may be sound in a form that another decoder knows.
var ErrUnsupported = errors.New("unsupported audio format")

type unsupported string

func (u unsupported) Error() string        { return string(u) }
func (u unsupported) Is(target error) bool { return target == ErrUnsupported }

// Format tags, from RFC 2361.
const (
	tagInteger    = 0x0001
	tagFloat      = 0x0003
	tagALaw       = 0x0006
	tagMuLaw      = 0x0007
	tagExtensible = 0xfffe
)

const (
	unknownLength = -1
	// maxChunks bounds the chunks before the samples; real files have a handful.
	maxChunks = 1000
)

var errHeaderCut = errors.New("cut short: the file ends inside its header")

// header is what a WAV file says before its first sample.
type header struct {
	bigEndian bool
	tag       int
	channels  int
	rate      int
	width     int   // bytes that hold one sample, 1 to 8
	padded    bool  // a sample is 24 bits in 4 bytes
	lowBits   bool  // those have been seen to be the low 24, against the standard
	start     int64 // offset of the first sample
	length    int64 // bytes of samples, or unknownLength
}

func (h *header) frameSize() int { return h.channels * h.width }

func (h *header) order() binary.ByteOrder {
	if h.bigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// readHeader consumes r up to the first sample.
func readHeader(r io.Reader) (*header, error) {
	var buf [40]byte // the longest format chunk, WAVEFORMATEXTENSIBLE
	n, err := io.ReadFull(r, buf[:12])
	kind := string(buf[:4])
	switch {
	case n == 0 && errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return nil, err
	case kind != "RIFF" && kind != "RIFX" && kind != "RF64" && kind != "BW64",
		err == nil && string(buf[8:12]) != "WAVE":
		return nil, unsupported("not a WAV file")
	case err != nil:
		return nil, errHeaderCut
	}
	h := &header{bigEndian: kind == "RIFX", start: 12}
	end := 8 + int64(h.order().Uint32(buf[4:]))
	longLength := int64(unknownLength)
	for range maxChunks {
		if _, err := io.ReadFull(r, buf[:8]); errors.Is(err, io.EOF) {
			return nil, errors.New("cut short: the file ends before its samples")
		} else if err != nil {
			return nil, headerError(err)
		}
		id, size := string(buf[:4]), int64(h.order().Uint32(buf[4:]))
		h.start += 8
		if id == "data" {
			return h, h.setLength(size, longLength, end)
		}
		body := buf[:min(size, int64(len(buf)))]
		if _, err := io.ReadFull(r, body); err != nil {
			return nil, headerError(err)
		}
		size += size & 1 // chunks start on even offsets
		if _, err := io.CopyN(io.Discard, r, size-int64(len(body))); err != nil {
			return nil, headerError(err)
		}
		h.start += size
		switch {
		case id == "fmt ":
			if err := h.setFormat(body); err != nil {
				return nil, err
			}
		case id == "ds64" && len(body) >= 16 && binary.LittleEndian.Uint64(body) != 0:
			longLength = max(unknownLength, int64(binary.LittleEndian.Uint64(body[8:])))
		}
	}
	return nil, fmt.Errorf("damaged WAV header: no samples in the first %d chunks", maxChunks)
}

func headerError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errHeaderCut
	}
	return err
}

// setLength takes the size of the data chunk, that which RF64 gives for it, and
// the offset at which the file claims to end.
func (h *header) setLength(size, longLength, end int64) error {
	if h.channels == 0 {
		return errors.New("damaged WAV header: the samples come before their format")
	}
	// A program that writes to a pipe cannot go back to fill in the length. It
	// leaves about 2 GiB (sox, arecord), 4 GiB (ffmpeg) or nothing.
	const slack = 1 << 16
	placeholder := func(n int64) bool { return n > 1<<32-slack || n > 1<<31-slack && n < 1<<31+slack }
	switch {
	case size == 1<<32-1:
		h.length = longLength
	case placeholder(size), size == 0 && (end <= h.start || placeholder(end)):
		h.length = unknownLength
	default:
		h.length = size
	}
	if h.length > 0 {
		h.length -= h.length % int64(h.frameSize())
	}
	return nil
}

func (h *header) setFormat(b []byte) error {
	if len(b) < 16 {
		return fmt.Errorf("damaged WAV header: a format chunk of %d bytes", len(b))
	}
	order := h.order()
	h.tag, h.channels = int(order.Uint16(b)), int(order.Uint16(b[2:]))
	rate, frame, bits := order.Uint32(b[4:]), int(order.Uint16(b[12:])), int(order.Uint16(b[14:]))
	if h.tag == tagExtensible {
		if len(b) < 40 {
			return fmt.Errorf("damaged WAV header: an extensible format chunk of %d bytes", len(b))
		}
		// The standard subformats are one GUID with a format tag in its first field.
		// Writers of RIFX disagree on whether that field is swapped whole or by halves.
		if bytes.HasSuffix(b, []byte("\x00\xaa\x00\x38\x9b\x71")) {
			h.tag = int(order.Uint16(b[24:]) | order.Uint16(b[26:]))
		}
	}
	switch {
	case h.tag != tagInteger && h.tag != tagFloat && h.tag != tagALaw && h.tag != tagMuLaw:
		return unsupported(fmt.Sprintf("a compressed WAV file (format 0x%04x)", h.tag))
	case h.channels == 0 || h.channels > maxChannels:
		return fmt.Errorf("%d channels; 1 to %d can be read", h.channels, maxChannels)
	case rate < minRate || rate > maxRate:
		return fmt.Errorf("a sample rate of %d Hz; %d to %d can be read", rate, minRate, maxRate)
	}
	h.rate, h.width = int(rate), frame/h.channels
	switch {
	case bits == 0 || bits > 8*h.width || h.width > 8 || frame != h.frameSize():
		return fmt.Errorf("damaged WAV header: %d channels of %d bits do not make frames of %d bytes", h.channels, bits, frame)
	case h.tag == tagFloat && h.width != 4 && h.width != 8, h.tag >= tagALaw && h.width != 1:
		return fmt.Errorf("damaged WAV header: format %d has no samples of %d bytes", h.tag, h.width)
	}
	if order.Uint16(b) == tagExtensible {
		bits = int(order.Uint16(b[18:]))
	}
	h.padded = h.tag == tagInteger && bits == 24 && h.width == 4
	return nil
}
