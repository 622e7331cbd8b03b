package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/selection"
	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

func init() { register("select", newSelectSentences, newSelectMerge) }

// selectionFlags are those that choosing a batch shares with simulating it.
type selectionFlags struct {
	from      []string
	to, dev   string
	limit     selection.Limit
	random    uint64
	ruleBytes string
}

func (f *selectionFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.from, "from", nil, "the source columns' `CODES`, with commas between them (default: the first column)")
	flags.StringVar(&f.to, "to", "", "the target column's `CODE` (default: the second column)")
	flags.StringVar(&f.dev, "dev", "", "a held-out `CORPUS` of the sentences that users will say")
	flags.IntVarP(&f.limit.Sentences, "sentences", "n", 0, "the most sentences in a batch")
	flags.IntVar(&f.limit.Words, "words", 0, "the most source words in a batch")
	flags.Uint64Var(&f.random, "random", 1, "the `NUMBER` from which random choices follow")
}

// check returns the size of the rule file, or 0 if none was given.
func (f *selectionFlags) check(strategies ...string) (int, error) {
	if f.limit.Sentences < 0 || f.limit.Words < 0 || f.limit == (selection.Limit{}) {
		return 0, usagef("give the size of a batch as a number above 0, with -n or --words")
	}
	if len(f.from) > 1 && f.to == "" {
		return 0, usagef("with several source languages, name the target with --to")
	}
	for _, name := range strategies {
		if _, err := selection.Find(name, max(len(f.from), 1)); err != nil {
			return 0, usagef("%w", err)
		}
	}
	if f.ruleBytes == "" {
		return 0, nil
	}
	return parseBudget(f.ruleBytes)
}

// readFirst reads the corpus that names the languages, once for each source language.
func (f *selectionFlags) readFirst(path string) ([]*textio.Corpus, error) {
	codes := f.from
	if len(codes) == 0 {
		codes = []string{""}
	}
	corpora := make([]*textio.Corpus, len(codes))
	for i, code := range codes {
		var err error
		if corpora[i], err = textio.ReadCorpus(path, code, f.to); err != nil {
			return nil, err
		}
	}
	return corpora, nil
}

// readLike reads a corpus in the languages of first. It returns nil for an empty path.
func readLike(path string, first []*textio.Corpus) (corpora []*textio.Corpus, err error) {
	if path == "" {
		return nil, nil
	}
	corpora = make([]*textio.Corpus, len(first))
	for i, c := range first {
		if corpora[i], err = (smt.Languages{Source: languages.Find(c.From), Target: languages.Find(c.To)}).ReadCorpus(path); err != nil {
			return nil, err
		}
		if len(corpora[i].Pairs) == 0 {
			return nil, fmt.Errorf("%s: the corpus has no pairs", path)
		}
	}
	return corpora, nil
}

type sentenceChoice struct {
	selectionFlags
	seed, strategy, sheet string
	pools, pending        []string
	round                 int
}

func newSelectSentences() *cobra.Command {
	var c sentenceChoice
	cmd := &cobra.Command{
		Use:   "sentences --seed SEED.tsv --pool POOL.txt --dev DEV.tsv -n N",
		Short: "Print the sentences to translate next, the most useful first",
		Long: "Print the sentences to translate next, the most useful first.\n\n" +
			"With -n alone, long sentences are worth the most. If the translator charges by the word, use --words.\n" +
			"Strategies: " + strings.Join(selection.Names(), ", ") + ".",
		Example: `  dragoman select sentences --seed train.tsv --pool pool.txt --dev dev.tsv -n 200
  dragoman select sentences --seed train.tsv --pool log.txt --dev dev.tsv --words 1000 --sheet batch.xlsx`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.run(cmd.Context(), cmd.OutOrStdout()) },
	}
	c.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.seed, "seed", "", "the `CORPUS` that is translated so far")
	flags.StringArrayVar(&c.pools, "pool", nil, "a `FILE` of untranslated lines, such as 'board log' prints, or a table; may be repeated")
	flags.StringArrayVar(&c.pending, "pending", nil, "a `SHEET` that is still with a translator; may be repeated")
	flags.StringVar(&c.strategy, "strategy", selection.Default, "how to choose")
	flags.StringVar(&c.sheet, "sheet", "", "also write the batch to this new .xlsx, .csv or .tsv `FILE`, for a translator to fill in")
	flags.IntVar(&c.round, "round", 0, "how many batches came before, which tells the strategy alternate whose turn it is")
	flags.StringVar(&c.ruleBytes, "budget", "", "the `SIZE` of the rule file that the strategy rules aims at (default 32KiB)")
	requireFlags(cmd, "seed", "pool")
	return cmd
}

