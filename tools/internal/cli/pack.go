package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packcheck"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/progress"
)

func init() { register("pack", newPackBuild, newPackInspect, newPackCheck) }

// buildFlags are the flags of every command that builds a pack.
type buildFlags struct {
	base     string
	acoustic map[string]string
	rebuild  []string
}

func (f *buildFlags) declare(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.base, "base", "", "also reuse the models and unchanged sections of this pack `FILE`")
	cmd.Flags().StringToStringVar(&f.acoustic, "acoustic", nil, "use this acoustic model for a language, as `CODE=PATH`")
	cmd.Flags().StringSliceVar(&f.rebuild, "rebuild", nil, "reuse nothing for these `STAGES`: recognizers, rules, voices")
}

// build reads the sources in dir and builds them. It reuses --base, then the
// pack at output if there is a sound one, then the built-in pack.
func (f *buildFlags) build(ctx context.Context, dir, output string) (*packsrc.Source, []byte, error) {
	opt := packbuild.Options{Acoustic: f.acoustic}
	for _, stage := range f.rebuild {
		if !slices.Contains(packbuild.Stages, packbuild.Stage(stage)) {
			return nil, nil, usagef("--rebuild takes recognizers, rules and voices, not %q", stage)
		}
		opt.Rebuild = append(opt.Rebuild, packbuild.Stage(stage))
	}
	src, err := packsrc.Load(dir)
	if err != nil {
		return nil, nil, err
	}
	for _, code := range slices.Sorted(maps.Keys(f.acoustic)) {
		if src.Profiles[code] == nil {
			return nil, nil, usagef("--acoustic names %q, but the pack's languages are %s and %s", code, src.Guest, src.Wearer)
		}
	}
	if info, err := os.Stat(output); err != nil || !info.Mode().IsRegular() {
		output = ""
	}
	if opt.Previous, err = packbuild.OpenPrevious(f.base, output); err != nil {
		return nil, nil, err
	}
	defer opt.Close()
	data, err := packbuild.Build(ctx, src, opt)
	return src, data, err
}

func newPackBuild() *cobra.Command {
	var flags buildFlags
	var output string
	cmd := &cobra.Command{
		Use:   "build DIR -o FILE",
		Short: "Build a language pack from its folder",
		Long: `Build a language pack from its folder.

Whatever has not changed is taken from --base, from the file that is being
replaced, or from the built-in pack. So is an acoustic model or a dictionary
that pack.toml names and this machine lacks.`,
		Example: "  dragoman pack build packs/acm-eng -o my.pack\n  dragoman pack build packs/acm-eng --acoustic acm=adapted.am -o my.pack",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			src, data, err := flags.build(cmd.Context(), args[0], output)
			if err != nil {
				return err
			}
			if err := atomicfile.WriteFile(output, data); err != nil {
				return err
			}
			progress.Printf(cmd.Context(), "wrote %s, %.1f MB", output, float64(len(data))/1e6)
			if len(data) > src.MaxBytes {
				progress.Printf(cmd.Context(), "warning: the board has room for only %.1f MB", float64(src.MaxBytes)/1e6)
			}
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the pack `FILE` to write")
	requireFlags(cmd, "output")
	flags.declare(cmd)
	return cmd
}

func newPackInspect() *cobra.Command {
	return &cobra.Command{
		Use:     "inspect [FILE]",
		Short:   "Verify a pack, or the built-in one, and show what it holds",
		Example: "  dragoman pack inspect my.pack",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			pack, err := packbuild.Open(append(args, "")[0])
			if err != nil {
				return err
			}
			defer pack.Close()
			return pack.Inspect(cmd.OutOrStdout())
		},
	}
}

func newPackCheck() *cobra.Command {
	var flags buildFlags
	var card string
	var texts []string
	var strict bool
	cmd := &cobra.Command{
		Use:   "check DIR",
		Short: "Find the faults in a pack's folder, and make its phrase card",
		Long: `Find the faults in a pack's folder, and make its phrase card.

It builds the pack in memory and tries it. These are errors: a word that is
translated but cannot be spoken, a row of checks/*.tsv that loses its meaning,
and a pack too large for its board. These are warnings: a word that can be heard
but has no rule, and fixed phrases that sound too alike.`,
		Example: "  dragoman pack check packs/acm-eng --card card.html\n  dragoman pack check packs/acm-eng --coverage interviews.txt",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			src, data, err := flags.build(cmd.Context(), args[0], packbuild.Beside(args[0]))
			if err != nil {
				return err
			}
			report, err := packcheck.Check(cmd.Context(), src, data, texts...)
			if err != nil {
				return err
			}
			if card != "" {
				if err := atomicfile.Write(card, func(w io.Writer) error { return packcheck.WriteCard(w, src) }); err != nil {
					return err
				}
			}
			report.Print(cmd.OutOrStdout())
			if fatal, warnings := report.Count(); fatal > 0 || strict && warnings > 0 {
				return fmt.Errorf("%s: the pack does not pass its check", args[0])
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&card, "card", "", "write a phrase card to print, as this HTML `FILE`")
	cmd.Flags().StringArrayVar(&texts, "coverage", nil, "also measure coverage of this `FILE`: a corpus, or lines of the guest's language in a .txt")
	cmd.Flags().BoolVar(&strict, "strict", false, "fail on warnings too")
	flags.declare(cmd)
	return cmd
}

// packLanguage returns the models of a language of the pack at path, or of the built-in pack.
func packLanguage(path, code string) (*packbuild.Language, error) {
	pack, err := packbuild.Open(path)
	if err != nil {
		return nil, err
	}
	defer pack.Close()
	return pack.Language(code)
}
