package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dragoman/asr"
	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/voice"
)

// words follows each clip all the way: it is recognised, translated and spoken,
// and an English recognizer that knows the corpus's meanings listens to that.
func (b *bench) words(ctx context.Context) error {
	list, err := b.listRecognizer(ctx, b.built.Meta.Guest, func(c manifest.Clip) string { return c.Text })
	if err != nil {
		return err
	}
	listed, err := asreval.Run(ctx, list, b.clips, asreval.Options{})
	if err != nil {
		return err
	}
	listen, err := b.listener(ctx)
	if err != nil {
		return err
	}
	fmt.Printf("\n%d clips, %%              heard right  right English speech  accepted and right  accepted and wrong\n", len(b.clips))
	for _, row := range []struct {
		name     string
		outcomes []asreval.Outcome
	}{{"against the corpus's words", listed}, {"under the pack's n-gram", b.plain}} {
		var right, acceptedRight int
		for _, o := range row.outcomes {
			said, err := listen(o.Heard)
			if err != nil {
				return err
			}
			if english, _ := meaning(o.Clip); said == english {
				if right++; o.Result.Accepted {
					acceptedRight++
				}
			}
		}
		s := asreval.Summarise(row.outcomes)
		fmt.Printf("%-26s %11.1f %21.1f %19.1f %19.1f\n", row.name, s.Percent(s.Right), s.Percent(right), s.Percent(acceptedRight), s.Percent(s.Accepted-acceptedRight))
	}
	return nil
}

// listRecognizer compiles the pack's models of a language with the clips' texts as its only phrases.
func (b *bench) listRecognizer(ctx context.Context, code string, text func(manifest.Clip) string) (*asr.Model, error) {
	language, err := b.built.Language(code)
	if err != nil {
		return nil, err
	}
	in := asrbuild.Input{Acoustic: language.Acoustic, Pronounce: language.Lexicon.Pronounce}
	var texts []string
	for _, clip := range b.clips {
		if !slices.Contains(texts, text(clip)) {
			texts = append(texts, text(clip))
			in.Phrases = append(in.Phrases, asrbuild.Phrase{Words: strings.Fields(text(clip)), ID: len(in.Phrases)})
		}
	}
	data, err := asrbuild.Build(ctx, in)
	if err != nil {
		return nil, err
	}
	return asr.Open(data)
}

// listener returns a function from the guest's words to the meaning that is
// heard in their spoken translation. It is empty if the translation's text is another.
func (b *bench) listener(ctx context.Context) (func(heard string) (string, error), error) {
	model, err := b.listRecognizer(ctx, b.built.Meta.Wearer, func(c manifest.Clip) string { english, _ := meaning(c); return english })
	if err != nil {
		return nil, err
	}
	translator, err := b.device.NewTranslator(device.Guest)
	if err != nil {
		return nil, err
	}
	speaker, err := b.device.NewSpeaker(device.Wearer)
	if err != nil {
		return nil, err
	}
	ear, pause, known := asr.NewRecognizer(model), make([]int16, pcm.Rate/4), map[string]string{}
	return func(heard string) (string, error) {
		if said, ok := known[heard]; ok {
			return said, nil
		}
		turn := translator.Text(heard)
		text := strings.ToLower(string(turn.Translation))
		speaker.SayResult(turn, device.Man)
		samples, err := voice.Drain(speaker.Speaker)
		ear.Reset()
		ear.Write(slices.Concat(pause, samples, pause))
		var words []string
		for _, word := range ear.End().Words {
			words = append(words, word.Text)
		}
		if known[heard] = strings.Join(words, " "); known[heard] != text {
			known[heard] = ""
		}
		return known[heard], err
	}, nil
}
