package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/selection"
	"dragoman/tools/internal/simulation"
)

func init() { register("select", newSelectSimulate) }

type simulationFlags struct {
	selectionFlags
	test, foreign, dir, training       string
	strategies                         []string
	seedPairs, poolPairs, rounds, runs int
}

func newSelectSimulate() *cobra.Command {
	var f simulationFlags
	cmd := &cobra.Command{
		Use:   "simulate CORPUS.tsv --dev DEV.tsv --test TEST.tsv -o DIR",
		Short: "Replay sentence selection on a parallel corpus, and compare strategies",
		Long: "Replay sentence selection on a parallel corpus, and compare strategies.\n\n" +
			"Prints a summary, and writes curves.tsv, curves.svg and summary.tsv to DIR. A batch has 100 sentences unless\n" +
			"-n or --words says otherwise. Run it again to resume, or to add rounds or strategies.",
		Example: `  dragoman select simulate train.tsv --dev dev.tsv --test test.tsv --strategy random,coverage -o sim
  dragoman select simulate train.tsv --dev dev.tsv --test test.tsv --from spa,fra --to eng \
      --strategy random,combined-rank --training co -o sim-co`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("sentences") && !cmd.Flags().Changed("words") {
				f.limit.Sentences = 100
			}
			return f.run(cmd.Context(), args[0], cmd.OutOrStdout())
		},
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.test, "test", "", "the `CORPUS` on which each round is scored")
	flags.StringVarP(&f.dir, "output", "o", "", "keep results and checkpoints in this `DIR`")
	flags.StringSliceVar(&f.strategies, "strategy", []string{"random", selection.Default}, "the `STRATEGIES` to compare, with commas between them")
	flags.IntVar(&f.seedPairs, "seed-pairs", 500, "the size of the seed, drawn at random from the corpus")
	flags.IntVar(&f.poolPairs, "pool-pairs", 0, "use only this many of the other pairs as the pool (default: all)")
	flags.StringVar(&f.foreign, "out-of-domain", "", "mix this `CORPUS` into the pool, and report the share of other picks")
	flags.IntVar(&f.rounds, "rounds", 20, "the number of batches")
	flags.IntVar(&f.runs, "runs", 3, "the number of runs over which the strategy random is averaged")
	flags.StringVar(&f.training, "training", string(simulation.Supervised), "supervised; or also learn from the pool's own (self) or consensus (co) translations")
	flags.StringVar(&f.ruleBytes, "budget", "", "also extract a rule file of this `SIZE` in each round, and score it")
	requireFlags(cmd, "dev", "test", "output")
	return cmd
}

func (f *simulationFlags) settings() (simulation.Settings, error) {
	ruleBytes, err := f.check(f.strategies...)
	s := simulation.Settings{SeedPairs: f.seedPairs, PoolPairs: f.poolPairs, Batch: f.limit,
		Training: simulation.Training(f.training), RuleBytes: ruleBytes, Random: f.random}
	switch {
	case err != nil:
		return s, err
	case min(f.seedPairs, f.rounds, f.runs, len(f.strategies)) < 1 || f.poolPairs < 0 || f.dev == "" || f.test == "":
		return s, usagef("a simulation needs a dev and a test set, and at least one seed pair, round, run and strategy")
	case !slices.Contains([]simulation.Training{simulation.Supervised, simulation.SelfTraining, simulation.CoTraining}, s.Training):
		return s, usagef("--training is %q; it must be supervised, self or co", f.training)
	case s.Training == simulation.CoTraining && len(f.from) < 2:
		return s, usagef("co-training needs two or more source languages, as in --from spa,fra")
	}
	return s, nil
}

func (f *simulationFlags) read(path string) (c simulation.Corpora, err error) {
	if c.Train, err = f.readFirst(path); err != nil {
		return c, err
	}
	if c.Dev, err = readLike(f.dev, c.Train); err != nil {
		return c, err
	}
	if c.Test, err = readLike(f.test, c.Train); err != nil {
		return c, err
	}
	c.Foreign, err = readLike(f.foreign, c.Train)
	return c, err
}

func (f *simulationFlags) run(ctx context.Context, path string, out io.Writer) error {
	settings, err := f.settings()
	if err != nil {
		return err
	}
	noteLarge(ctx, path, f.foreign)
	corpora, err := f.read(path)
	if err != nil {
		return err
	}
	sim, err := simulation.New(ctx, corpora, settings, f.dir)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(f.dir, 0o755); err != nil {
		return fmt.Errorf("%s: cannot make the folder: %w", f.dir, err)
	}
	var curves []simulation.Curve
	for _, strategy := range f.strategies {
		for run := 1; run == 1 || strategy == "random" && run <= f.runs; run++ {
			curve, err := sim.Run(ctx, strategy, run, f.rounds)
			if err != nil {
				return err
			}
			curves = append(curves, curve)
		}
	}
	summary, err := sim.Report(curves)
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, summary)
	return err
}
