package main

import (
	"context"
	"fmt"
	"path/filepath"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/armcount"
)

const (
	firmware = "bin/arm/dragomand"
	// costEvery thins the clips, since counting is slow. It shares no factor with the ten takes of a word.
	costEvery = 29
)

// cost counts the ARM instructions of the guest's direction, from a WAV file to English speech.
func (b *bench) cost(ctx context.Context) error {
	empty := filepath.Join(b.scratch, "empty.wav")
	if err := pcm.WriteFile(empty, nil); err != nil {
		return err
	}
	args := []string{"translate", "--pack", b.built.Path, "--from", b.built.Meta.Guest, "--session", "-o", filepath.Join(b.scratch, "out.wav"), empty}
	start, err := armcount.Run(ctx, nil, firmware, args...)
	if err != nil {
		return err
	}
	seconds := 0.0
	for i := 0; i < len(b.plain); i += costEvery {
		args, seconds = append(args, b.plain[i].Clip.Audio), seconds+float64(b.plain[i].Samples)/pcm.Rate
	}
	all, err := armcount.Run(ctx, nil, firmware, args...)
	if err != nil {
		return err
	}
	fmt.Printf("\nARM instructions: %.1f M to start and verify the pack, then %.1f M for each of %.0f seconds of speech\n",
		float64(start.Total)/1e6, float64(all.Total-start.Total)/1e6/seconds, seconds)
	return nil
}
