package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/elicit"
	"dragoman/tools/internal/plot"
	"dragoman/tools/internal/progress"
)

func init() { register("select", newSelectLinks, newSimulateLinks) }

// askingFlags are those of the commands that choose questions.
type askingFlags struct {
	alignerFlags
	choice elicit.Options
}

func (f *askingFlags) add(cmd *cobra.Command) {
	f.alignerFlags.add(cmd)
	cmd.Flags().Float64Var(&f.choice.Decay, "decay", 0, "spread a batch over more pairs: the `PART` of its priority that a word loses for each one chosen from its pair")
	cmd.Flags().Uint64Var(&f.choice.Seed, "random-seed", 0, "the `NUMBER` that starts the strategy random")
}

func (f *askingFlags) check() error {
	if !(f.choice.Decay >= 0 && f.choice.Decay < 1) {
		return usagef("--decay is %v; it must be at least 0 and below 1", f.choice.Decay)
	}
	return nil
}

type linkSelection struct {
	askingFlags
	n     int
	words bool
}

func newSelectLinks() *cobra.Command {
	var f linkSelection
	cmd := &cobra.Command{
		Use:   "links CORPUS.tsv -n N",
		Short: "Choose the word links that are most worth asking a person about",
		Long: `Choose the word links that are most worth asking a person about.

Prints a table of pair, source and target, the best question first. Each asks which
words a source word translates; target is the aligner's guess. Answers go in a table of
pair, source and targets, for --known: indices with spaces between them, or nothing.`,
		Example: `  dragoman select links corpus.tsv -n 50 --words > questions.tsv
  dragoman select links corpus.tsv -n 50 --known answers.tsv --strategy margin`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), cmd.OutOrStdout(), args[0]) },
	}
	f.add(cmd)
	cmd.Flags().IntVarP(&f.n, "count", "n", 0, "ask `N` questions")
	cmd.Flags().BoolVar(&f.words, "words", false, "add columns with the two words and their numbered sentences")
	addNamedFlag(cmd, "strategy", &f.choice.Strategy, elicit.StrategyNames, "what makes a word doubtful")
	requireFlags(cmd, "count")
	return cmd
}

func (f *linkSelection) run(ctx context.Context, stdout io.Writer, path string) error {
	if f.n < 0 {
		return usagef("-n is %d; it cannot be negative", f.n)
	}
	if err := f.check(); err != nil {
		return err
	}
	c, err := f.read(ctx, path)
	if err != nil {
		return err
	}
	f.choice.Align = f.options
	questions, err := elicit.Select(ctx, c.Keys, f.n, f.choice)
	if err != nil {
		return c.Locate(err)
	}
	if len(questions) < f.n {
		progress.Printf(ctx, "%s: only %d words are left to ask about", path, len(questions))
	}
	w := bufio.NewWriter(stdout)
	fmt.Fprint(w, "pair\tsource\ttarget")
	if f.words {
		fmt.Fprint(w, "\tsource_word\ttarget_word\tsource_sentence\ttarget_sentence")
	}
	for _, q := range questions {
		fmt.Fprintf(w, "\n%d\t%d\t%d", q.Pair, q.Source, q.Target)
		if pair := c.Words[q.Pair]; f.words {
			fmt.Fprintf(w, "\t%s\t%s\t%s\t%s", pair.Source[q.Source], pair.Target[q.Target], numberWords(pair.Source), numberWords(pair.Target))
		}
	}
	fmt.Fprintln(w)
	return w.Flush()
}

func numberWords(words []string) string {
	numbered := make([]string, len(words))
	for k, word := range words {
		numbered[k] = fmt.Sprintf("%d:%s", k, word)
	}
	return strings.Join(numbered, " ")
}

type linkSimulation struct {
	askingFlags
	elicit.Simulation
	strategies []string
	output     string
}

func newSimulateLinks() *cobra.Command {
	var f linkSimulation
	cmd := &cobra.Command{
		Use:   "simulate-links GOLD.tsv",
		Short: "Compare the strategies of select links, with gold links in place of a person",
		Long: `Compare the strategies of select links, with gold links in place of a person.

GOLD.tsv is a corpus with a column "links". After each batch of answers this prints the
AER on all words, on the unanswered words, and on those same words before any answers.`,
		Example: "  dragoman select simulate-links --tokenized gold.tsv -o aer.svg",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), cmd.OutOrStdout(), args[0]) },
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&f.strategies, "strategy", elicit.StrategyNames, "the `STRATEGIES` to compare, with commas between them")
	flags.Float64Var(&f.Share, "share", 0.2, "the `PART` of the gold links to ask for")
	flags.IntVar(&f.Batches, "batches", 4, "ask in `N` batches, and retrain after each")
	flags.StringVarP(&f.output, "output", "o", "", "draw the curves in this SVG or PNG `FILE`")
	return cmd
}

func (f *linkSimulation) check() ([]elicit.Strategy, error) {
	const maxBatches = 1000
	if !(f.Share > 0 && f.Share <= 1) || f.Batches < 1 || f.Batches > maxBatches || len(f.strategies) == 0 {
		return nil, usagef("--share must be above 0 and at most 1, --batches from 1 to %d, and --strategy not empty", maxBatches)
	}
	strategies := make([]elicit.Strategy, len(f.strategies))
	for k, name := range f.strategies {
		if err := (namedValue[elicit.Strategy]{&strategies[k], elicit.StrategyNames}).Set(name); err != nil {
			return nil, usagef("--strategy is %q; %v", name, err)
		}
	}
	if f.output != "" {
		if err := plot.CheckName(f.output); err != nil {
			return nil, usageError{err}
		}
	}
	return strategies, f.askingFlags.check()
}

func (f *linkSimulation) run(ctx context.Context, stdout io.Writer, path string) error {
	strategies, err := f.check()
	if err != nil {
		return err
	}
	if f.Labelled, err = f.format.ReadLabelled(path); err != nil {
		return err
	}
	if len(f.Where(nil).Pairs) == 0 {
		return fmt.Errorf("%s: no pair has links", path)
	}
	if err := f.readKnown(f.Pairs); err != nil {
		return err
	}
	f.choice.Align = f.options
	curves, err := f.Compare(ctx, f.choice, strategies)
	if err != nil {
		return err
	}
	if f.output != "" {
		if err := curves.Plot(f.output); err != nil {
			return err
		}
	}
	_, err = io.WriteString(stdout, curves.Table())
	return err
}
