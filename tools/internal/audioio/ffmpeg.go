package audioio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"

	"dragoman/internal/pcm"
)

// Limits on what is kept of a pipe in case ffmpeg has to read it.
const (
	maxPipedHeader = 64 << 20
	maxPipedFile   = 1 << 30
)

// containers are the formats that ffmpeg may read. Playlists are left out,
// since they make it open other files.
const containers = "wav,w64,flac,mp3,ogg,mov,aac,aiff,au,caf,amr,matroska,asf,nistsphere,wv,g722,gsm"

// spool copies a pipe to a temporary file and returns its path.
func spool(name string, src io.Reader) (string, error) {
	f, err := os.CreateTemp("", "dragoman-audio-")
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	n, err := io.Copy(f, io.LimitReader(src, maxPipedFile+1))
	if n > maxPipedFile {
		err = errors.New("not a WAV file, and over 1 GiB; give it as a file")
	}
	if err = errors.Join(err, f.Close()); err != nil {
		os.Remove(f.Name())
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return f.Name(), nil
}

// convert decodes the file at path with ffmpeg. The WAV reader gave refusal for it.
func convert(ctx context.Context, name, path string, refusal error) (*Stream, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, fmt.Errorf("%w; FLAC, MP3, Ogg, M4A and others need ffmpeg, which is not installed", refusal)
	}
	ctx, cancel := context.WithCancel(ctx)
	d := &decoder{cmd: exec.CommandContext(ctx, program, "-nostdin", "-v", "error", "-xerror",
		"-protocol_whitelist", "file", "-format_whitelist", containers, "-i", "file:"+path,
		"-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_s16le", "-f", "wav", "-")}
	d.cmd.Stderr = &d.log
	d.wait = sync.OnceValue(d.cmd.Wait)
	if d.out, err = d.cmd.StdoutPipe(); err == nil {
		err = d.cmd.Start()
	}
	if err != nil {
		cancel()
		return nil, fmt.Errorf("%s: cannot run ffmpeg: %w", name, err)
	}
	release := func() {
		cancel()
		_ = d.wait()
	}
	r, err := pcm.NewReader(name, d)
	if err != nil {
		release()
		if errors.Is(err, errDecoding) {
			return nil, fmt.Errorf("%w, and ffmpeg finds no sound in it that it can decode", refusal)
		}
		return nil, err
	}
	return &Stream{r, release}, nil
}

var errDecoding = errors.New("damaged or cut short")

// A decoder is the output of ffmpeg, which ends in an error if ffmpeg does.
type decoder struct {
	cmd  *exec.Cmd
	out  io.Reader
	log  bytes.Buffer
	wait func() error
}

func (d *decoder) Read(p []byte) (int, error) {
	n, err := d.out.Read(p)
	if errors.Is(err, io.EOF) && (d.wait() != nil || d.log.Len() > 0) {
		cause, _, _ := strings.Cut(d.log.String(), "\n")
		// ffmpeg starts a line with the name and address of the part that wrote it.
		if _, rest, ok := strings.Cut(cause, "] "); ok {
			cause = rest
		}
		return n, fmt.Errorf("%w (ffmpeg: %s)", errDecoding, cause)
	}
	return n, err
}
