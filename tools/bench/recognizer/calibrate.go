package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/calibrate"
	"dragoman/tools/internal/manifest"
)

// noiseWeight is how many wrongly heard utterances one translated noise is as bad as.
const noiseWeight = 8

// calibrate prints the calibrations that asrbuild has as defaults and that the pack states. It uses no test clip.
func (b *bench) calibrate(ctx context.Context) error {
	s, err := b.openPack()
	if err != nil {
		return err
	}
	_, rest, err := b.prompts()
	if err != nil {
		return err
	}
	ngrams, err := b.devLM(2000, 6000)
	if err != nil {
		return err
	}
	var g gather
	dev := g.clips(b.devClips(ctx))
	an4 := g.clips(manifest.Read(b.speech("en-an4/train.tsv")))
	arabic := g.clips(manifest.Read(b.speech("ar-speech-commands/dev.tsv")))
	// There is little noise to learn from, so it is also played slower and faster.
	var noise []manifest.Clip
	for _, speed := range []int{80, 100, 125, 150} {
		noise = append(noise, g.clips(b.noiseClips(devHalf, speed))...)
	}
	short := g.clips(b.decode(ctx, slices.DeleteFunc(rest, func(c manifest.Clip) bool { return len(c.Text) > 40 })))
	inBook := slices.Concat(dev, every(short, 2, 0), every(an4, 12, 0))
	terse := slices.DeleteFunc(slices.Clone(s.wordings), func(w string) bool { return strings.Count(w, " ") > 1 })
	spoken := slices.Concat(every(s.wordings, 32, 1), terse)
	outside := slices.Concat(every(short, 2, 1), every(an4, 12, 1), every(arabic, 31, 0))
	book := g.file(b.with(ctx, s, inBook))
	general := g.file(asrbuild.Build(ctx, asrbuild.Input{Acoustic: b.acoustic, Pronounce: b.cmudict.Pronounce, LM: ngrams}))
	said, booked := nearMisses(slices.Concat(dev, short, every(an4, 12, 2)))
	trials := []trial{
		{"wearer: in the book", book, inBook, true, true},
		{"wearer: in the book, in a street", book, g.clips(b.mix(ctx, every(inBook, 4, 0), "street", devHalf, 15)), true, true},
		{"wearer: in the book, synthetic", s.wearer, g.clips(b.synthesise(ctx, every(spoken, 2, 0), "slt", "kal16")), true, true},
		{"wearer: in the book but for one word", g.file(b.with(ctx, s, booked)), said, true, true},
		{"wearer: outside it", s.wearer, slices.Concat(dev, outside), true, true},
		{"wearer: noise", s.wearer, noise, true, false},
		{"wearer: noise, as one session", s.wearer, noise, true, true},
		{"English n-gram", general, slices.Concat(dev, every(short, 4, 1)), false, true},
		{"English n-gram in babble", general, g.clips(b.mix(ctx, every(dev, 2, 0), "babble-restaurant", devHalf, 10)), false, true},
		{"guest: words", s.guest, every(arabic, 7, 0), false, true},
		{"guest: words in a street", s.guest, g.clips(b.mix(ctx, every(arabic, 21, 1), "street", devHalf, 10)), false, false},
		{"guest: English", s.guest, every(inBook, 6, 0), false, true},
		{"guest: noise", s.guest, noise, false, false},
		{"guest: noise, as one session", s.guest, noise, false, true},
	}
	if g.err != nil {
		return g.err
	}
	outcomes, err := report(ctx, trials)
	if err != nil {
		return err
	}
	for _, phrases := range []bool{true, false} {
		var words, utterances []calibrate.Example
		for i, t := range trials {
			if t.phrases == phrases {
				w, u := calibrate.Examples(outcomes[i], phrases)
				if t.clips[0].Text == "" {
					u = slices.Repeat(u, noiseWeight)
				}
				words, utterances = append(words, w...), append(utterances, u...)
			}
		}
		tuning, err := calibrate.Fit(words, utterances, 0.95)
		if err != nil {
			return err
		}
		fmt.Printf("\n# fixed phrases: %t\n", phrases)
		if err := toml.NewEncoder(os.Stdout).Encode(tuning); err != nil {
			return err
		}
		fmt.Printf("# accepted at thresholds of %v, as %% of clips: reliable/not\n", thresholds)
		for i, t := range trials {
			if t.phrases == phrases {
				_, examples := calibrate.Examples(outcomes[i], phrases)
				fmt.Printf("# %s:%s\n", t.name, sweep(examples, tuning.UtteranceWeights, len(t.clips)))
			}
		}
	}
	return nil
}

var thresholds = []float64{20, 30, 40, 50, 60, 70}

func sweep(examples []calibrate.Example, weights []float64, clips int) (text string) {
	for _, threshold := range thresholds {
		accepted := map[bool]float64{}
		for _, e := range examples {
			if 100*e.Chance(weights) >= threshold {
				accepted[e.Right] += 100 / float64(clips)
			}
		}
		text += fmt.Sprintf(" %.0f/%.0f", accepted[true], accepted[false])
	}
	return text
}
