package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

func init() { register("smt", newSMTScore, newSMTEval) }

const scoreHelp = `Prints BLEU, chrF, TER, WER and PER with 95% bootstrap intervals. Case and punctuation do not count.
Each after the first is also compared with the first: a change whose interval holds 0 may be chance.`

func newSMTScore() *cobra.Command {
	return &cobra.Command{
		Use:     "score REFERENCE.txt OUTPUT.txt...",
		Short:   "Score translations against a reference, line by line",
		Long:    "Score translations against a reference, line by line.\n\n" + scoreHelp,
		Example: "  dragoman smt score english.txt before.txt after.txt",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			texts := make([][]string, len(args))
			for i, path := range args {
				err := textio.EachFileLine(path, func(_ int, line string) error {
					texts[i] = append(texts[i], line)
					return checkLength(metric.Words(line))
				})
				if err != nil {
					return err
				}
				if len(metric.Words(strings.Join(texts[0], " "))) == 0 {
					return fmt.Errorf("%s: the reference has no words", path)
				}
				if len(texts[i]) != len(texts[0]) {
					return fmt.Errorf("%s has %d lines and %s has %d; they must match line for line", path, len(texts[i]), args[0], len(texts[0]))
				}
			}
			return writeScores(cmd.Context(), cmd.OutOrStdout(), texts[0], args[1:], texts[1:])
		},
	}
}

func newSMTEval() *cobra.Command {
	var search smt.Search
	cmd := &cobra.Command{
		Use:     "eval TEST.tsv SYSTEM...",
		Short:   "Translate a test corpus with one or more systems, and score them",
		Long:    "Translate a test corpus with one or more systems, and score them.\n\n" + scoreHelp,
		Example: "  dragoman smt eval test.tsv before.system after.system",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkSearch(search); err != nil {
				return err
			}
			var test *textio.Corpus
			outputs := make([][]string, len(args)-1)
			for i, path := range args[1:] {
				system, err := smt.Open(path)
				if err != nil {
					return err
				}
				defer system.Close()
				if test == nil {
					if test, err = system.ReadCorpus(args[0]); err != nil {
						return err
					}
				}
				if outputs[i], err = translateCorpus(cmd.Context(), path, system, test, search); err != nil {
					return err
				}
			}
			return writeScores(cmd.Context(), cmd.OutOrStdout(), test.Targets(), args[1:], outputs)
		},
	}
	addBeamFlag(cmd, &search)
	return cmd
}

func translateCorpus(ctx context.Context, name string, system *smt.System, test *textio.Corpus, search smt.Search) ([]string, error) {
	if len(test.Pairs) == 0 {
		return nil, fmt.Errorf("%s: the corpus has no pairs", test.Path)
	}
	sources, targets := smt.Sides(system.Tokenize(test.Pairs))
	for i, pair := range test.Pairs {
		for _, words := range [][]string{sources[i], targets[i]} {
			if err := checkLength(words); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", test.Path, pair.Line, err)
			}
		}
	}
	if bias := system.Bias(); bias != nil {
		progress.Printf(ctx, "%s: perplexity %.1f for the main language model, %.1f for the trigram without bias, %.1f with it", name,
			system.LM().Fit(targets...).Perplexity(), bias.Static().Fit(targets...).Perplexity(), bias.Fit(sources, targets).Perplexity())
	}
	stage := progress.Start(ctx, "translating with "+name, len(sources))
	defer stage.Done()
	lines := make([]string, len(sources))
	return lines, system.Each(ctx, sources, search, func(i int, best []smt.Translation) {
		lines[i] = best[0].String()
		stage.Add(1)
	})
}

func writeScores(ctx context.Context, w io.Writer, references, names []string, outputs [][]string) error {
	var table strings.Builder
	table.WriteString("output\tmetric\tscore\tlow\thigh")
	if len(names) > 1 {
		table.WriteString("\tchange\tchange_low\tchange_high")
	}
	var first [len(metric.Names)]metric.Estimate
	for k, lines := range outputs {
		stats, stage := make([]metric.Stats, len(lines)), progress.Start(ctx, "scoring "+names[k], len(lines))
		err := parallel.For(ctx, len(lines), func(_, i int) error {
			stats[i] = metric.Measure(metric.Words(lines[i]), metric.Words(references[i]))
			stage.Add(1)
			return nil
		})
		stage.Done()
		if err != nil {
			return err
		}
		for m, e := range metric.Bootstrap(stats) {
			low, high := e.Interval()
			fmt.Fprintf(&table, "\n%s\t%s\t%.2f\t%.2f\t%.2f", names[k], metric.Names[m], e.Score, low, high)
			if k == 0 {
				first[m] = e
			}
			if change := e.Minus(first[m]); len(names) > 1 {
				low, high := change.Interval()
				fmt.Fprintf(&table, "\t%+.2f\t%+.2f\t%+.2f", change.Score, low, high)
			}
		}
	}
	_, err := fmt.Fprintln(w, table.String())
	return err
}
