package cli

import (
	"slices"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/cobra"

	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/calibrate"
)

func init() { register("asr", newASRCalibrate) }

func newASRCalibrate() *cobra.Command {
	var (
		h    hearing
		keep float64
	)
	cmd := &cobra.Command{
		Use:   "calibrate --model FILE MANIFEST.tsv...",
		Short: "Fit a recognizer's confidence and threshold to development clips",
		Long: `Recognises the clips and prints the settings that make confidence match how often
the recognizer was right. Put them in a file for asr build --tuning, or under
[languages.CODE.tuning] in pack.toml.

Include what should be refused: noise with an empty text, and speech that the
recognizer has no words for, with its true text.`,
		Example: "  dragoman asr calibrate --model answers.asr dev.tsv noise.tsv > tuning.toml",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !(keep > 0 && keep <= 100) {
				return usagef("--keep is a percentage above 0")
			}
			return h.run(cmd.Context(), args, func(outcomes []asreval.Outcome) error {
				phrases := slices.ContainsFunc(outcomes, func(o asreval.Outcome) bool { return o.Result.Phrase >= 0 })
				words, utterances := calibrate.Examples(outcomes, phrases)
				tuning, err := calibrate.Fit(words, utterances, keep/100)
				if err != nil {
					return err
				}
				return toml.NewEncoder(cmd.OutOrStdout()).Encode(tuning)
			})
		},
	}
	h.declare(cmd)
	cmd.Flags().Float64Var(&keep, "keep", 95, "the `PERCENT` of rightly heard clips that the threshold accepts")
	return cmd
}
