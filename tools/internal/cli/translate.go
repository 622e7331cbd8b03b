package cli

import (
	"errors"
	"flag"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dragoman/device"
	"dragoman/device/command"
	"dragoman/internal/pcm"
	"dragoman/packs"
	"dragoman/tools/internal/audioio"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

func init() {
	register("", newTranslate, shared(command.Recognize), shared(command.Run), shared(command.Devices))
}

func newTranslate() *cobra.Command {
	cmd := shared(command.Translate)()
	for name, values := range map[string]func(*device.Pack) []string{
		"from":      func(p *device.Pack) []string { return []string{p.Language(device.Guest), p.Language(device.Wearer)} },
		"expect":    (*device.Pack).Replies,
		"addressee": func(*device.Pack) []string { return []string{"man", "woman"} },
	} {
		_ = cmd.RegisterFlagCompletionFunc(name, func(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
			pack, err := openPack(cmd.Flag("pack").Value.String())
			if err != nil {
				return nil, cobra.ShellCompDirectiveError
			}
			defer pack.Close()
			return values(pack), cobra.ShellCompDirectiveNoFileComp
		})
	}
	return cmd
}

// shared gives the host one of the firmware's commands, with the host's wider choice of input formats.
func shared(c command.Command) func() *cobra.Command {
	return func() *cobra.Command {
		flags := flag.NewFlagSet(c.Usage, flag.ContinueOnError)
		action := c.Setup(flags)
		cmd := &cobra.Command{
			Use:                   c.Usage,
			Short:                 c.Summary,
			Long:                  c.Summary + "\n\n" + c.Help,
			Example:               "  dragoman " + strings.ReplaceAll(c.Example, "\n", "\n  dragoman "),
			DisableFlagsInUseLine: true,
			RunE: func(cmd *cobra.Command, args []string) error {
				err := action(cmd.Context(), hostEnv(cmd), args)
				if errors.As(err, new(command.UsageError)) {
					return usageError{err}
				}
				return err
			},
		}
		flags.VisitAll(func(f *flag.Flag) {
			converted := pflag.PFlagFromGoFlag(f)
			if f.Name == "o" {
				converted.Name = "output"
			}
			cmd.Flags().AddFlag(converted)
		})
		return cmd
	}
}

func hostEnv(cmd *cobra.Command) command.Env {
	return command.Env{
		Stdout:   cmd.OutOrStdout(),
		Stderr:   cmd.ErrOrStderr(),
		OpenPack: openPack,
		OpenClip: func(path string) (command.Clip, error) {
			stream, err := audioio.Open(cmd.Context(), path, cmd.InOrStdin())
			if err != nil || cmd.Name() == "run" { // which prints each turn as it goes
				return stream, err
			}
			return &countedClip{Stream: stream, stage: progress.Count(cmd.Context(), "seconds of "+filepath.Base(path))}, nil
		},
		EachLine: func(visit func(int, string) error) error {
			return textio.EachLine(cmd.InOrStdin(), "standard input", visit)
		},
	}
}

// A countedClip shows how much of it has been read.
type countedClip struct {
	*audioio.Stream
	stage   progress.Stage
	samples int // since the last whole second
}

func (c *countedClip) Read(samples []int16) (int, error) {
	n, err := c.Stream.Read(samples)
	c.samples += n
	c.stage.Add(c.samples / pcm.Rate)
	c.samples %= pcm.Rate
	return n, err
}

func (c *countedClip) Close() error {
	c.stage.Done()
	return c.Stream.Close()
}

// packFlag declares --pack, whose value is for openPack.
func packFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("pack", "", "the language pack `FILE` (default: the one built in)")
}

// openPack opens the pack at path, or the built-in one if path is empty.
func openPack(path string) (*device.Pack, error) {
	if path == "" {
		return device.ParsePack(packs.DefaultName, packs.Default())
	}
	return device.OpenPack(path)
}
