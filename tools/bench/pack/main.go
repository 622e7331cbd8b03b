// Pack measures the default pack on real Arabic speech from speakers whom its
// model has not heard: its figures in docs/benchmarks.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/asr"
	"dragoman/device"
	"dragoman/internal/packfile"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/packbuild"
)

type bench struct {
	dir     string // the pack's sources
	built   *packbuild.Pack
	device  *device.Pack
	guest   *asr.Model
	clips   []manifest.Clip
	plain   []asreval.Outcome // the clips under the pack's own n-gram
	scratch string
}

func main() {
	pack := flag.String("pack", "packs/acm-eng.pack", "the built pack")
	dir := flag.String("sources", "packs/acm-eng", "its folder")
	clips := flag.String("clips", "", "a manifest of ar-speech-commands")
	only := flag.String("only", "words,expected,adaptation,cost", "the measurements to make")
	flag.Parse()
	if err := run(context.Background(), *pack, *dir, *clips, strings.Split(*only, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, pack, dir, clips string, only []string) (err error) {
	b := &bench{dir: dir, scratch: filepath.Join("build", "bench-pack")}
	if err := os.MkdirAll(b.scratch, 0o755); err != nil {
		return err
	}
	if b.built, err = packbuild.Open(pack); err != nil {
		return err
	}
	if b.device, err = device.OpenPack(pack); err != nil {
		return err
	}
	if b.guest, err = guestRecognizer(b.built); err != nil {
		return err
	}
	if b.clips, err = manifest.Read(clips); err != nil {
		return err
	}
	if b.plain, err = asreval.Run(ctx, b.guest, b.clips, asreval.Options{}); err != nil {
		return err
	}
	for _, part := range []struct {
		name string
		run  func(context.Context) error
	}{{"words", b.words}, {"expected", b.expected}, {"adaptation", b.adaptation}, {"cost", b.cost}} {
		if slices.Contains(only, part.name) {
			if err := part.run(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func guestRecognizer(pack *packbuild.Pack) (*asr.Model, error) {
	data, err := pack.Section(packfile.Recognizer.Of(pack.Meta.Guest))
	if err != nil {
		return nil, err
	}
	return asr.Open(data)
}

// meaning returns the English and the number of the take, which the corpus gives in a clip's name.
func meaning(clip manifest.Clip) (english, take string) {
	english, take, _ = strings.Cut(strings.TrimSuffix(filepath.Base(clip.Audio), ".wav"), "_")
	return strings.Replace(english, "zoom", "zoom ", 1), take
}

func percentRight(outcomes []asreval.Outcome) float64 {
	s := asreval.Summarise(outcomes)
	return s.Percent(s.Right)
}
