package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/asrbuild"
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
Beside it, --am replaces the acoustic model and --dict the pronunciations of its words.`,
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
	requireFlags(cmd, "output")
	cmd.MarkFlagsOneRequired("lm", "phrases")
	cmd.MarkFlagsMutuallyExclusive("lm", "phrases")
	return cmd
}

func (f *asrBuildFlags) build(ctx context.Context) error {
	in, err := f.input()
	if err != nil {
		return err
	}
	data, err := asrbuild.Build(ctx, in)
	if err != nil {
		return fmt.Errorf("%s: %w", f.placeOf(err, in.Phrases), err)
	}
	if err := atomicfile.WriteFile(f.output, data); err != nil {
		return err
	}
	progress.Printf(ctx, "%s: %d KiB", f.output, len(data)>>10)
	return nil
}

func (f *asrBuildFlags) input() (in asrbuild.Input, err error) {
	var tuning asrbuild.Tuning
	if f.tuning != "" {
		if err := textio.ReadTOML(f.tuning, &tuning); err != nil {
			return in, err
		}
		if err := tuning.Check(); err != nil {
			return in, fmt.Errorf("%s: %w", f.tuning, err)
		}
	}
	words, err := f.lexicon()
	if err != nil {
		return in, err
	}
	model, err := f.model()
	if err != nil {
		return in, err
	}
	if f.lm != "" {
		ngrams, err := lm.ReadFile(f.lm)
		return asrbuild.Input{Acoustic: model, Pronounce: words.Broadly, LM: ngrams, Tuning: tuning}, err
	}
	lines, err := textio.ReadLines(f.phrases)
	if err != nil {
		return in, err
	}
	if in = asrbuild.FromTexts(model, words, lines); len(in.Phrases) == 0 {
		return in, fmt.Errorf("%s: holds no phrases", f.phrases)
	}
	in.Tuning = tuning
	return in, nil
}

// placeOf returns the file that an error of the build is about, with the line if a phrase's word is at fault.
func (f *asrBuildFlags) placeOf(err error, phrases []asrbuild.Phrase) string {
	if bad, ok := errors.AsType[*asrbuild.WordError](err); ok {
		for _, p := range phrases {
			if slices.Contains(p.Words, bad.Word) {
				return fmt.Sprintf("%s:%d", f.phrases, p.ID+1)
			}
		}
	}
	return cmp.Or(f.lm, f.phrases)
}
