package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/linkfile"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

func init() { register("smt", newSMTTrain) }

type smtTraining struct {
	output, dev, from, to, known, arpa string
	bias                               smt.Biasing
	auxiliary, text                    []string
	wholeWords, tokenized              bool
}

func newSMTTrain() *cobra.Command {
	var t smtTraining
	cmd := &cobra.Command{
		Use:   "train CORPUS.tsv --dev DEV.tsv -o SYSTEM",
		Short: "Train a phrase-based system on a parallel corpus, and tune it",
		Example: `  dragoman smt train train.tsv --dev dev.tsv -o acm-eng.system
  dragoman smt train iraqi.tsv --aux standard.tsv --lm-text english.txt --dev dev.tsv -o acm-eng.system`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return t.run(cmd.Context(), args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&t.output, "output", "o", "", "write the system to this `FILE`")
	flags.StringVar(&t.dev, "dev", "", "tune the weights on this held-out `CORPUS`; without it they keep their defaults")
	flags.StringVar(&t.from, "from", "", "the source column's `CODE` (default: the first column)")
	flags.StringVar(&t.to, "to", "", "the target column's `CODE` (default: the second column)")
	flags.StringVar(&t.known, "known", "", "obey the word links in this `ANSWERS.tsv`")
	flags.BoolVar(&t.tokenized, "tokenized", false, "the indices of --known count what stands between spaces, as with 'select links --tokenized'")
	flags.StringArrayVar(&t.auxiliary, "aux", nil, "make a further phrase table from this `CORPUS`; may be repeated")
	flags.StringArrayVar(&t.text, "lm-text", nil, "add this `TEXT` in the target language to the language model; may be repeated")
	flags.StringVar(&t.arpa, "lm", "", "use this `ARPA` language model instead of estimating one")
	addNamedFlag(cmd, "bias", &t.bias, []string{"none", "weighted", "raw"}, "add a language model biased towards each source sentence")
	flags.BoolVar(&t.wholeWords, "whole-words", false, "do not split affixes off source words")
	requireFlags(cmd, "output")
	cmd.MarkFlagsMutuallyExclusive("lm", "lm-text")
	return cmd
}

func (t *smtTraining) run(ctx context.Context, path string) error {
	if len(t.auxiliary) >= smt.MaxTables {
		return usagef("--aux can be given at most %d times", smt.MaxTables-1)
	}
	noteLarge(ctx, slices.Concat([]string{path, t.arpa}, t.auxiliary, t.text)...)
	main, err := linkfile.Format{From: t.from, To: t.to, Tokenized: t.tokenized}.ReadText(path)
	if err != nil {
		return err
	}
	langs, corpora, err := t.prepare(ctx, main)
	if err != nil {
		return err
	}
	var dev []align.Pair
	if t.dev != "" {
		if dev, err = readPairs(ctx, langs, t.dev); err != nil {
			return err
		}
	}
	opt := smt.Options{Auxiliary: corpora[1:], Bias: t.bias}
	if opt.Align.Known, err = t.readKnown(langs, main, corpora[0]); err != nil {
		return err
	}
	if err := t.readLM(ctx, &opt, langs); err != nil {
		return err
	}
	system, err := smt.Train(ctx, langs, corpora[0], opt)
	if errors.Is(err, smt.ErrNoPhrases) {
		return fmt.Errorf("%s: %w", path, err)
	} else if err != nil {
		return err
	}
	if dev == nil {
		progress.Printf(ctx, "without --dev, the weights keep their defaults")
	} else if _, err := system.Tune(ctx, dev); err != nil {
		return err
	}
	if err := system.Save(t.output); err != nil {
		return err
	}
	progress.Printf(ctx, "%s: %d phrase pairs", t.output, system.Size())
	return nil
}

// prepare returns the tokens of the main corpus and then of the auxiliary ones. Stems are learned from all.
func (t *smtTraining) prepare(ctx context.Context, main *textio.Corpus) (_ smt.Languages, _ [][]align.Pair, err error) {
	langs := smt.Languages{Source: languages.Find(main.From), Target: languages.Find(main.To)}
	corpora, sources := []*textio.Corpus{main}, main.Sources()
	for _, path := range t.auxiliary {
		c, err := langs.ReadCorpus(path)
		if err != nil {
			return langs, nil, err
		}
		corpora, sources = append(corpora, c), append(sources, c.Sources()...)
	}
	if !t.wholeWords {
		langs.Source = langs.Source.Learn(sources)
	}
	pairs := make([][]align.Pair, len(corpora))
	for i, c := range corpora {
		if pairs[i], err = langs.Prepare(ctx, c); err != nil {
			return langs, nil, err
		}
	}
	return langs, pairs, nil
}

func readPairs(ctx context.Context, langs smt.Languages, path string) ([]align.Pair, error) {
	c, err := langs.ReadCorpus(path)
	if err != nil {
		return nil, err
	}
	return langs.Prepare(ctx, c)
}

func (t *smtTraining) readKnown(langs smt.Languages, text *textio.Corpus, pairs []align.Pair) ([]align.Answer, error) {
	switch {
	case t.known == "":
		return nil, nil
	case t.tokenized:
		return linkfile.ReadTokenAnswers(t.known, text, langs.Source, langs.Target)
	}
	return linkfile.ReadAnswers(t.known, smt.WholeWords(pairs))
}

func (t *smtTraining) readLM(ctx context.Context, opt *smt.Options, langs smt.Languages) (err error) {
	if t.arpa != "" {
		if opt.LM, err = lm.ReadFile(t.arpa); err != nil {
			return err
		}
	}
	opt.Text, err = readSentences(ctx, t.text, langs.Target.Words)
	return err
}
