package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

func init() {
	register("", func() *cobra.Command {
		return newFamily("lm", "Estimate and measure n-gram language models", []func() *cobra.Command{newLMEstimate, newLMPerplexity})
	})
}

// wordFlags say how lines of text become the words of a language model.
type wordFlags struct {
	code      string
	tokenized bool
}

func (f *wordFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.code, "lang", "", "normalise the text as the language of this ISO 639-3 `CODE`")
	cmd.Flags().BoolVar(&f.tokenized, "tokenized", false, "split on spaces alone, and change nothing")
	cmd.MarkFlagsMutuallyExclusive("lang", "tokenized")
}

func (f *wordFlags) splitter() func(string) []string {
	if f.tokenized {
		return strings.Fields
	}
	return languages.Find(f.code).Words
}

// readSentences returns the words of each line that has any. A file without words is an error.
func readSentences(ctx context.Context, paths []string, split func(string) []string) ([][]string, error) {
	var sentences [][]string
	for _, path := range paths {
		before := len(sentences)
		err := textio.EachFileLine(path, func(_ int, line string) error {
			if words := lm.Sentence(line, split); len(words) > 0 {
				sentences = append(sentences, words)
			}
			return ctx.Err()
		})
		if err != nil {
			return nil, err
		}
		if len(sentences) == before {
			return nil, fmt.Errorf("%s: the file has no words", path)
		}
	}
	return sentences, nil
}

func newLMEstimate() *cobra.Command {
	var (
		words              wordFlags
		opt                lm.Options
		output, vocabulary string
	)
	cmd := &cobra.Command{
		Use:   "estimate TEXT... -o ARPA",
		Short: "Estimate a language model from text with a sentence a line",
		Example: `  dragoman lm estimate --lang eng sentences.txt -o english.arpa
  dragoman lm estimate --smoothing witten-bell --vocabulary words.txt sentences.txt -o closed.arpa`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if opt.Order < 1 || opt.Order > lm.MaxOrder {
				return usagef("--order is %d; it must be from 1 to %d", opt.Order, lm.MaxOrder)
			}
			noteLarge(cmd.Context(), args...)
			if vocabulary != "" {
				lines, err := readSentences(cmd.Context(), []string{vocabulary}, words.splitter())
				if err != nil {
					return err
				}
				opt.Vocabulary = slices.Concat(lines...)
			}
			text, err := readSentences(cmd.Context(), args, words.splitter())
			if err != nil {
				return err
			}
			progress.Printf(cmd.Context(), "estimating from %d sentences", len(text))
			model, err := lm.Estimate(text, opt)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			return atomicfile.Write(output, model.WriteARPA)
		},
	}
	words.add(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the model to this `ARPA` file")
	cmd.Flags().IntVar(&opt.Order, "order", 3, "the length of the longest n-grams")
	addNamedFlag(cmd, "smoothing", &opt.Smoothing, []string{"kneser-ney", "witten-bell"}, "the second suits small or repetitive text")
	cmd.Flags().StringVar(&vocabulary, "vocabulary", "", "give the model exactly the words in this `FILE`")
	requireFlags(cmd, "output")
	return cmd
}

func newLMPerplexity() *cobra.Command {
	var words wordFlags
	cmd := &cobra.Command{
		Use:     "perplexity ARPA TEXT...",
		Short:   "Measure how well a language model predicts text",
		Long:    "Measure how well a language model predicts text. Sentence ends are scored; unknown words are counted and not scored.",
		Example: "  dragoman lm perplexity --lang eng english.arpa held-out.txt",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			noteLarge(cmd.Context(), args...)
			model, err := lm.ReadFile(args[0])
			if err != nil {
				return err
			}
			text, err := readSentences(cmd.Context(), args[1:], words.splitter())
			if err != nil {
				return err
			}
			fit := model.Fit(text...)
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "perplexity\tscored\tunknown\n%.2f\t%d\t%d\n", fit.Perplexity(), fit.Scored, fit.Unknown)
			return err
		},
	}
	words.add(cmd)
	return cmd
}
