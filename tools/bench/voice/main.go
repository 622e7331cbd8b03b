// Command voice measures the English voice: how well stock PocketSphinx
// understands it, beside flite reading whole sentences, and what it costs on ARM.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/armcount"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/textio"
)

var (
	textPath = flag.String("text", "", "a corpus with an eng column")
	count    = flag.Int("n", 40, "how many of its first sentences to say")
	out      = flag.String("o", "build/voice", "the folder for sound and transcripts, which holds the ARM build of ./speak")
	program  = flag.String("dragoman", "bin/dragoman", "the host program")
	packPath = flag.String("pack", "packs/acm-eng.pack", "the pack")
	model    = flag.String("model", "/usr/share/pocketsphinx/model/en-us", "PocketSphinx's English model")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := measure(); err != nil {
		log.Fatal(err)
	}
}

func measure() error {
	corpus, err := textio.ReadCorpus(*textPath, "eng", "")
	if err != nil {
		return err
	}
	sentences := corpus.Sources()[:min(*count, len(corpus.Pairs))]
	if err := cost(sentences); err != nil {
		return err
	}
	var numbers []string
	for n := range 100 {
		numbers = append(numbers, strconv.Itoa(n))
	}
	grammar := filepath.Join(*out, "numbers.jsgf")
	choices := make([]string, len(numbers))
	for i, number := range numbers {
		choices[i] = strings.Join(languages.Find("eng").Spoken(number), " ")
	}
	if err := os.WriteFile(grammar, []byte("#JSGF V1.0;\ngrammar numbers;\npublic <number> = "+strings.Join(choices, " | ")+";\n"), 0o644); err != nil {
		return err
	}
	ours := func(text, wav string) *exec.Cmd {
		return exec.Command(*program, "say", "--pack", *packPath, "--lang", "eng", "-o", wav, "--", text)
	}
	flite := func(text, wav string) *exec.Cmd { return exec.Command("flite", "-voice", "rms", "-o", wav, "-t", text) }
	trigram := filepath.Join(*model, "en-us.lm.bin")
	return errors.Join(
		listen("dragoman-sentences", ours, sentences, sentences, "-lm", trigram),
		listen("dragoman-numbers", ours, numbers, choices, "-jsgf", grammar),
		listen("flite-sentences", flite, sentences, sentences, "-lm", trigram),
		listen("flite-numbers", flite, numbers, choices, "-jsgf", grammar))
}

// listen has each text said, and prints PocketSphinx's errors against the references.
func listen(name string, say func(text, wav string) *exec.Cmd, texts, references []string, search ...string) error {
	dir := filepath.Join(*out, name)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var list []byte
	for i, text := range texts {
		if err := run(say(text, filepath.Join(dir, strconv.Itoa(i)+".wav"))); err != nil {
			return err
		}
		list = fmt.Appendln(list, i)
	}
	listPath, heardPath := filepath.Join(dir, "list.txt"), filepath.Join(dir, "heard.txt")
	if err := os.WriteFile(listPath, list, 0o644); err != nil {
		return err
	}
	if err := run(exec.Command("pocketsphinx_batch", append(search, "-adcin", "yes", "-adchdr", "44", "-cepdir", dir, "-cepext", ".wav",
		"-ctl", listPath, "-hyp", heardPath, "-logfn", filepath.Join(dir, "log.txt"),
		"-hmm", filepath.Join(*model, "en-us"), "-dict", filepath.Join(*model, "cmudict-en-us.dict"))...)); err != nil {
		return err
	}
	heard, err := textio.ReadLines(heardPath)
	if err != nil {
		return err
	} else if len(heard) != len(texts) {
		return fmt.Errorf("%s: %d lines for %d clips", heardPath, len(heard), len(texts))
	}
	var total metric.Errors
	wrong := 0
	for i, line := range heard {
		words, _, _ := strings.Cut(line, "(")
		e := metric.WER(metric.Words(words), metric.Words(references[i]))
		total.Add(e)
		wrong += min(1, e.Edits())
	}
	fmt.Printf("%-20s WER %4.1f%% (%d of %d words); %d of %d clips have an error\n", name, total.Score(), total.Edits(), total.Words, wrong, len(texts))
	return nil
}

func run(cmd *exec.Cmd) error {
	if said, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", cmd, err, said)
	}
	return nil
}

// cost prints the ARM instructions to start, to reach a sentence's first sample, and to speak.
func cost(sentences []string) error {
	var profiles [3]*armcount.Profile
	text := strings.Join(sentences, "\n")
	for i, job := range [...]struct{ text, blocks string }{{"", "0"}, {text, "1"}, {text, "1000000"}} {
		var err error
		if profiles[i], err = armcount.Run(context.Background(), strings.NewReader(job.text), filepath.Join(*out, "speak"), *packPath, job.blocks); err != nil {
			return err
		}
	}
	idle, first, whole := profiles[0], profiles[1], profiles[2]
	samples, err := strconv.ParseFloat(string(whole.Stdout), 64)
	if err != nil {
		return err
	}
	first.Subtract(idle)
	whole.Subtract(idle)
	fmt.Printf("ARM instructions: %.1f M to start, %.1f M before a sentence's first sample, %.1f M a second of speech in all\n",
		float64(idle.Total)/1e6, float64(first.Total)/1e6/float64(len(sentences)), float64(whole.Total)/1e6/(samples/pcm.Rate))
	for _, name := range whole.Top(8) {
		fmt.Printf("  %4.1f%%  %s\n", 100*float64(whole.ByFunction[name])/float64(whole.Total), name)
	}
	return nil
}