func (c *sentenceChoice) run(ctx context.Context, out io.Writer) error {
	ruleBytes, err := c.check(c.strategy)
	if err != nil {
		return err
	}
	if c.round < 0 {
		return usagef("--round is %d; it cannot be negative", c.round)
	}
	if c.sheet != "" {
		if err := selection.CheckSheet(c.sheet); err != nil {
			return err
		}
	}
	noteLarge(ctx, append([]string{c.seed}, c.pools...)...)
	texts, codes, err := c.read()
	if err != nil {
		return err
	}
	task, err := selection.NewTask(ctx, texts)
	if err != nil {
		return err
	}
	if len(task.Candidates) == 0 {
		return fmt.Errorf("%s: the pool has no sentence that is not already translated or pending", c.pools[0])
	}
	task.Round, task.Random, task.RuleBytes = c.round, c.random, ruleBytes
	progress.Printf(ctx, "ranking %d sentences", len(task.Candidates))
	strategy, _ := selection.Find(c.strategy, len(codes))
	chosen, err := selection.Select(ctx, task, strategy, c.limit)
	if err != nil {
		return err
	}
	if len(chosen) == 0 {
		return fmt.Errorf("%s: no sentence is short enough for --words %d", c.pools[0], c.limit.Words)
	}
	var batch []selection.Entry
	var lines strings.Builder
	words := 0
	for _, i := range chosen {
		entry := texts.Pool[task.Candidates[i].Entry]
		batch, words = append(batch, entry), words+task.Candidates[i].Words
		lines.WriteString(strings.Join(entry, "\t") + "\n")
	}
	if c.sheet != "" {
		if err := selection.WriteSheet(c.sheet, codes, texts.Seed[0].To, batch); err != nil {
			return err
		}
	}
	progress.Printf(ctx, "chose %d sentences with %d words", len(batch), words)
	_, err = io.WriteString(out, lines.String())
	return err
}

func (c *sentenceChoice) read() (texts selection.Texts, codes []string, err error) {
	if texts.Seed, err = c.readFirst(c.seed); err != nil {
		return texts, nil, err
	}
	if texts.Dev, err = readLike(c.dev, texts.Seed); err != nil {
		return texts, nil, err
	}
	for _, seed := range texts.Seed {
		codes = append(codes, seed.From)
	}
	for _, path := range c.pools {
		entries, err := selection.ReadPool(path, codes)
		if err != nil {
			return texts, nil, err
		}
		texts.Pool = append(texts.Pool, entries...)
	}
	for _, path := range c.pending {
		entries, err := selection.ReadEntries(path, codes)
		if err != nil {
			return texts, nil, err
		}
		texts.Pending = append(texts.Pending, entries...)
	}
	return texts, codes, nil
}

func newSelectMerge() *cobra.Command {
	return &cobra.Command{
		Use:   "merge SHEET CORPUS.tsv",
		Short: "Add a translator's filled sheet to a corpus",
		Long: "Add a translator's filled sheet to a corpus.\n\n" +
			"Rows that the corpus has are not added again, so a sheet can be merged each time that more of it is done.",
		Example: "  dragoman select merge batch.xlsx train.tsv",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			m, err := selection.Merge(args[0], args[1])
			if err != nil {
				return err
			}
			for _, line := range m.Blank {
				progress.Printf(cmd.Context(), "%s:%d: not added: the sentence or its translation is missing", args[0], line)
			}
			for _, line := range m.Others {
				progress.Printf(cmd.Context(), "%s:%d: added beside another translation of the same sentence", args[0], line)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %d rows added, %d already there, %d not translated\n", args[1], m.Added, m.Present, len(m.Blank))
			return err
		},
	}
}
