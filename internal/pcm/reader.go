package pcm

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"dragoman/internal/fileerr"
	"dragoman/internal/process"
)

// blockFrames is how much is decoded at a time. It is fixed so that the samples
// do not depend on how the input arrives or how it is asked for.
const blockFrames = 2048

// A Reader streams a WAV file as mono samples at Rate. Its errors name the file.
type Reader struct {
	name      string
	src       io.Reader
	closer    io.Closer // nil unless the Reader opened src
	h         *header
	consumed  int64 // bytes of samples read from src
	raw       []byte
	block     []int16
	mixer     Mixer
	resampler *Resampler // nil if the file is at Rate
	converted []int16
	ready     []int16 // decoded and not yet read
	err       error   // returned once ready is empty
}

// Open opens a WAV file, or standard input if path is "-". A file that is
// shorter than its header says is refused here, before any of it is used.
func Open(path string) (*Reader, error) {
	if path == "-" {
		return NewReader("standard input", process.Stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fileerr.Name(path, err)
	}
	r, err := NewReader(path, f)
	if err != nil {
		f.Close()
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size()-r.h.start < r.h.length {
		f.Close()
		return nil, r.cutShort(info.Size() - r.h.start)
	}
	r.closer = f
	return r, nil
}

// NewReader reads the header of the WAV file in src, which need not be seekable.
func NewReader(name string, src io.Reader) (*Reader, error) {
	h, err := readHeader(src)
	if err != nil {
		return nil, fileerr.Name(name, err)
	}
	r := &Reader{name: name, src: src, h: h, block: make([]int16, blockFrames*h.channels)}
	if h.isNative() {
		r.raw = bytesOf(r.block)
	} else {
		r.raw = make([]byte, blockFrames*h.frameSize())
	}
	if h.rate != Rate {
		if r.resampler, err = NewResampler(h.rate, Rate); err != nil {
			return nil, fileerr.Name(name, err)
		}
	}
	return r, nil
}

func (r *Reader) cutShort(have int64) error {
	return fmt.Errorf("%s: cut short: the header promises %d bytes of sound and the file has %d", r.name, r.h.length, have)
}

// Read fills dst and returns the number of samples, which is less than len(dst)
// only at the end. The call after the last sample returns 0 and io.EOF, or the
// reason why the file ended early.
func (r *Reader) Read(dst []int16) (int, error) {
	n := 0
	for n < len(dst) && (len(r.ready) > 0 || r.err == nil) {
		if len(r.ready) == 0 {
			r.fill()
		}
		copied := copy(dst[n:], r.ready)
		r.ready, n = r.ready[copied:], n+copied
	}
	if n == 0 && len(r.ready) == 0 {
		return 0, r.err
	}
	return n, nil
}

// fill decodes the next block.
func (r *Reader) fill() {
	h, raw := r.h, r.raw
	if h.length != unknownLength {
		raw = raw[:min(int64(len(raw)), h.length-r.consumed)]
	}
	n, err := io.ReadFull(r.src, raw)
	r.consumed += int64(n)
	ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case r.consumed == h.length, ended && h.length == unknownLength:
		r.err = io.EOF
	case ended:
		r.err = r.cutShort(r.consumed)
	case err != nil:
		r.err = fileerr.Name(r.name, err)
	}
	block := r.block[:n/h.frameSize()*h.channels]
	if !h.isNative() {
		h.decode(block, raw)
	}
	r.ready = r.mixer.Mix(block, h.channels)
	if r.resampler != nil {
		r.converted = r.resampler.Append(r.converted[:0], r.ready)
		if r.err != nil {
			r.converted = r.resampler.Flush(r.converted)
		}
		r.ready = r.converted
	}
}

// ReadAll returns the rest of the samples. It refuses more than MaxHours.
func (r *Reader) ReadAll() ([]int16, error) {
	const maxSeconds = MaxHours * 60 * 60
	tooLong := r.h.length/int64(r.h.frameSize()*r.h.rate) > maxSeconds
	var all []int16
	for !tooLong {
		all = slices.Grow(all, blockFrames)
		n, err := r.Read(all[len(all):cap(all)])
		if errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		all = all[:len(all)+n]
		tooLong = len(all)/Rate > maxSeconds
	}
	return nil, fmt.Errorf("%s: longer than %d hours; split it into shorter recordings", r.name, MaxHours)
}

// Close closes the file, if Open opened one.
func (r *Reader) Close() error {
	if r.closer == nil {
		return nil
	}
	return r.closer.Close()
}

// ReadFile returns all the samples of a WAV file, or of standard input if path is "-".
func ReadFile(path string) ([]int16, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.ReadAll()
}
