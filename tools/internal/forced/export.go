package forced

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/internal/atomicfile"
	"dragoman/internal/fileerr"
	"dragoman/internal/mfcc"
	"dragoman/internal/pcm"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/progress"
)

// Export makes the folder dir, with a WAV file for each piece that matches its
// text and a manifest.tsv of them. On failure there is no folder.
func Export(ctx context.Context, dir string, clips []manifest.Clip, pieces [][]Piece) error {
	dir = filepath.Clean(dir)
	scratch, err := os.MkdirTemp(filepath.Dir(dir), "."+filepath.Base(dir)+".*.tmp")
	if err != nil {
		return fileerr.Write(dir, err)
	}
	defer os.RemoveAll(scratch)
	var cut []manifest.Clip
	stage := progress.Start(ctx, "Writing the clips", len(slices.Concat(pieces...)))
	defer stage.Done()
	for i, clip := range clips {
		samples, err := clip.Samples(ctx)
		if err != nil {
			return err
		}
		stem := strings.TrimSuffix(filepath.Base(clip.Audio), filepath.Ext(clip.Audio))
		for _, p := range pieces[i] {
			if err := ctx.Err(); err != nil {
				return err
			}
			if stage.Add(1); !p.Matches() {
				continue
			}
			name := fmt.Sprintf("%05d-%s.wav", len(cut)+1, stem)
			end := min(p.End*mfcc.Shift, len(samples))
			if err := pcm.WriteFile(filepath.Join(scratch, name), samples[min(p.Start*mfcc.Shift, end):end]); err != nil {
				return err
			}
			cut = append(cut, manifest.Clip{Audio: name, Speaker: clip.Speaker, Text: p.Text})
		}
	}
	var list strings.Builder
	if err := errors.Join(manifest.Write(&list, cut), os.Chmod(scratch, 0o755)); err != nil {
		return err
	}
	if err := atomicfile.WriteFile(filepath.Join(scratch, "manifest.tsv"), []byte(list.String())); err != nil {
		return err
	}
	if err := os.Rename(scratch, dir); err != nil {
		return fileerr.Write(dir, err)
	}
	return nil
}
