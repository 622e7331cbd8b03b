package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"dragoman/asr"
	"dragoman/internal/lang"
	"dragoman/internal/pcm"
	"dragoman/tools/internal/armcount"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/metric"
)

// A task is a benchmark's language model, dictionary and test clips.
type task struct {
	name, arpa, dictionary string
	clips                  []manifest.Clip
}

func (b *bench) task(name string) (t task, err error) {
	t = task{name: name, arpa: b.shared("bench/" + name + "/lm.arpa"), dictionary: b.shared("bench/" + name + "/words.dict")}
	list := b.speech(name + "/test.tsv")
	if name == "en-2k" {
		list = b.shared("bench/en-2k/test.tsv")
	}
	t.clips, err = manifest.Read(list)
	return t, err
}

// compile builds a task's recognizer as `asr build` does.
func (b *bench) compile(ctx context.Context, t task, tuning asrbuild.Tuning) ([]byte, error) {
	ngrams, err := lm.ReadFile(t.arpa)
	if err != nil {
		return nil, err
	}
	entries, err := lexicon.ReadDictionary(t.dictionary)
	if err != nil {
		return nil, err
	}
	words := lexicon.New(lang.Generic("und"))
	words.Add(entries)
	return asrbuild.Build(ctx, asrbuild.Input{Acoustic: b.acoustic, Pronounce: words.Pronounce, LM: ngrams, Tuning: tuning})
}

// hear runs a recognizer on the host, which gives the same words as the ARM build.
func hear(ctx context.Context, file []byte, session bool, clips []manifest.Clip) ([]asreval.Outcome, error) {
	model, err := asr.Open(file)
	if err != nil {
		return nil, err
	}
	return asreval.Run(ctx, model, clips, asreval.Options{Session: session})
}

func hostWER(ctx context.Context, file []byte, session bool, clips []manifest.Clip) (float64, error) {
	outcomes, err := hear(ctx, file, session, clips)
	return asreval.Summarise(outcomes).Errors.Score(), err
}

// A measure is one run under the emulator.
type measure struct {
	wer     float64
	cost    float64 // millions of instructions for a second of audio, without the start-up
	startUp float64 // millions of instructions
	seconds float64
	profile *armcount.Profile
}

func newMeasure(ctx context.Context, clips []manifest.Clip, heard []string, whole, startUp *armcount.Profile) (m measure, err error) {
	if len(heard) != len(clips) {
		return m, fmt.Errorf("%d results for %d clips", len(heard), len(clips))
	}
	if m.seconds, err = seconds(ctx, clips); err != nil {
		return m, err
	}
	whole.Subtract(startUp)
	m.wer, m.profile = wer(clips, heard), whole
	m.cost, m.startUp = float64(whole.Total)/1e6/m.seconds, float64(startUp.Total)/1e6
	return m, nil
}

func wer(clips []manifest.Clip, heard []string) float64 {
	var errors metric.Errors
	for i, clip := range clips {
		errors.Add(metric.WER(metric.Words(heard[i]), metric.Words(clip.Text)))
	}
	return errors.Score()
}

func lines(text []byte) []string { return strings.Split(strings.TrimSuffix(string(text), "\n"), "\n") }

// onARM runs a command of the firmware over the clips as one session. Start-up is the same command on a clip of no samples.
func (b *bench) onARM(ctx context.Context, clips []manifest.Clip, command ...string) (measure, error) {
	empty := b.out("empty.wav")
	if err := pcm.WriteFile(empty, nil); err != nil {
		return measure{}, err
	}
	command = append(slices.Clone(command), "--session")
	startUp, err := armcount.Run(ctx, nil, b.firmware, append(command, empty)...)
	if err != nil {
		return measure{}, err
	}
	for _, clip := range clips {
		command = append(command, clip.Audio)
	}
	whole, err := armcount.Run(ctx, nil, b.firmware, command...)
	if err != nil {
		return measure{}, err
	}
	return newMeasure(ctx, clips, lines(whole.Stdout), whole, startUp)
}

func (b *bench) recognizeOnARM(ctx context.Context, file []byte, clips []manifest.Clip) (measure, error) {
	path := b.out("model.asr")
	if err := os.WriteFile(path, file, 0o644); err != nil {
		return measure{}, err
	}
	return b.onARM(ctx, clips, "recognize", "--model", path)
}
