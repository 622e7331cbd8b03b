package cli

import (
	"bufio"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"dragoman/asr"
	"dragoman/internal/container"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/manifest"
)

func init() { register("asr", newASREval) }

// hearing holds the flags of the commands that run a recognizer over manifests.
type hearing struct {
	model   string
	options asreval.Options
}

func (h *hearing) declare(cmd *cobra.Command) {
	cmd.Flags().StringVar(&h.model, "model", "", "a recognizer `FILE` from asr build")
	cmd.Flags().BoolVar(&h.options.Session, "session", false, "carry channel and noise estimates from clip to clip")
	requireFlags(cmd, "model")
}

// run calls use with the outcomes, which point into the model's file.
func (h *hearing) run(ctx context.Context, manifests []string, use func([]asreval.Outcome) error) error {
	clips, err := manifest.Read(manifests...)
	if err != nil {
		return err
	}
	file, err := container.Map(h.model)
	if err != nil {
		return err
	}
	defer file.Close()
	model, err := asr.Open(file.Data)
	if err != nil {
		return fmt.Errorf("%s: %w", h.model, err)
	}
	outcomes, err := asreval.Run(ctx, model, clips, h.options)
	if err != nil {
		return err
	}
	return use(outcomes)
}

func newASREval() *cobra.Command {
	var (
		h       hearing
		details bool
	)
	cmd := &cobra.Command{
		Use:   "eval --model FILE MANIFEST.tsv...",
		Short: "Measure a recognizer's errors on transcribed recordings",
		Long: `Recognises the clips of manifests (columns audio and text) and prints the word
error rate, and the percentages of clips that were heard right, accepted, and both.`,
		Example: "  dragoman asr eval --model digits.asr --session test.tsv",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return h.run(cmd.Context(), args, func(outcomes []asreval.Outcome) error {
				out := bufio.NewWriter(cmd.OutOrStdout())
				if details {
					fmt.Fprintln(out, "audio\terrors\tconfidence\taccepted\ttext\theard")
					for _, o := range outcomes {
						fmt.Fprintf(out, "%s\t%d\t%d\t%t\t%s\t%s\n", o.Clip.Audio, o.Errors.Edits(), o.Result.Confidence, o.Result.Accepted, o.Clip.Text, o.Heard)
					}
					return out.Flush()
				}
				s := asreval.Summarise(outcomes)
				fmt.Fprintln(out, "clips\tseconds\twer\tright\taccepted\taccepted_right")
				fmt.Fprintf(out, "%d\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f\n", s.Clips, s.Seconds, s.Errors.Score(),
					s.Percent(s.Right), s.Percent(s.Accepted), s.Percent(s.AcceptedRight))
				return out.Flush()
			})
		},
	}
	h.declare(cmd)
	cmd.Flags().BoolVar(&details, "details", false, "print a row for each clip instead of the totals")
	return cmd
}
