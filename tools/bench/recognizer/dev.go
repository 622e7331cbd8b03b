package main

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/textio"
)

const (
	promptTexts  = "/usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz"
	promptSounds = "/usr/share/asterisk/sounds/en"
)

// prompts returns Debian's English prompts that are plain sentences and are no
// part of the en-2k test, as those for development and the rest.
func (b *bench) prompts() (dev, rest []manifest.Clip, err error) {
	test, err := manifest.Read(b.shared("bench/en-2k/test.tsv"))
	if err != nil {
		return nil, nil, err
	}
	seen := map[string]bool{}
	for _, clip := range test {
		seen[strings.Join(b.english.Spoken(clip.Text), " ")] = true
		seen[strings.TrimSuffix(filepath.Base(clip.Audio), ".wav")] = true
	}
	lines, err := textio.ReadLines(promptTexts)
	if err != nil {
		return nil, nil, err
	}
	for _, line := range lines {
		name, written, _ := strings.Cut(line, ": ")
		words := b.english.Spoken(written)
		clip := manifest.Clip{Audio: filepath.Join(promptSounds, name+".g722"), Speaker: "allison", Text: strings.Join(words, " ")}
		if _, err := os.Stat(clip.Audio); err != nil || seen[name] || seen[clip.Text] || strings.ContainsAny(written, "[(<*#") || !b.sayable(words) {
			continue
		}
		seen[clip.Text] = true
		if len(words) >= 4 && len(words) <= 20 && crc32.ChecksumIEEE([]byte(name))%3 > 0 {
			dev = append(dev, clip)
		} else {
			rest = append(rest, clip)
		}
	}
	return dev, rest, nil
}

func (b *bench) sayable(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return b.cmudict.Listed(word) == nil })
}

// decode turns prompts into WAV files, which are kept between runs.
func (b *bench) decode(ctx context.Context, clips []manifest.Clip) ([]manifest.Clip, error) {
	clips = slices.Clone(clips)
	for i := range clips {
		wav := b.out(fmt.Sprintf("prompt-%08x.wav", crc32.ChecksumIEEE([]byte(clips[i].Audio))))
		if err := makeOnce(ctx, wav, "ffmpeg", "-v", "error", "-f", "g722", "-i", clips[i].Audio, "-bitexact", wav); err != nil {
			return nil, err
		}
		clips[i].Audio = wav
	}
	return clips, nil
}

func (b *bench) devClips(ctx context.Context) ([]manifest.Clip, error) {
	dev, _, err := b.prompts()
	if err != nil {
		return nil, err
	}
	return b.decode(ctx, dev)
}

// devLM estimates a trigram of about size words from the other prompts and the
// first of Tatoeba's training sentences. Like the test's, it has every word of
// the development prompts and none of their sentences.
func (b *bench) devLM(size, sentences int) (*lm.Model, error) {
	dev, rest, err := b.prompts()
	if err != nil {
		return nil, err
	}
	corpus, err := textio.ReadCorpus(b.shared("data/text/tatoeba-spa-eng/train.tsv"), "", "")
	if err != nil {
		return nil, err
	}
	const needed = 1 << 30
	var text [][]string
	counts := map[string]int{}
	for _, line := range corpus.Targets()[:min(sentences, len(corpus.Pairs))] {
		text = append(text, b.english.Spoken(line))
	}
	for _, clip := range rest {
		text = append(text, strings.Fields(clip.Text))
	}
	for _, word := range slices.Concat(text...) {
		if b.cmudict.Listed(word) != nil {
			counts[word]++
		}
	}
	for _, clip := range dev {
		for word := range strings.FieldsSeq(clip.Text) {
			counts[word] = needed
		}
	}
	// Tatoeba has too few words for the largest size, so the dictionary supplies more.
	for _, word := range b.allWords {
		if _, ok := counts[word]; !ok {
			counts[word] = -int(crc32.ChecksumIEEE([]byte(word)) >> 1)
		}
	}
	words := slices.SortedFunc(maps.Keys(counts), func(x, y string) int { return cmp.Or(cmp.Compare(counts[y], counts[x]), cmp.Compare(x, y)) })
	return lm.Estimate(text, lm.Options{Vocabulary: words[:size]})
}
