// Package journal is what a headset remembers: its volume and, for those who ask
// for it, a log of turns. Both live in one file or raw partition that is written
// in place, a record at a time. The log is a ring, so the oldest turns give way.
// docs/formats/journal.md gives the layout.
package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/vmihailenco/msgpack/v5"

	"dragoman/internal/container"
	"dragoman/internal/record"
)

const (
	// Size bounds a journal. It holds about 8,000 turns.
	Size = 4 << 20

	logStart = record.TwinSize
	// A turn starts on a sector of its own, so that writing it rewrites no other.
	sector = 512
)

var (
	settingsFormat = record.Format{Name: "settings", Magic: "DRGMNSET", Version: 1}
	turnFormat     = record.Format{Name: "log", Magic: "DRGMNLOG", Version: 1}
)

type settings struct {
	Volume int `msgpack:"volume"`
}

// A Journal is open for writing. Its methods return before the data reaches the
// medium, because a flash card can take a second over that.
type Journal struct {
	file     *os.File
	twin     record.Twin
	settings settings

	logging  bool
	next     int64  // where the next turn goes
	sequence uint64 // of the newest turn
	payload  bytes.Buffer
	encoder  *msgpack.Encoder
	record   []byte

	dirty  chan struct{}
	syncer sync.WaitGroup
}

// Open opens or creates the journal at path. Turns are kept only if logging is set.
func Open(path string, logging bool) (*Journal, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	j := &Journal{file: file, twin: record.Twin{Format: settingsFormat, Disk: file}, logging: logging, next: logStart}
	if err := j.load(); err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	j.encoder = msgpack.NewEncoder(&j.payload)
	j.dirty = make(chan struct{}, 1)
	j.syncer.Go(func() {
		for range j.dirty {
			_ = file.Sync() // a failing medium fails the next write, or Close
		}
	})
	return j, nil
}

func (j *Journal) load() error {
	payload, err := j.twin.Load()
	if errors.Is(err, record.ErrAbsent) {
		err = j.create()
	} else if err == nil {
		err = container.Unmarshal(payload, &j.settings)
	}
	if err != nil || !j.logging {
		return err
	}
	return scan(j.file, func(at int64, sequence uint64, payload []byte) error {
		if sequence > j.sequence {
			j.sequence, j.next = sequence, at+padded(len(payload)+record.Overhead)
		}
		return nil
	})
}

// create writes the first settings, unless the file is something else that was named by mistake.
func (j *Journal) create() error {
	if err := recognize(j.file); err != nil {
		return err
	}
	if err := j.storeSettings(); err != nil {
		return err
	}
	return j.file.Sync()
}

// recognize accepts what is blank or begins as a journal does, even with its settings torn.
func recognize(r io.ReaderAt) error {
	head := make([]byte, logStart+len(turnFormat.Magic))
	if _, err := r.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	magic := settingsFormat.Magic[:5] // the log's magic starts the same
	for at := 0; at < len(head); at += record.MaxSize {
		if string(head[at:at+len(magic)]) == magic {
			return nil
		}
	}
	if len(bytes.Trim(head, "\x00")) == 0 {
		return nil
	}
	return errors.New("not a headset's journal")
}

// Volume returns the stored volume, which is zero until one is set.
func (j *Journal) Volume() int { return j.settings.Volume }

// SetVolume stores the volume.
func (j *Journal) SetVolume(volume int) error {
	j.settings.Volume = volume
	defer j.flush()
	return j.storeSettings()
}

func (j *Journal) storeSettings() error {
	payload, err := container.Marshal(j.settings)
	if err != nil {
		return err
	}
	return j.twin.Store(payload)
}

// Add logs a turn, if the journal was opened for that.
func (j *Journal) Add(turn *Turn) error {
	if !j.logging {
		return nil
	}
	j.payload.Reset()
	if err := turn.encode(j.encoder); err != nil {
		return err
	}
	j.sequence++
	j.record = turnFormat.Append(j.record[:0], j.sequence, j.payload.Bytes())
	// The padding wipes what is left of the turn that lay here before.
	j.record = append(j.record, make([]byte, int(padded(len(j.record)))-len(j.record))...)
	if j.next+int64(len(j.record)) > Size {
		j.next = logStart
	}
	if _, err := j.file.WriteAt(j.record, j.next); err != nil {
		return err
	}
	j.next += int64(len(j.record))
	j.flush()
	return nil
}

func (j *Journal) flush() {
	select {
	case j.dirty <- struct{}{}:
	default:
	}
}

// Close waits until everything has reached the medium.
func (j *Journal) Close() error {
	close(j.dirty)
	j.syncer.Wait()
	return errors.Join(j.file.Sync(), j.file.Close())
}

func padded(n int) int64 { return int64(n+sector-1) / sector * sector }
