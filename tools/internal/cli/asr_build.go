package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

func init() { register("asr", newASRBuild) }

type asrBuildFlags struct {
	soundSources
	lm, phrases, tuning, output string
}

func newASRBuild() *cobra.Command {
	var f asrBuildFlags
	cmd := &cobra.Command{
		Use:   "build (--am MODEL --dict FILE | --lang CODE) (--lm ARPA | --phrases TXT) -o FILE",
		Short: "Compile a recognizer",
		Long: `Compiles an acoustic model, pronunciations, and an n-gram model or a list of
phrases into the file that recognize runs.

--lang takes the acoustic model, lexicon and letter-to-sound rules from the pack.
Beside it, --am replaces the acoustic model and --dict adds pronunciations.`,
		Example: `  dragoman asr build --am en-us --dict words.dict --lm lm.arpa -o english.asr
  dragoman asr build --lang acm --phrases answers.txt -o answers.asr`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.language == "" && (f.am == "" || len(f.dictionaries) == 0) {
				return usagef("give --lang, or both --am and --dict")
			}
			return f.build(cmd.Context())
		},
	}
	f.declareWords(cmd)
	f.declareModel(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.lm, "lm", "", "an n-gram model in `ARPA` form")
	flags.StringVar(&f.phrases, "phrases", "", "a `TXT` file of fixed phrases, one a line")
	flags.StringVar(&f.tuning, "tuning", "", "a `TOML` file of beams, weights and calibration")
	flags.StringVarP(&f.output, "output", "o", "", "the `FILE` to write")
	_ = cmd.MarkFlagRequired("output")
	cmd.MarkFlagsOneRequired("lm", "phrases")
	cmd.MarkFlagsMutuallyExclusive("lm", "phrases")
	return cmd
}

func (f *asrBuildFlags) build(ctx context.Context) error {
	var in asrbuild.Input
	if f.tuning != "" {
		if err := textio.ReadTOML(f.tuning, &in.Tuning); err != nil {
			return err
		}
	}
	words, err := f.lexicon()
	if err != nil {
		return err
	}
	in.Pronounce = words.Broadly
	if in.Acoustic, err = f.model(); err != nil {
		return err
	}
	source := f.lm
	if f.lm != "" {
		in.LM, err = lm.ReadFile(f.lm)
	} else {
		source = f.phrases
		in.Phrases, err = readPhrases(f.phrases, words)
	}
	if err != nil {
		return err
	}
	data, err := asrbuild.Build(ctx, in)
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	if err := atomicfile.WriteFile(f.output, data); err != nil {
		return err
	}
	progress.Printf(ctx, "%s: %d KiB", f.output, len(data)>>10)
	return nil
}

// readPhrases numbers each phrase by its line, counting from 0.
func readPhrases(path string, words *lexicon.Lexicon) ([]asrbuild.Phrase, error) {
	lines, err := textio.ReadLines(path)
	if err != nil {
		return nil, err
	}
	var phrases []asrbuild.Phrase
	for i, line := range lines {
		phrase := asrbuild.Phrase{Words: words.Spoken(line), ID: i}
		for _, word := range phrase.Words {
			if _, err := words.Pronounce(word); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
			}
		}
		phrases = append(phrases, phrase)
	}
	if phrases = slices.DeleteFunc(phrases, func(p asrbuild.Phrase) bool { return len(p.Words) == 0 }); len(phrases) == 0 {
		return nil, fmt.Errorf("%s: holds no phrases", path)
	}
	return phrases, nil
}
