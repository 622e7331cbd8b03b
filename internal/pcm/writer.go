package pcm

import (
	"io"
	"slices"

	"github.com/go-audio/audio"
	"github.com/go-audio/wav"

	"dragoman/internal/atomicfile"
)

// A Writer streams mono samples at Rate into a 16-bit WAV file.
type Writer struct {
	encoder *wav.Encoder
	block   audio.IntBuffer
}

// NewWriter starts a WAV file in w. Close completes its header.
func NewWriter(w io.WriteSeeker) *Writer {
	// The encoder reserves a minute of sound for each channel that it starts with.
	encoder := wav.NewEncoder(w, Rate, 16, 0, tagInteger)
	encoder.NumChans = 1
	return &Writer{encoder, audio.IntBuffer{Format: &audio.Format{NumChannels: 1, SampleRate: Rate}}}
}

// Write appends samples to the file.
func (w *Writer) Write(samples []int16) error {
	for block := range slices.Chunk(samples, blockFrames) {
		w.block.Data = w.block.Data[:0]
		for _, s := range block {
			w.block.Data = append(w.block.Data, int(s))
		}
		if err := w.encoder.Write(&w.block); err != nil {
			return err
		}
	}
	return nil
}

// Close fills in the lengths. It does not close the underlying file.
func (w *Writer) Close() error {
	// The encoder writes no header until it is given a block, even an empty one.
	w.block.Data = w.block.Data[:0]
	if err := w.encoder.Write(&w.block); err != nil {
		return err
	}
	return w.encoder.Close()
}

// WriteWAV writes a whole WAV file to w, which may be a pipe.
func WriteWAV(w io.Writer, samples []int16) error {
	file := &memoryFile{data: make([]byte, 0, 44+2*len(samples))}
	writer := NewWriter(file)
	if err := writer.Write(samples); err != nil {
		return err
	}
	if err := writer.Close(); err != nil {
		return err
	}
	_, err := w.Write(file.data)
	return err
}

// WriteFile replaces the file at path with a WAV file, atomically.
func WriteFile(path string, samples []int16) error {
	return atomicfile.Write(path, func(w io.Writer) error { return WriteWAV(w, samples) })
}

// memoryFile lets the encoder seek back to the header.
type memoryFile struct {
	data []byte
	at   int
}

func (f *memoryFile) Write(p []byte) (int, error) {
	f.data = append(f.data, p[copy(f.data[f.at:], p):]...)
	f.at += len(p)
	return len(p), nil
}

func (f *memoryFile) Seek(offset int64, whence int) (int64, error) {
	f.at = int(offset) + [...]int{io.SeekStart: 0, io.SeekCurrent: f.at, io.SeekEnd: len(f.data)}[whence]
	return int64(f.at), nil
}
