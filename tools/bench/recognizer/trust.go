package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/calibrate"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
)

// A shipped is the pack's two recognizers, and what the wearer's is made of.
type shipped struct {
	guest, wearer []byte
	language      *packbuild.Language
	wordings      []string
}

func (b *bench) openPack() (*shipped, error) {
	pack, err := packbuild.Open(b.pack)
	if err != nil {
		return nil, err
	}
	src, err := packsrc.Load(strings.TrimSuffix(b.pack, ".pack"))
	if err != nil {
		return nil, err
	}
	s := new(shipped)
	if s.guest, err = pack.Section(packfile.Recognizer.Of(src.Guest)); err != nil {
		return nil, err
	}
	if s.wearer, err = pack.Section(packfile.Recognizer.Of(src.Wearer)); err != nil {
		return nil, err
	}
	if s.language, err = pack.Language(src.Wearer); err != nil {
		return nil, err
	}
	_, wordings, err := packbuild.WearerWordings(src, s.language)
	for _, w := range wordings {
		s.wordings = append(s.wordings, strings.Join(w.Words, " "))
	}
	return s, err
}

// with returns the wearer's recognizer with the clips' sentences added to its
// book. We have no recordings of people saying the pack's own phrases; this lets real voices be in the book.
func (b *bench) with(ctx context.Context, s *shipped, clips []manifest.Clip) ([]byte, error) {
	in := asrbuild.Input{Acoustic: s.language.Acoustic, Pronounce: s.language.Lexicon.Pronounce, Tuning: s.language.Tuning}
	texts := slices.Clone(s.wordings)
	for _, clip := range clips {
		texts = append(texts, clip.Text)
	}
	for i, text := range texts {
		in.Phrases = append(in.Phrases, asrbuild.Phrase{Words: strings.Fields(text), ID: i})
	}
	return asrbuild.Build(ctx, in)
}

// nearMisses returns the clips that have a word to spare or to change, and the
// same clips under texts in which that has been done.
func nearMisses(clips []manifest.Clip) (said, booked []manifest.Clip) {
	weighty := func(word string) bool { return len(word) > 3 || word == "not" }
	other := "water"
	for i, clip := range clips {
		words := strings.Fields(clip.Text)
		at := []int{0, len(words) / 2, len(words) - 1}[i%3]
		if len(words) < 3 || !weighty(words[at]) || words[at] == other {
			continue
		}
		said = append(said, clip)
		if i%2 == 0 {
			words = slices.Delete(words, at, at+1)
		} else {
			words[at], other = other, words[at]
		}
		clip.Text = strings.Join(words, " ")
		booked = append(booked, clip)
	}
	return said, booked
}

// A trial is some clips for a recognizer. Each is heard from a fresh state unless session is set.
type trial struct {
	name    string
	file    []byte
	clips   []manifest.Clip
	phrases bool
	session bool
}

func report(ctx context.Context, trials []trial) ([][]asreval.Outcome, error) {
	fmt.Println("| Clips | Count | Accepted, % | Reliable, % | Accepted and reliable, % | Mean confidence |\n| --- | --- | --- | --- | --- | --- |")
	var all [][]asreval.Outcome
	for _, t := range trials {
		outcomes, err := hear(ctx, t.file, t.session, t.clips)
		if err != nil {
			return nil, err
		}
		var reliable, both, confidence int
		for i := range outcomes {
			o := &outcomes[i]
			confidence += o.Result.Confidence
			if calibrate.Reliable(o, t.phrases) {
				if reliable++; o.Result.Accepted {
					both++
				}
			}
		}
		s := asreval.Summarise(outcomes)
		fmt.Printf("| %s | %d | %.1f | %.1f | %.1f | %.0f |\n", t.name, s.Clips, s.Percent(s.Accepted), s.Percent(reliable), s.Percent(both), s.Percent(confidence)/100)
		all = append(all, outcomes)
	}
	return all, nil
}

// trust measures what the shipped recognizers accept, on clips that played no part in calibrating them.
func (b *bench) trust(ctx context.Context) error {
	s, err := b.openPack()
	if err != nil {
		return err
	}
	var g gather
	noise := g.clips(b.noiseClips(testHalf, 100))
	prompts := g.clips(manifest.Read(b.shared("bench/en-2k/test.tsv")))
	an4 := g.clips(manifest.Read(b.speech("en-an4/test.tsv")))
	people := slices.Concat(prompts, an4)
	english := g.clips(manifest.Read(b.speech("en-common-voice/manifest.tsv")))
	said, booked := nearMisses(people)
	trials := []trial{
		{"wearer: noise", s.wearer, noise, true, true},
		{"wearer: en-common-voice, not in the book", s.wearer, english, true, true},
		{"wearer: en-2k and en-an4, not in the book", s.wearer, people, true, true},
		{"wearer: the same, with their sentences added to the book", g.file(b.with(ctx, s, people)), people, true, true},
		{"wearer: the same, in the book but for one word", g.file(b.with(ctx, s, booked)), said, true, true},
		{"wearer: the book's wordings, synthetic (flite rms, awb)", s.wearer, g.clips(b.synthesise(ctx, every(s.wordings, 8, 0), "rms", "awb")), true, true},
		{"guest: noise", s.guest, noise, false, true},
		{"guest: ar-speech-commands", s.guest, g.clips(manifest.Read(b.speech("ar-speech-commands/test.tsv"))), false, true},
		{"guest: ar-common-voice, mostly unknown words", s.guest, g.clips(manifest.Read(b.speech("ar-common-voice/manifest.tsv"))), false, true},
		{"guest: en-common-voice, the wrong language", s.guest, every(english, 3, 0), false, true},
	}
	if g.err != nil {
		return g.err
	}
	_, err = report(ctx, trials)
	return err
}
