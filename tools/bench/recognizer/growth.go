package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/textio"
)

// A job is a command of the host program, with the size of its input.
type job struct {
	name, size string
	args       []string
}

// growth measures the host's speech commands on a usual input and on ten times as much.
func (b *bench) growth(ctx context.Context) error {
	usual, err := b.jobs(ctx, 1)
	if err != nil {
		return err
	}
	large, err := b.jobs(ctx, 10)
	if err != nil {
		return err
	}
	fmt.Println("| Command | Input | CPU s | MB | Ten times as much | CPU s | MB |\n| --- | --- | --- | --- | --- | --- | --- |")
	for i := range usual {
		fmt.Printf("| `%s` |", usual[i].name)
		for _, j := range []job{usual[i], large[i]} {
			seconds, megabytes, err := b.resources(ctx, j.args)
			if err != nil {
				return err
			}
			fmt.Printf(" %s | %.1f | %d |", j.size, seconds, megabytes)
		}
		fmt.Println()
	}
	return nil
}

// resources asks GNU time, since a child of this process would start with its peak of memory.
func (b *bench) resources(ctx context.Context, args []string) (seconds float64, megabytes int, err error) {
	path := b.out("time.txt")
	if err := run(ctx, "time", append([]string{"-f", "%U %S %M", "-o", path, b.program}, args...)...); err != nil {
		return 0, 0, err
	}
	report, err := os.ReadFile(path)
	if err != nil {
		return 0, 0, err
	}
	var user, system float64
	var kibibytes int
	_, err = fmt.Sscan(string(report), &user, &system, &kibibytes)
	return user + system, kibibytes * 1024 / 1e6, err
}

// jobs writes inputs of so many times the usual size.
func (b *bench) jobs(ctx context.Context, times int) ([]job, error) {
	var g gather
	path := func(name string) string { return b.out(fmt.Sprintf("growth-%d-%s", times, name)) }
	write := func(name string, data []byte) string {
		g.note(os.WriteFile(path(name), data, 0o644))
		return path(name)
	}
	corpus, err := textio.ReadCorpus(b.shared("data/text/tatoeba-spa-eng/train.tsv"), "", "")
	if err != nil {
		return nil, err
	}
	sentences := slices.DeleteFunc(corpus.Targets(), func(s string) bool { return !b.sayable(b.english.Spoken(s)) })
	ngrams, err := b.devLM(2000*times, 6000*times)
	if err != nil {
		return nil, err
	}
	var arpa, list, wav bytes.Buffer
	g.note(ngrams.WriteARPA(&arpa))
	clips := every(g.clips(manifest.Read(b.speech("en-an4/train.tsv"))), 10/times, 0)
	g.note(manifest.Write(&list, clips))

	var speech []int16
	var script []string
	for prompts := g.clips(b.devClips(ctx)); g.err == nil && len(speech) < times*60*pcm.Rate; {
		prompt := prompts[len(script)%len(prompts)]
		samples, err := prompt.Samples(ctx)
		g.note(err)
		speech, script = append(speech, samples...), append(script, prompt.Text)
	}
	g.note(pcm.WriteWAV(&wav, speech))

	english, task := []string{"--am", englishModel, "--dict", englishWords}, b.shared("bench/en-an4/words.dict")
	recordings, recording := write("clips.tsv", list.Bytes()), write("long.wav", wav.Bytes())
	count, minutes := fmt.Sprint(len(clips), " clips"), fmt.Sprint(times, " min")
	return []job{
		{"asr build --phrases", fmt.Sprint(2000*times, " phrases"), []string{"asr", "build", "--lang", "eng", "-o", path("phrases.asr"),
			"--phrases", write("phrases.txt", []byte(strings.Join(sentences[:2000*times], "\n")))}},
		{"asr build --lm", fmt.Sprint(2000*times, " words"), slices.Concat([]string{"asr", "build", "-o", path("ngram.asr"),
			"--lm", write("lm.arpa", arpa.Bytes())}, english)},
		{"asr train", count, []string{"asr", "train", "--dict", task, "-o", path("trained.am"), recordings}},
		{"asr adapt", count, []string{"asr", "adapt", "--am", englishModel, "--dict", task, "-o", path("adapted.am"), recordings}},
		{"asr align --text", minutes, slices.Concat([]string{"asr", "align", recording,
			"--text", write("script.txt", []byte(strings.Join(script, "\n")))}, english)},
		{"recognize", minutes, []string{"recognize", "--model", b.out("growth-1-ngram.asr"), recording}},
		{"say", fmt.Sprint(6*times, " kB"), []string{"say", "-o", path("said.wav"), "--", strings.Join(sentences, " ")[:6000*times]}},
	}, g.err
}
