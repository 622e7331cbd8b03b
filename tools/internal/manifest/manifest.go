// Package manifest reads and writes lists of recordings with their transcripts:
// tables with the columns audio and text, and optionally speaker.
package manifest

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"dragoman/tools/internal/audioio"
	"dragoman/tools/internal/textio"
)

// A Clip is a row of a manifest.
type Clip struct {
	Audio   string // a path that can be opened from the working folder
	Speaker string // may be empty
	Text    string
	Origin  string // the manifest and line, for messages
}

// Read returns the clips of the manifests, in order. A relative audio path
// starts from the manifest's folder.
func Read(paths ...string) ([]Clip, error) {
	var clips []Clip
	for _, path := range paths {
		table, err := textio.ReadTable(path, "audio", "text")
		if err != nil {
			return nil, err
		}
		if clips, err = appendClips(clips, table); err != nil {
			return nil, err
		}
	}
	return clips, nil
}

func appendClips(clips []Clip, table *textio.Table) ([]Clip, error) {
	if len(table.Rows) == 0 {
		return nil, fmt.Errorf("%s: it lists no recordings", table.Path)
	}
	for _, row := range table.Rows {
		audio := filepath.FromSlash(strings.ReplaceAll(row.Get("audio"), `\`, "/"))
		switch {
		case audio == "" || audio == "-":
			return nil, row.Errorf("the column audio names no file")
		case filepath.IsAbs(audio):
		case len(audio) > 2 && audio[1:3] == ":/":
			return nil, row.Errorf("%s is on a Windows drive; give its path from the manifest's folder", row.Get("audio"))
		default:
			audio = filepath.Join(filepath.Dir(table.Path), audio)
		}
		clips = append(clips, Clip{audio, row.Get("speaker"), row.Get("text"), fmt.Sprintf("%s:%d", table.Path, row.Line)})
	}
	return clips, nil
}

// Samples reads the clip's recording.
func (c Clip) Samples(ctx context.Context) ([]int16, error) {
	samples, err := audioio.ReadFile(ctx, c.Audio)
	if err != nil {
		return nil, c.Wrap(err)
	}
	return samples, nil
}

// Wrap puts the clip's place in its manifest before err.
func (c Clip) Wrap(err error) error {
	if c.Origin == "" {
		return err
	}
	return fmt.Errorf("%s: %w", c.Origin, err)
}

// Write writes a manifest, with the audio paths as they are.
func Write(w io.Writer, clips []Clip) error {
	rows := [][]string{{"audio", "speaker", "text"}}
	for _, c := range clips {
		rows = append(rows, []string{filepath.ToSlash(c.Audio), c.Speaker, strings.Join(strings.Fields(c.Text), " ")})
	}
	table := csv.NewWriter(w)
	table.Comma = '\t'
	return table.WriteAll(rows)
}
