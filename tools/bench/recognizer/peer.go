package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/armcount"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/plot"
)

var peerSettings = []struct{ name, flags string }{
	{"default", ""},
	{"one pass", "-fwdflat no -maxhmmpf 1500 -topn 2"},
	{"tight", "-fwdflat no -bestpath no -ds 2 -topn 2 -maxhmmpf 500 -maxwpf 5 -pl_window 0 -beam 1e-35 -pbeam 1e-35 -wbeam 1e-20"},
}

var ourSettings = []struct {
	name   string
	tuning asrbuild.Tuning
}{
	{"wide", asrbuild.Tuning{Beam: 160, Active: 5000, ShortList: 48}},
	{"default", asrbuild.Tuning{}},
	{"fast", asrbuild.Tuning{Beam: 125, Active: 2200, Gaussians: 64, ShortList: 22}},
	{"tight", asrbuild.Tuning{Beam: 100, Active: 900, Gaussians: 64, ShortList: 12}},
}

// peerArguments writes the clips as the raw files that PocketSphinx's batch program reads.
func (b *bench) peerArguments(ctx context.Context, t task, clips []manifest.Clip) ([]string, error) {
	var control strings.Builder
	for i, clip := range clips {
		samples, err := clip.Samples(ctx)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(&control, "peer-%d\n", i)
		if err := pcm.WriteFile(b.out(fmt.Sprintf("peer-%d.wav", i)), samples); err != nil {
			return nil, err
		}
	}
	return []string{"-hmm", englishModel, "-lm", t.arpa, "-dict", t.dictionary, "-ctl", b.out("peer.ctl"), "-hyp", b.out("peer.hyp"),
		"-cepdir", b.outDir, "-cepext", ".wav", "-adcin", "yes", "-adchdr", "44", "-logfn", os.DevNull,
	}, os.WriteFile(b.out("peer.ctl"), []byte(control.String()), 0o644)
}

// peerHeard reads the peer's lines, each of which ends in a name and a score in brackets.
func (b *bench) peerHeard() ([]string, error) {
	text, err := os.ReadFile(b.out("peer.hyp"))
	heard := lines(text)
	for i := range heard {
		heard[i], _, _ = strings.Cut(heard[i], "(")
	}
	return heard, err
}

func (b *bench) peerOnARM(ctx context.Context, t task, flags string) (measure, error) {
	var profiles []*armcount.Profile
	for _, clips := range [][]manifest.Clip{nil, t.clips} {
		args, err := b.peerArguments(ctx, t, clips)
		if err != nil {
			return measure{}, err
		}
		profile, err := armcount.Run(ctx, nil, b.peer, slices.Concat(args, strings.Fields(flags))...)
		if err != nil {
			return measure{}, err
		}
		profiles = append(profiles, profile)
	}
	heard, err := b.peerHeard()
	if err != nil {
		return measure{}, err
	}
	return newMeasure(ctx, t.clips, heard, profiles[1], profiles[0])
}

// curve draws errors against cost on en-2k for both recognizers.
func (b *bench) curve(ctx context.Context) error {
	t, err := b.task("en-2k")
	if err != nil {
		return err
	}
	fmt.Println("| Recognizer | Setting | WER | M instr/s | Start-up, M |\n| --- | --- | --- | --- | --- |")
	ours, theirs := plot.Line{Name: "Dragoman"}, plot.Line{Name: "PocketSphinx"}
	add := func(line *plot.Line, setting string, m measure) {
		line.X, line.Y = append(line.X, m.cost), append(line.Y, m.wer)
		fmt.Printf("| %s | %s | %.1f | %.0f | %.0f |\n", line.Name, setting, m.wer, m.cost, m.startUp)
	}
	for _, s := range ourSettings {
		file, err := b.compile(ctx, t, s.tuning)
		if err != nil {
			return err
		}
		m, err := b.recognizeOnARM(ctx, file, t.clips)
		if err != nil {
			return err
		}
		add(&ours, s.name, m)
	}
	for _, s := range peerSettings {
		m, err := b.peerOnARM(ctx, t, s.flags)
		if err != nil {
			return err
		}
		add(&theirs, s.name, m)
	}
	return plot.Save(b.out("recognizer.svg"), plot.Chart{Title: "en-2k", LogX: true, LegendTop: true, Lines: []plot.Line{ours, theirs},
		XLabel: "million ARM instructions for a second of audio", YLabel: "word error rate, %"})
}

// noise compares errors on the same mixtures. Only accuracy is at stake, so the peer is Debian's own build.
func (b *bench) noise(ctx context.Context) error {
	t, err := b.task("en-2k")
	if err != nil {
		return err
	}
	file, err := b.compile(ctx, t, asrbuild.Tuning{})
	if err != nil {
		return err
	}
	fmt.Println("| en-2k at 10 dB | Dragoman | PocketSphinx |\n| --- | --- | --- |")
	for _, noise := range []string{"street", "babble-restaurant"} {
		clips, err := b.mix(ctx, t.clips, noise, testHalf, 10)
		if err != nil {
			return err
		}
		ours, err := hostWER(ctx, file, true, clips)
		if err != nil {
			return err
		}
		args, err := b.peerArguments(ctx, t, clips)
		if err != nil {
			return err
		}
		if err := run(ctx, "pocketsphinx_batch", args...); err != nil {
			return err
		}
		heard, err := b.peerHeard()
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.1f | %.1f |\n", noise, ours, wer(clips, heard))
	}
	return nil
}
