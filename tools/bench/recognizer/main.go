// Command recognizer measures the speech recognizer, and prints tables for the
// manual. Its arguments name the parts to run.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"dragoman/internal/lang"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/manifest"
)

const (
	englishModel = "/usr/share/pocketsphinx/model/en-us/en-us"
	englishWords = "/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict"
)

type bench struct {
	sharedDir, speechDir, outDir  string
	program, firmware, peer, pack string

	english  *lang.Profile
	acoustic *acoustic.Model
	cmudict  *lexicon.Lexicon
	allWords []string
}

func main() {
	log.SetFlags(0)
	b := new(bench)
	flag.StringVar(&b.sharedDir, "shared", "../shared", "the shared material")
	flag.StringVar(&b.speechDir, "speech", "", "the decoded speech corpora")
	flag.StringVar(&b.outDir, "o", "build/recognizer", "the folder for models, mixtures and the plot")
	flag.StringVar(&b.program, "dragoman", "bin/dragoman", "the host program")
	flag.StringVar(&b.firmware, "firmware", "bin/arm/dragomand", "the ARM build")
	flag.StringVar(&b.peer, "peer", "", "PocketSphinx's batch program for ARM")
	flag.StringVar(&b.pack, "pack", "packs/acm-eng.pack", "the pack, with its sources beside it")
	flag.Parse()
	parts := map[string]func(context.Context) error{
		"speed": b.speed, "curve": b.curve, "noise": b.noise, "trust": b.trust, "scale": b.scale,
		"growth": b.growth, "calibrate": b.calibrate,
	}
	if err := b.load(); err != nil {
		log.Fatal(err)
	}
	for _, name := range flag.Args() {
		part, ok := parts[name]
		if !ok {
			log.Fatalf("there is no part called %s", name)
		}
		fmt.Printf("\n## %s\n\n", name)
		if err := part(context.Background()); err != nil {
			log.Fatal(err)
		}
	}
}

func (b *bench) load() (err error) {
	for _, dir := range []*string{&b.outDir, &b.sharedDir, &b.speechDir} {
		if *dir, err = filepath.Abs(*dir); err != nil {
			return err
		}
	}
	if b.acoustic, err = acoustic.Load(englishModel); err != nil {
		return err
	}
	entries, err := lexicon.ReadDictionary(englishWords)
	if err != nil {
		return err
	}
	b.english = languages.Find("eng")
	b.cmudict = lexicon.New(b.english)
	b.cmudict.Add(entries)
	for _, e := range entries {
		if slices.Equal(b.english.Spoken(e.Word), []string{e.Word}) {
			b.allWords = append(b.allWords, e.Word)
		}
	}
	return os.MkdirAll(b.outDir, 0o755)
}

func (b *bench) shared(path string) string { return filepath.Join(b.sharedDir, path) }
func (b *bench) speech(path string) string { return filepath.Join(b.speechDir, path) }
func (b *bench) out(name string) string    { return filepath.Join(b.outDir, name) }

// gather collects the results of steps that may fail, and keeps the first error.
type gather struct{ err error }

func (g *gather) note(err error) { g.err = cmp.Or(g.err, err) }

func (g *gather) clips(clips []manifest.Clip, err error) []manifest.Clip {
	g.note(err)
	return clips
}

func (g *gather) file(file []byte, err error) []byte {
	g.note(err)
	return file
}
