package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

func init() { register("smt", newSMTTranslate) }

// widestSearch bounds --beam and --nbest, and with them the memory for the longest sentence.
const widestSearch = 1000

func addBeamFlag(cmd *cobra.Command, search *smt.Search) {
	cmd.Flags().IntVar(&search.Beam, "beam", smt.DefaultBeam, "hypotheses kept for each number of words translated")
	cmd.Flags().BoolVar(&search.Monotone, "monotone", false, "keep phrases in source order, as the headset does")
}

func checkSearch(search smt.Search) error {
	if search.Beam < 1 || search.Beam > widestSearch {
		return usagef("--beam is %d; it must be from 1 to %d", search.Beam, widestSearch)
	}
	if search.NBest < 0 || search.NBest > widestSearch {
		return usagef("--nbest is %d; it must be from 1 to %d", search.NBest, widestSearch)
	}
	return nil
}

func checkLength(words []string) error {
	if len(words) > smt.MaxWords {
		return fmt.Errorf("the line has %d words, and the limit is %d; put each sentence on a line of its own", len(words), smt.MaxWords)
	}
	return nil
}

func newSMTTranslate() *cobra.Command {
	var (
		search smt.Search
		trace  bool
	)
	cmd := &cobra.Command{
		Use:   "translate SYSTEM",
		Short: "Translate standard input, a line out for each line in",
		Long:  "Translate standard input, a line out for each line in. A word that the system does not know prints as [word].",
		Example: `  dragoman smt translate spa-eng.system < spanish.txt > english.txt
  echo "¿Dónde le duele?" | dragoman smt translate --nbest 5 --trace spa-eng.system`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkSearch(search); err != nil {
				return err
			}
			system, err := smt.Open(args[0])
			if err != nil {
				return err
			}
			defer system.Close()
			decoder := system.NewDecoder(search)
			return textio.EachLine(cmd.InOrStdin(), "standard input", func(number int, line string) error {
				tokens := system.Source.Tokens(line)
				if err := checkLength(tokens); err != nil {
					return err
				}
				for _, t := range decoder.Translate(tokens) {
					text := t.String()
					if trace {
						text = t.Trace()
					}
					if search.NBest > 0 {
						text = system.NBestLine(number-1, text, t)
					}
					if _, err := io.WriteString(cmd.OutOrStdout(), text+"\n"); err != nil {
						return err
					}
				}
				return cmd.Context().Err()
			})
		},
	}
	addBeamFlag(cmd, &search)
	cmd.Flags().IntVar(&search.NBest, "nbest", 0, "print up to `N` distinct translations of each line, with their features, as Moses does")
	cmd.Flags().BoolVar(&trace, "trace", false, "follow each phrase by the source tokens that it translates: |first-last|")
	return cmd
}
