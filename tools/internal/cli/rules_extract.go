package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/internal/atomicfile"
	"dragoman/rules"
	"dragoman/tools/internal/extract"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/plot"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/rulesrc"
	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

func init() { register("rules", newRulesExtract) }

type extractFlags struct {
	text, dev, author, trace, budget, from, to, output, plot string
	method                                                   extract.Method
}

func newRulesExtract() *cobra.Command {
	var f extractFlags
	cmd := &cobra.Command{
		Use:   "extract SYSTEM --text CORPUS.tsv --budget SIZE -o RULES.bin",
		Short: "Distil a phrase-based system into the headset's rules",
		Long: `Distil a phrase-based system into the headset's rules.

SYSTEM is a file from 'smt train', a Moses phrase table or a Moses decoder trace.
The rules are those that most help the headset's translator on the text, for
their bytes. The corpus that the system was trained on is the best text. Rules
that would lose or invent a negation, or change a number, are refused.`,
		Example: `  dragoman rules extract spa-eng.system --text train.tsv --budget 32KiB -o rules.bin
  dragoman rules extract spa-eng.system --text train.tsv --dev dev.tsv --plot bleu.svg -o rules.bin
  dragoman rules extract phrase-table.gz --text corpus.es --rules mine.tsv -o rules.bin`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.run(cmd.Context(), cmd.OutOrStdout(), args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.text, "text", "", "the `corpus` to decode and to judge rules on; sentences without translations do too")
	flags.StringVar(&f.budget, "budget", "32KiB", "the largest `size` of the rule file, in bytes or with a unit such as KiB")
	flags.StringVarP(&f.output, "output", "o", "", "the rule `file` to write")
	flags.StringVar(&f.author, "rules", "", "a `table` of your own rules, which are all kept and win over extracted ones")
	flags.StringVar(&f.dev, "dev", "", "a held-out `corpus` to report coverage and BLEU on")
	flags.StringVar(&f.plot, "plot", "", "draw BLEU on --dev against size, for both methods, in this .svg or .png `file`")
	addNamedFlag(cmd, "method", &f.method, extract.MethodNames, "keep the rules that gain most, or those that the decoder used most")
	flags.StringVar(&f.trace, "trace", "", "a Moses decoder's trace of the text, in this `file`, beside a phrase table")
	flags.StringVar(&f.from, "from", "", "the `code` of the source language (default: the system's, or the first column)")
	flags.StringVar(&f.to, "to", "", "the `code` of the target language (default: the system's, or the second column)")
	requireFlags(cmd, "text", "output")
	return cmd
}

var sizePattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) *(|b|k|kb|kib|m|mb|mib)$`)

func parseBudget(text string) (int, error) {
	units := map[string]float64{"": 1, "b": 1, "k": 1 << 10, "kib": 1 << 10, "kb": 1e3, "m": 1 << 20, "mib": 1 << 20, "mb": 1e6}
	if m := sizePattern.FindStringSubmatch(strings.ToLower(text)); m != nil {
		if n, _ := strconv.ParseFloat(m[1], 64); n*units[m[2]] >= 1 && n*units[m[2]] <= rules.MaxBytes {
			return int(n * units[m[2]]), nil
		}
	}
	return 0, usagef("--budget %q must be a size such as 32KiB, of at most %d MiB", text, rules.MaxBytes>>20)
}

func (f *extractFlags) run(ctx context.Context, out io.Writer, path string) (err error) {
	in := extract.Input{Method: f.method}
	if in.Budget, err = parseBudget(f.budget); err != nil {
		return err
	}
	if f.plot != "" && f.dev == "" {
		return usagef("--plot needs --dev")
	} else if err := plot.CheckName(cmp.Or(f.plot, "none.svg")); err != nil {
		return usagef("%w", err)
	}
	langs, err := f.load(ctx, path, &in)
	if in.System != nil {
		defer in.System.Close()
	}
	if err != nil {
		return err
	}
	if f.author != "" {
		set, err := rulesrc.Read(f.author, "", "", langs.Source)
		if err != nil {
			return err
		}
		if !langs.Suit(set.From, set.To) {
			return fmt.Errorf("%s: the rules are from %s to %s; their first two columns must be the system's languages, %s and then %s",
				f.author, set.From, set.To, langs.Source.Code(), langs.Target.Code())
		}
		in.Author = set.Rules
	}
	dev := &textio.Corpus{}
	if f.dev != "" {
		if dev, err = readColumns(f.dev, f.from, f.to, langs); err != nil {
			return err
		}
	}

	file, report, curve, err := f.extract(ctx, in, dev)
	if err != nil {
		return err
	}
	if f.plot != "" {
		if err := f.draw(ctx, in, dev, curve); err != nil {
			return err
		}
	}
	progress.Printf(ctx, "measuring coverage")
	score, err := extract.Evaluate(file, in.Sources, nil)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	if err := atomicfile.WriteFile(f.output, file); err != nil {
		return err
	}
	fmt.Fprintf(out, "%d rules in %d bytes; %d are the author's\n", report.Rules, len(file), report.Author)
	fmt.Fprintf(out, "%d candidates refused for a negation or a number\n", report.Refused)
	fmt.Fprintf(out, "%s: coverage %.1f%% of words\n", f.text, score.Coverage)
	if f.dev != "" {
		score = curve[len(curve)-1]
		fmt.Fprintf(out, "%s: coverage %.1f%% of words, BLEU %.1f\n", f.dev, score.Coverage, score.BLEU)
	}
	if len(score.Missing) > 0 {
		fmt.Fprintf(out, "commonest words without a rule: %s\n", strings.Join(score.Missing[:min(len(score.Missing), 10)], " "))
	}
	return nil
}

// load reads the system and the text into in.
func (f *extractFlags) load(ctx context.Context, path string, in *extract.Input) (langs smt.Languages, err error) {
	noteLarge(ctx, f.text)
	if isSystem(path) {
		if f.trace != "" {
			return langs, usagef("--trace goes with a Moses phrase table")
		}
		if in.System, err = smt.Open(path); err != nil {
			return langs, err
		}
		langs = in.System.Languages
	}
	text, err := readColumns(f.text, f.from, f.to, langs)
	switch {
	case errors.Is(err, textio.ErrOneLanguage):
		text = &textio.Corpus{From: f.from, To: f.to}
		if in.Sources, err = textio.ReadLines(f.text); err != nil {
			return langs, err
		}
		if in.System != nil && strings.EqualFold(strings.TrimSpace(in.Sources[0]), langs.Source.Code()) {
			in.Sources = in.Sources[1:]
		}
	case err != nil:
		return langs, err
	default:
		in.Sources, in.Targets = text.Sources(), text.Targets()
	}
	if in.System != nil {
		return langs, nil
	}

	if text.From == "" || text.To == "" {
		return langs, usagef("%s does not name its languages; give --from and --to", f.text)
	}
	langs = smt.Languages{Source: languages.Find(text.From), Target: languages.Find(text.To)}
	paths := []string{path}
	if f.trace != "" {
		paths = append(paths, f.trace)
	}
	noteLarge(ctx, paths...)
	if in.Moses, err = extract.ReadMoses(ctx, langs, in.Sources, paths...); err != nil {
		return langs, err
	}
	for _, side := range [][]string{in.Sources, in.Targets} {
		for i := range side {
			side[i] = extract.Detokenize(side[i])
		}
	}
	return langs, nil
}

// isSystem reports whether a file starts as our own systems do. A pipe is left unread.
func isSystem(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, 64))
	return smt.Format.Matches(head)
}

// readColumns reads a corpus by the flags or, if they are not given, by the system's languages.
func readColumns(path, from, to string, langs smt.Languages) (*textio.Corpus, error) {
	if from+to == "" && langs.Source != nil {
		return langs.ReadCorpus(path)
	}
	return textio.ReadCorpus(path, from, to)
}

// extract also scores the file on dev, after the smaller files on the way to it if they are to be drawn.
func (f *extractFlags) extract(ctx context.Context, in extract.Input, dev *textio.Corpus) (file []byte, report extract.Report, curve []extract.Score, err error) {
	var files [][]byte
	if f.plot != "" {
		in.Step = func(file []byte) { files = append(files, file) }
	}
	if file, report, err = extract.Rules(ctx, in); err != nil {
		return nil, report, nil, fmt.Errorf("extracting from %s: %w", f.text, err)
	}
	for _, file := range append(files, file) {
		score, err := extract.Evaluate(file, dev.Sources(), dev.Targets())
		if err != nil {
			return nil, report, nil, err
		}
		curve = append(curve, score)
	}
	return file, report, curve, nil
}

func (f *extractFlags) draw(ctx context.Context, in extract.Input, dev *textio.Corpus, curve []extract.Score) error {
	chart := plot.Chart{Title: "Rules on " + f.dev, XLabel: "KiB", YLabel: "BLEU", LogX: true, Lines: []plot.Line{extract.Curve(f.method, curve)}}
	if in.Method == extract.ByGain && (in.System != nil || in.Moses.Traced()) {
		progress.Printf(ctx, "extracting again by the paper's method, to compare")
		in.Method = extract.ByFrequency
		_, _, baseline, err := f.extract(ctx, in, dev)
		if err != nil {
			return err
		}
		chart.Lines = append(chart.Lines, extract.Curve(in.Method, baseline))
	}
	return plot.Save(f.plot, chart)
}
