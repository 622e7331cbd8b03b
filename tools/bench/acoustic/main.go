// Command acoustic measures training, adapting and aligning. Each argument names a table.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"dragoman/asr"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/packbuild"
)

const debianEnglish = "/usr/share/pocketsphinx/model/en-us"

var (
	shared   = flag.String("shared", "../shared", "the folder of corpora and benchmarks")
	speech   = flag.String("speech", "", "the folder of decoded speech corpora")
	work     = flag.String("work", "build/acoustic", "the folder for models")
	arabicAM = flag.String("am", "", "an Arabic acoustic model to measure instead of the built-in pack's")
	firmware = flag.String("firmware", "bin/arm/dragomand", "the ARM build")
	split    = flag.String("split", "test", "the speakers of ar-speech-commands to measure on: dev or test")
)

var ctx = context.Background()

var tables = map[string]func(){
	"words": arabicWords, "sentences": arabicSentences, "ngram": arabicNgram,
	"speaker": oneSpeaker, "tyings": tyings, "mismatch": mismatch,
}

func main() {
	flag.Parse()
	check(os.MkdirAll(*work, 0o755))
	for _, name := range flag.Args() {
		if tables[name] == nil {
			check(fmt.Errorf("there is no table %q", name))
		}
		tables[name]()
	}
}

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "acoustic:", err)
		os.Exit(1)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func clipsOf(corpus, list string) []manifest.Clip {
	return must(manifest.Read(filepath.Join(*speech, corpus, list+".tsv")))
}

func compile(in asrbuild.Input) *asr.Model { return must(asr.Open(must(asrbuild.Build(ctx, in)))) }

func hear(model *asr.Model, clips []manifest.Clip, session bool) asreval.Summary {
	return asreval.Summarise(must(asreval.Run(ctx, model, clips, asreval.Options{Session: session})))
}

// arabic returns the Arabic acoustic model and pronunciations.
func arabic() (*acoustic.Model, *lexicon.Lexicon) {
	words := must(lexicon.Builtin("acm"))
	if *arabicAM != "" {
		return must(acoustic.Load(*arabicAM)), words
	}
	return must(must(packbuild.Open("")).Language("acm")).Acoustic, words
}
