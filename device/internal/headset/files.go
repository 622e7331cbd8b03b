package headset

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"dragoman/device/internal/conversation"
	"dragoman/internal/atomicfile"
	"dragoman/internal/pcm"
)

// leadIn is the silence before the recordings, in which the ready tone sounds.
const leadIn = blocksInSecond

var speakerFiles = [2]string{"inner.wav", "outer.wav"}

// A Source is a recording at 16 kHz. It fills samples unless it ends.
type Source interface {
	Read(samples []int16) (int, error)
}

// Files is a Port on recordings.
type Files struct {
	sources [2]Source // nil once ended
	blocks  int

	files   [2]*atomicfile.File
	writers [2]*pcm.Writer
	silence [conversation.Block]int16
}

// NewFiles plays a recording, which may be nil, into each side's microphone.
// Unless dir is empty, Close leaves there what the speakers played.
func NewFiles(sources [2]Source, dir string) (*Files, error) {
	f := &Files{sources: sources}
	if dir == "" {
		return f, nil
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	for side, name := range speakerFiles {
		file, err := atomicfile.Create(filepath.Join(dir, name))
		if err != nil {
			f.Discard()
			return nil, err
		}
		f.files[side], f.writers[side] = file, pcm.NewWriter(file)
	}
	return f, nil
}

func (f *Files) Read(t *conversation.Tick) error {
	t.Heard = [2][conversation.Block]int16{}
	if f.blocks < leadIn {
		f.blocks++
		return nil
	}
	for side, source := range f.sources {
		if source == nil {
			continue
		}
		if _, err := source.Read(t.Heard[side][:]); errors.Is(err, io.EOF) {
			f.sources[side] = nil
		} else if err != nil {
			return err
		}
	}
	if f.sources[0] == nil && f.sources[1] == nil {
		return io.EOF
	}
	return nil
}

func (f *Files) Write(sound *conversation.Sound) error {
	for side, w := range f.writers {
		if w == nil {
			continue
		}
		samples := f.silence[:]
		if sound != nil && int(sound.To) == side {
			samples = sound.Samples[:]
		}
		if err := w.Write(samples); err != nil {
			return err
		}
	}
	return nil
}

// Overruns is zero: a file waits.
func (f *Files) Overruns() int { return 0 }

// Close gives the speakers' files their names.
func (f *Files) Close() error {
	defer f.Discard()
	for side, file := range f.files {
		if file == nil {
			continue
		}
		if err := f.writers[side].Close(); err != nil {
			return err
		}
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// Discard removes whatever Close has not kept.
func (f *Files) Discard() {
	for _, file := range f.files {
		if file != nil {
			file.Discard()
		}
	}
}
