package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/asr"
	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/armcount"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/manifest"
)

func english(dictionary string) *lexicon.Lexicon {
	words := lexicon.New(languages.Find("eng"))
	words.Add(must(lexicon.ReadDictionary(dictionary)))
	return words
}

// tyings compares the models that make has trained on en-an4.
func tyings() {
	task := filepath.Join(*shared, "bench/en-an4")
	words, clips := english(filepath.Join(task, "words.dict")), clipsOf("en-an4", "test")
	ngram := must(lm.ReadFile(filepath.Join(task, "lm.arpa")))
	fmt.Println("tying  WER  codebooks  Gaussians  senones  model KiB  recognizer KiB  M instr/s")
	for _, tying := range []string{"ptm", "stm", "sctm"} {
		stem := filepath.Join(*work, "an4-"+tying)
		m, gaussians := must(acoustic.Load(stem+".am")), 0
		for _, book := range m.Codebooks {
			gaussians += len(slices.Concat(book[:]...))
		}
		data := must(asrbuild.Build(ctx, asrbuild.Input{Acoustic: m, Pronounce: words.Pronounce, LM: ngram}))
		check(atomicfile.WriteFile(stem+".asr", data))
		fmt.Printf("%-4s %5.1f %10d %10d %8d %10d %15d %10.0f\n", tying, hear(must(asr.Open(data)), clips, true).Errors.Score(),
			len(m.Codebooks), gaussians, len(m.Senones), must(os.Stat(stem+".am")).Size()>>10, len(data)>>10, cost(stem+".asr", clips))
	}
}

// cost is millions of ARM instructions for a second of every tenth clip, start-up included.
func cost(recognizer string, clips []manifest.Clip) float64 {
	args, samples := []string{"recognize", "--model", recognizer, "--session"}, 0
	for ten := range slices.Chunk(clips, 10) {
		args, samples = append(args, ten[0].Audio), samples+len(must(ten[0].Samples(ctx)))
	}
	return float64(must(armcount.Run(ctx, nil, *firmware, args...)).Total) / 1e6 / (float64(samples) / asr.SampleRate)
}

// mismatch counts the clips that asr align reports, with their own text and with damaged ones.
func mismatch() {
	fmt.Println("reported, of 100 clips: right text, one word replaced, second half left out, another clip's text")
	reported("en-common-voice", must(acoustic.Load(debianEnglish)), english(debianEnglish+"/cmudict-en-us.dict"), clipsOf("en-common-voice", "manifest"))
	m, words := arabic()
	reported("ar-storybooks", m, words, clipsOf("ar-storybooks", "manifest"))
}

func reported(name string, m *acoustic.Model, words *lexicon.Lexicon, clips []manifest.Clip) {
	clips = slices.DeleteFunc(clips, func(c manifest.Clip) bool {
		spoken := words.Spoken(c.Text)
		_, err := forced.NewPronouncer(m, words.Candidates).Words(spoken)
		return err != nil || len(spoken) < 4 || len(spoken) > 15
	})[:100]
	random := rand.New(rand.NewPCG(1, 1))
	fmt.Printf("%-16s", name)
	for _, damage := range []func(own, other []string) []string{
		func(own, _ []string) []string { return own },
		func(own, other []string) []string {
			own[random.IntN(len(own))] = slices.MaxFunc(other, func(a, b string) int { return len(a) - len(b) })
			return own
		},
		func(own, _ []string) []string { return own[:len(own)/2] },
		func(_, other []string) []string { return other },
	} {
		damaged := slices.Clone(clips)
		for i := range damaged {
			other := clips[(i+len(clips)/2)%len(clips)]
			damaged[i].Text = strings.Join(damage(words.Spoken(clips[i].Text), words.Spoken(other.Text)), " ")
		}
		count := 0
		for _, pieces := range must(forced.Check(ctx, m, words, damaged, 60)) {
			if !pieces[0].Matches() {
				count++
			}
		}
		fmt.Printf(" %5d", count)
	}
	fmt.Println()
}
