package main

import (
	"context"
	"fmt"
	"runtime"

	"dragoman/asr"
	"dragoman/tools/internal/asrbuild"
)

// speed measures the default settings on both English tasks.
func (b *bench) speed(ctx context.Context) error {
	fmt.Println("| Task | WER | WER without --session | M instr/s | Start-up, M |\n| --- | --- | --- | --- | --- |")
	var measures []measure
	for _, name := range []string{"en-2k", "en-an4"} {
		t, err := b.task(name)
		if err != nil {
			return err
		}
		file, err := b.compile(ctx, t, asrbuild.Tuning{})
		if err != nil {
			return err
		}
		fresh, err := hostWER(ctx, file, false, t.clips)
		if err != nil {
			return err
		}
		m, err := b.recognizeOnARM(ctx, file, t.clips)
		if err != nil {
			return err
		}
		measures = append(measures, m)
		fmt.Printf("| %s | %.1f | %.1f | %.0f | %.0f |\n", name, m.wer, fresh, m.cost, m.startUp)
	}
	fmt.Println("\n| Function, on en-2k | M instr/s |\n| --- | --- |")
	m := measures[0]
	for _, name := range m.profile.Top(12) {
		fmt.Printf("| %s | %.1f |\n", name, float64(m.profile.ByFunction[name])/1e6/m.seconds)
	}
	return nil
}

// scale grows the vocabulary and the text of the development task.
func (b *bench) scale(ctx context.Context) error {
	clips, err := b.devClips(ctx)
	if err != nil {
		return err
	}
	fmt.Println("| Words | Bigrams | WER | M instr/s | Start-up, M | File, MiB | Buffers, MiB |\n| --- | --- | --- | --- | --- | --- | --- |")
	for _, size := range []struct{ words, sentences int }{{2000, 6000}, {10000, 30000}, {20000, 60000}, {40000, 120000}} {
		ngrams, err := b.devLM(size.words, size.sentences)
		if err != nil {
			return err
		}
		file, err := asrbuild.Build(ctx, asrbuild.Input{Acoustic: b.acoustic, Pronounce: b.cmudict.Pronounce, LM: ngrams})
		if err != nil {
			return err
		}
		m, err := b.recognizeOnARM(ctx, file, clips)
		if err != nil {
			return err
		}
		model, err := asr.Open(file)
		if err != nil {
			return err
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		asr.NewRecognizer(model)
		runtime.ReadMemStats(&after)
		fmt.Printf("| %d | %d | %.1f | %.0f | %.0f | %.1f | %.1f |\n", size.words, ngrams.Count(2), m.wer, m.cost, m.startUp,
			float64(len(file))/(1<<20), float64(after.TotalAlloc-before.TotalAlloc)/(1<<20))
	}
	return nil
}
