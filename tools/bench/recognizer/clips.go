package main

import (
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/manifest"
)

// The halves of each noise recording.
const (
	devHalf = iota
	testHalf
)

func run(ctx context.Context, program string, args ...string) error {
	if out, err := exec.CommandContext(ctx, program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, out[max(len(out)-500, 0):])
	}
	return nil
}

// makeOnce runs a command that writes path, unless path is there.
func makeOnce(ctx context.Context, path, program string, args ...string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return run(ctx, program, args...)
}

// every returns one item in n, from the one at offset.
func every[T any](items []T, n, offset int) (some []T) {
	for i := offset; i < len(items); i += n {
		some = append(some, items[i])
	}
	return some
}

func seconds(ctx context.Context, clips []manifest.Clip) (total float64, err error) {
	for _, clip := range clips {
		samples, err := clip.Samples(ctx)
		if err != nil {
			return 0, err
		}
		total += float64(len(samples)) / pcm.Rate
	}
	return total, nil
}

func readHalf(path string, half int) ([]int16, error) {
	samples, err := pcm.ReadFile(path)
	return samples[half*(len(samples)/2):][:len(samples)/2], err
}

// noiseClips cuts a half of every noise recording into turns of one to four seconds, at a speed in percent.
func (b *bench) noiseClips(half, speed int) ([]manifest.Clip, error) {
	sources, err := manifest.Read(b.speech("noise/manifest.tsv"))
	if err != nil {
		return nil, err
	}
	resampler, err := pcm.NewResampler(pcm.Rate*speed/100, pcm.Rate)
	if err != nil {
		return nil, err
	}
	var clips []manifest.Clip
	for _, source := range sources {
		samples, err := readHalf(source.Audio, half)
		if err != nil {
			return nil, err
		}
		samples = resampler.Flush(resampler.Append(nil, samples))
		for len(samples) >= pcm.Rate {
			n := min(len(samples), (1+len(clips)%4)*pcm.Rate)
			path := b.out(fmt.Sprintf("noise-%d-%d-%03d-%s", half, speed, len(clips), filepath.Base(source.Audio)))
			if err := pcm.WriteFile(path, samples[:n]); err != nil {
				return nil, err
			}
			clips, samples = append(clips, manifest.Clip{Audio: path}), samples[n:]
		}
	}
	return clips, nil
}

// mix adds a half of a noise recording to clips, at snr decibels over each whole clip.
func (b *bench) mix(ctx context.Context, clips []manifest.Clip, noise string, half int, snr float64) ([]manifest.Clip, error) {
	background, err := readHalf(b.speech("noise/audio/"+noise+".wav"), half)
	if err != nil {
		return nil, err
	}
	clips, at := slices.Clone(clips), 0
	for c := range clips {
		samples, err := clips[c].Samples(ctx)
		if err != nil {
			return nil, err
		}
		var signal, din float64
		for i, x := range samples {
			n := float64(background[(at+i)%len(background)])
			signal, din = signal+float64(x)*float64(x), din+n*n
		}
		gain := math.Sqrt(signal / din / math.Pow(10, snr/10))
		for i, x := range samples {
			samples[i] = pcm.Clip(int32(x) + int32(gain*float64(background[(at+i)%len(background)])))
		}
		at += len(samples)
		clips[c].Audio = b.out(fmt.Sprintf("%s-%g-%08x.wav", noise, snr, crc32.ChecksumIEEE([]byte(clips[c].Audio))))
		if err := pcm.WriteFile(clips[c].Audio, samples); err != nil {
			return nil, err
		}
	}
	return clips, nil
}

// synthesise has flite say the texts, in the voices by turns.
func (b *bench) synthesise(ctx context.Context, texts []string, voices ...string) ([]manifest.Clip, error) {
	var clips []manifest.Clip
	for i, text := range texts {
		voice := voices[i%len(voices)]
		path := b.out(fmt.Sprintf("flite-%s-%08x.wav", voice, crc32.ChecksumIEEE([]byte(text))))
		if err := makeOnce(ctx, path, "flite", "-voice", voice, "-t", text, "-o", path); err != nil {
			return nil, err
		}
		clips = append(clips, manifest.Clip{Audio: path, Speaker: voice, Text: text})
	}
	slices.SortStableFunc(clips, func(x, y manifest.Clip) int { return strings.Compare(x.Speaker, y.Speaker) })
	return clips, nil
}
