package main

import (
	"context"
	"fmt"
	"slices"

	"dragoman/asr"
	"dragoman/tools/internal/amtrain"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
)

// lastAdapted is the last take of each word to adapt on: three takes of 40 one-second clips are two minutes.
const lastAdapted = "03"

// adaptation does for each speaker what the workbench's Build does with recordings.
func (b *bench) adaptation(ctx context.Context) error {
	var speakers []string
	for _, clip := range b.clips {
		speakers = append(speakers, clip.Speaker)
	}
	slices.Sort(speakers)
	fmt.Println("\nspeaker  adapted on  other clips  WER before  WER after")
	var allBefore, allAfter []asreval.Outcome
	for _, speaker := range slices.Compact(speakers) {
		var training, others []manifest.Clip
		var before []asreval.Outcome
		for _, o := range b.plain {
			switch _, take := meaning(o.Clip); {
			case o.Clip.Speaker != speaker:
			case take <= lastAdapted:
				training = append(training, o.Clip)
			default:
				others, before = append(others, o.Clip), append(before, o)
			}
		}
		model, err := b.adapted(ctx, training)
		if err != nil {
			return err
		}
		after, err := asreval.Run(ctx, model, others, asreval.Options{})
		if err != nil {
			return err
		}
		printAdapted(speaker, fmt.Sprint(len(training)), before, after)
		allBefore, allAfter = append(allBefore, before...), append(allAfter, after...)
	}
	printAdapted("all", "", allBefore, allAfter)
	return nil
}

func printAdapted(speaker, training string, before, after []asreval.Outcome) {
	fmt.Printf("%-8s %10s %12d %11.1f %10.1f\n", speaker, training, len(after), asreval.Summarise(before).Errors.Score(), asreval.Summarise(after).Errors.Score())
}

func (b *bench) adapted(ctx context.Context, clips []manifest.Clip) (*asr.Model, error) {
	src, err := packsrc.Load(b.dir)
	if err != nil {
		return nil, err
	}
	language, err := b.built.Language(src.Guest)
	if err != nil {
		return nil, err
	}
	if language.Acoustic, err = amtrain.Adapt(ctx, language.Acoustic, amtrain.Data{Clips: clips, Lexicon: language.Lexicon}); err != nil {
		return nil, err
	}
	data, err := packbuild.GuestRecognizer(ctx, src, language)
	if err != nil {
		return nil, err
	}
	return asr.Open(data)
}
