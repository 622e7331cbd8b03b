package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/linkfile"
	"dragoman/tools/internal/progress"
)

func init() { register("", newAlign) }

// alignerFlags are those of every command that trains the aligner.
type alignerFlags struct {
	format  linkfile.Format
	options align.Options
	known   string
}

func (f *alignerFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.format.From, "from", "", "the source column's `CODE` (default: the first column)")
	flags.StringVar(&f.format.To, "to", "", "the target column's `CODE` (default: the second column)")
	flags.BoolVar(&f.format.Tokenized, "tokenized", false, "split on spaces alone; otherwise punctuation is dropped and not counted")
	flags.StringVar(&f.known, "known", "", "obey the links in this `ANSWERS.tsv` (pair, source, targets)")
	addNamedFlag(cmd, "model", &f.options.Model, align.ModelNames, "the last model to train")
}

func (f *alignerFlags) readKnown(pairs []align.Pair) (err error) {
	if f.known != "" {
		f.options.Known, err = linkfile.ReadAnswers(f.known, pairs)
	}
	return err
}

// read reads the corpus and the answers about it.
func (f *alignerFlags) read(ctx context.Context, path string) (*linkfile.Corpus, error) {
	noteLarge(ctx, path)
	c, err := f.format.ReadCorpus(path)
	if err != nil {
		return nil, err
	}
	return c, f.readKnown(c.Keys)
}

type aligning struct {
	alignerFlags
	how               align.Symmetrisation
	posteriors, table bool
	labelled, dev     string
	method            align.Method
}

func newAlign() *cobra.Command {
	var f aligning
	cmd := &cobra.Command{
		Use:   "align CORPUS.tsv",
		Short: "Find which words of each sentence pair translate each other",
		Long: `Find which words of each sentence pair translate each other.

Prints a line for each pair, in Pharaoh's notation: 2-0 links source word 2 to
target word 0. Indices count from 0; --table shows the words that they count.`,
		Example: `  dragoman align corpus.tsv > links.txt
  dragoman align --table --known answers.tsv corpus.tsv
  dragoman align --tokenized --labelled gold.tsv corpus.tsv`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.labelled == "" && (f.dev != "" || cmd.Flags().Changed("method")) {
				return usagef("--dev and --method need --labelled")
			}
			return f.run(cmd.Context(), cmd.OutOrStdout(), args[0])
		},
	}
	f.add(cmd)
	flags := cmd.Flags()
	addNamedFlag(cmd, "symmetrize", &f.how, align.SymmetrisationNames, "how to join the two directions")
	flags.BoolVar(&f.posteriors, "posteriors", false, "print every link of probability 0.01 or more, as 2-0:0.975")
	flags.BoolVar(&f.table, "table", false, "print a table of source words, target words and links")
	flags.StringVar(&f.labelled, "labelled", "", "also learn from this `CORPUS`, whose column \"links\" aligns its pairs in full")
	flags.StringVar(&f.dev, "dev", "", "tune on the links of this `CORPUS` (default: every tenth labelled pair)")
	addNamedFlag(cmd, "method", &f.method, align.MethodNames, "how to use the labelled pairs")
	for _, other := range []string{"known", "model", "symmetrize", "posteriors"} {
		cmd.MarkFlagsMutuallyExclusive("labelled", other)
	}
	cmd.MarkFlagsMutuallyExclusive("posteriors", "symmetrize")
	return cmd
}

func (f *aligning) run(ctx context.Context, stdout io.Writer, path string) error {
	c, err := f.read(ctx, path)
	if err != nil {
		return err
	}
	line, err := f.train(ctx, c)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(stdout)
	if f.table {
		fmt.Fprintf(w, "%s\t%s\tlinks\n", cmp.Or(c.From, "source"), cmp.Or(c.To, "target"))
	}
	for pair, words := range c.Words {
		if ctx.Err() != nil {
			break
		}
		if f.table {
			fmt.Fprintf(w, "%s\t%s\t", strings.Join(words.Source, " "), strings.Join(words.Target, " "))
		}
		fmt.Fprintln(w, line(pair))
	}
	return cmp.Or(w.Flush(), ctx.Err())
}

// train returns a function that writes a pair's links.
func (f *aligning) train(ctx context.Context, c *linkfile.Corpus) (func(pair int) string, error) {
	if f.labelled != "" {
		links, err := f.boost(ctx, c)
		return func(pair int) string { return align.Pharaoh(links[pair]) }, err
	}
	a, err := align.Train(ctx, c.Keys, f.options)
	if f.posteriors {
		return func(pair int) string { return posteriorLine(a, pair, c.Keys[pair]) }, c.Locate(err)
	}
	return func(pair int) string { return align.Pharaoh(a.Links(pair, f.how)) }, c.Locate(err)
}

func posteriorLine(a *align.Alignment, pair int, words align.Pair) string {
	var fields []string
	for i := range words.Source {
		for j := range words.Target {
			if forward, backward := a.Posterior(pair, align.Link{Source: i, Target: j}); forward+backward >= 0.02 {
				fields = append(fields, fmt.Sprintf("%d-%d:%.3f", i, j, (forward+backward)/2))
			}
		}
	}
	return strings.Join(fields, " ")
}

func (f *aligning) boost(ctx context.Context, c *linkfile.Corpus) ([][]align.Link, error) {
	const devEvery = 10
	// The other files may have their columns in another order.
	format := linkfile.Format{From: c.From, To: c.To, Tokenized: f.format.Tokenized}
	all, err := format.ReadLabelled(f.labelled)
	if err != nil {
		return nil, err
	}
	labelled, dev := all.Where(func(k int) bool { return k%devEvery != 0 }), all.Where(func(k int) bool { return k%devEvery == 0 })
	if f.dev != "" {
		if dev, err = format.ReadLabelled(f.dev); err != nil {
			return nil, err
		}
		if labelled, dev = all.Where(nil), dev.Where(nil); len(dev.Pairs) == 0 {
			return nil, fmt.Errorf("%s: no pair has links", f.dev)
		}
	}
	if len(labelled.Pairs) == 0 {
		return nil, fmt.Errorf("%s: too few pairs have links: one is needed to train on, and one to tune on", f.labelled)
	}
	result, err := align.Boost(ctx, c.Keys, labelled, dev)
	if err != nil {
		return nil, err
	}
	for method, name := range align.MethodNames {
		progress.Printf(ctx, "%s: AER %.1f on the %d pairs used for tuning", name, result.DevAER[method], len(dev.Pairs))
	}
	return result.Links[f.method], nil
}
