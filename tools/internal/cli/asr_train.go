package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/amtrain"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/progress"
)

func init() { register("asr", newASRTrain, newASRAdapt) }

// maxCopies bounds --augment. Each copy holds 56 MB for an hour of speech.
const maxCopies = 32

// learning holds the flags that asr train and asr adapt share.
type learning struct {
	soundSources
	copies        int
	noise, output string
}

func (l *learning) declare(cmd *cobra.Command) {
	l.declareWords(cmd)
	cmd.Flags().IntVar(&l.copies, "augment", 0, "add `N` copies of each recording at other speeds and vocal-tract lengths")
	cmd.Flags().StringVar(&l.noise, "noise", "", "a `MANIFEST` of noises to mix into half of those copies; the first half of each is used")
	cmd.Flags().StringVarP(&l.output, "output", "o", "", "the model `FILE` to write")
	requireFlags(cmd, "output")
}

// run reads the data, and saves what learn makes of it.
func (l *learning) run(ctx context.Context, manifests []string, learn func(amtrain.Data) (*acoustic.Model, error)) (err error) {
	switch {
	case l.copies < 0 || l.copies > maxCopies:
		return usagef("--augment must be from 0 to %d", maxCopies)
	case l.noise != "" && l.copies == 0:
		return usagef("--noise needs --augment")
	}
	data := amtrain.Data{Augmentation: amtrain.Augmentation{Copies: l.copies}}
	if data.Clips, err = manifest.Read(manifests...); err != nil {
		return err
	}
	if data.Lexicon, err = l.lexicon(); err != nil {
		return err
	}
	if l.noise != "" {
		if data.Noises, err = amtrain.ReadNoises(ctx, l.noise); err != nil {
			return err
		}
	}
	m, err := learn(data)
	if err != nil {
		return err
	}
	if err := m.Save(l.output); err != nil {
		return err
	}
	progress.Printf(ctx, "%s: %d phones, %d senones, %d codebooks", l.output, len(m.Phones), len(m.Senones), len(m.Codebooks))
	return nil
}

func newASRTrain() *cobra.Command {
	var (
		l     learning
		shape amtrain.Shape
	)
	cmd := &cobra.Command{
		Use:   "train (--dict FILE | --lang CODE|DIR) -o FILE MANIFEST.tsv...",
		Short: "Train an acoustic model from nothing",
		Long: `Trains an acoustic model on the recordings of manifests (columns audio, speaker
and text). With less than some hours of speech from many people, asr adapt gives a better one.`,
		Example: "  dragoman asr train --dict words.dict --tying stm --augment 2 -o digits.am train.tsv",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			shape.Tying = amtrain.Tying(strings.ToLower(string(shape.Tying)))
			if !cmd.Flags().Changed("gaussians") {
				shape.Gaussians = amtrain.DefaultGaussians[shape.Tying]
			}
			switch {
			case amtrain.DefaultGaussians[shape.Tying] == 0:
				return usagef("--tying must be ptm, stm or sctm")
			case shape.Gaussians < 1 || shape.Gaussians > acoustic.MaxGaussians:
				return usagef("--gaussians must be from 1 to %d", acoustic.MaxGaussians)
			case shape.Senones < 0 || shape.Senones > acoustic.MaxSenones:
				return usagef("--senones must be from 0 to %d", acoustic.MaxSenones)
			}
			return l.run(cmd.Context(), args, func(data amtrain.Data) (*acoustic.Model, error) {
				return amtrain.Train(cmd.Context(), data, shape)
			})
		},
	}
	l.declare(cmd)
	cmd.Flags().StringVar((*string)(&shape.Tying), "tying", string(amtrain.PTM), "a codebook for each phone (ptm), state (stm) or cluster of contexts (sctm)")
	cmd.Flags().IntVar(&shape.Gaussians, "gaussians", 0, "at most `N` Gaussians in a codebook (default 64 for ptm, 32 for stm, 16 for sctm)")
	cmd.Flags().IntVar(&shape.Senones, "senones", 2000, "tell contexts apart until there are `N` senones, or the speech is spread too thin")
	return cmd
}

func newASRAdapt() *cobra.Command {
	var (
		l    learning
		seed bool
	)
	cmd := &cobra.Command{
		Use:   "adapt [--am MODEL] (--dict FILE | --lang CODE|DIR) -o FILE MANIFEST.tsv...",
		Short: "Adapt an acoustic model to a speaker, a microphone or a language",
		Long: `Moves an acoustic model towards the recordings of manifests (columns audio,
speaker and text), by MLLR and then MAP. Two minutes of one speaker help, if
the text is varied.

If the language's phones.tsv has phones that the model lacks, a model of those
phones is first seeded from it.`,
		Example: `  dragoman asr adapt --lang acm -o clinic.am recordings.tsv
  dragoman asr adapt --am en-us --lang packs/spa-eng/spa --augment 4 -o spanish.am prompts.tsv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return l.run(cmd.Context(), args, func(data amtrain.Data) (*acoustic.Model, error) {
				m, err := l.model()
				switch phones := data.Lexicon.Phones; {
				case err != nil:
				case seed && phones == nil:
					err = usagef("--seed needs a --lang that has a phones.tsv")
				case seed || amtrain.NeedsSeeding(m, phones):
					progress.Printf(cmd.Context(), "Seeding %d phones", len(phones))
					m, err = amtrain.Seed(m, phones)
				}
				if err != nil {
					return nil, err
				}
				return amtrain.Adapt(cmd.Context(), m, data)
			})
		},
	}
	l.declare(cmd)
	l.declareModel(cmd)
	cmd.Flags().BoolVar(&seed, "seed", false, "seed the phones of phones.tsv even if the model has phones of the same names")
	return cmd
}
