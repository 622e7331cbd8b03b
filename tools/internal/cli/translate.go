package cli

import (
	"errors"
	"flag"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dragoman/device"
	"dragoman/device/command"
	"dragoman/packs"
	"dragoman/tools/internal/audioio"
	"dragoman/tools/internal/textio"
)

func init() {
	register("", shared(command.Translate), shared(command.Recognize), shared(command.Run), shared(command.Devices))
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
		OpenClip: func(path string) (command.Clip, error) { return audioio.Open(cmd.Context(), path, cmd.InOrStdin()) },
		EachLine: func(visit func(int, string) error) error {
			return textio.EachLine(cmd.InOrStdin(), "standard input", visit)
		},
	}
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
