// Package audioio is where the host's commands read recordings. WAV files go to
// the firmware's own reader. Anything else is turned into WAV by ffmpeg first,
// so mixing and resampling are the same for every format.
package audioio

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"

	"dragoman/internal/pcm"
	"dragoman/internal/process"
)

// A Stream is a recording as mono samples at pcm.Rate. Its errors name the file.
type Stream struct {
	*pcm.Reader
	release func()
}

// Close ends the decoder, if there is one, and closes the file.
func (s *Stream) Close() error {
	if s.release != nil {
		s.release()
	}
	return s.Reader.Close()
}

// Open opens the recording at path. If path is "-" it reads stdin.
func Open(ctx context.Context, path string, stdin io.Reader) (*Stream, error) {
	if path == "-" {
		return openPipe(ctx, "standard input", stdin)
	}
	if info, err := os.Stat(path); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		return openNamedPipe(ctx, path)
	}
	r, err := pcm.Open(path)
	if errors.Is(err, pcm.ErrUnsupported) {
		return convert(ctx, path, path, err)
	} else if err != nil {
		return nil, err
	}
	return &Stream{Reader: r}, nil
}

// ReadFile returns all the samples of the recording at path, or of standard input if path is "-".
func ReadFile(ctx context.Context, path string) ([]int16, error) {
	s, err := Open(ctx, path, process.Stdin)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.ReadAll()
}

func openNamedPipe(ctx context.Context, path string) (*Stream, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s, err := openPipe(ctx, path, f)
	if err != nil {
		f.Close()
		return nil, err
	}
	s.onClose(func() { f.Close() })
	return s, nil
}

func (s *Stream) onClose(then func()) {
	first := s.release
	s.release = func() {
		if first != nil {
			first()
		}
		then()
	}
}

// openPipe reads a source that cannot be opened twice.
func openPipe(ctx context.Context, name string, src io.Reader) (*Stream, error) {
	head := &recorder{src: src, seen: new(bytes.Buffer)}
	r, refusal := pcm.NewReader(name, head)
	if refusal == nil {
		head.seen = nil
		return &Stream{Reader: r}, nil
	} else if !errors.Is(refusal, pcm.ErrUnsupported) {
		return nil, refusal
	}
	// M4A keeps its index at the end, so ffmpeg needs a file that it can seek in.
	copyPath, err := spool(name, io.MultiReader(head.seen, src))
	if err != nil {
		return nil, err
	}
	s, err := convert(ctx, name, copyPath, refusal)
	if err != nil {
		os.Remove(copyPath)
		return nil, err
	}
	s.onClose(func() { os.Remove(copyPath) })
	return s, nil
}

// A recorder keeps what is read through it until seen is set to nil.
type recorder struct {
	src  io.Reader
	seen *bytes.Buffer
}

func (r *recorder) Read(p []byte) (int, error) {
	n, err := r.src.Read(p)
	if r.seen != nil {
		if r.seen.Write(p[:n]); r.seen.Len() > maxPipedHeader {
			return n, errors.New("damaged WAV header: no samples in the first 64 MiB")
		}
	}
	return n, err
}
