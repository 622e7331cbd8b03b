// Package cli is the command line of the host program. Each file declares the
// flags of one command or family, registers it, and calls the package that does the work.
package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"dragoman/internal/process"
	"dragoman/internal/version"
	"dragoman/tools/internal/progress"
)

// families are the commands that only hold others.
var families = map[string]string{
	"asr":    "Build, train, adapt and measure speech recognizers",
	"board":  "Build, run, flash and update firmware images",
	"pack":   "Build and examine language packs",
	"rules":  "Extract, pack and try translation rules",
	"select": "Choose what is worth a translator's time",
	"smt":    "Train and run the phrase-based translator",
}

// registered lists the constructors of each family's commands; "" is the top level.
var registered = map[string][]func() *cobra.Command{}

func register(family string, commands ...func() *cobra.Command) {
	registered[family] = append(registered[family], commands...)
}

// usageError is a mistake in the command line that only the command itself can see.
type usageError struct{ error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// Main runs the program and returns its exit status.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, release := process.Interruptible("dragoman")
	defer release()

	started := false
	root := newRoot()
	prepare(root, &started)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addBuiltIns(root)
	cmd, err := root.ExecuteContextC(progress.To(ctx, stderr))
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "dragoman: interrupted")
		return process.Interrupted
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "dragoman: %v; see '%s --help'\n", err, cmd.CommandPath())
		return process.WrongUsage
	}
	fmt.Fprintf(stderr, "dragoman: %v\n", err)
	return process.Failed
}

func newRoot() *cobra.Command {
	root := newFamily("dragoman", "Offline two-way speech translation", registered[""])
	root.Version = version.Number
	root.Example = `  dragoman translate --from acm -o english.wav guest.wav
  echo 'Where does it hurt?' | dragoman translate --from eng --text
  dragoman run`
	root.SilenceErrors, root.SilenceUsage = true, true
	for name, summary := range families {
		root.AddCommand(newFamily(name, summary, registered[name]))
	}
	return root
}

// addBuiltIns adds the library's own commands, with the examples that it leaves out. They
// write where root does when they are made.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  dragoman help pack build"
		case "completion":
			cmd.Example = "  source <(dragoman completion bash)"
			for _, shell := range cmd.Commands() {
				shell.Example = "  dragoman completion " + shell.Name() + " > dragoman." + shell.Name()
			}
		}
	}
}

func newFamily(name, summary string, members []func() *cobra.Command) *cobra.Command {
	family := &cobra.Command{
		Use:   name,
		Short: summary,
		Args:  refuseUnknown,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.PrintErr(cmd.UsageString())
			return usagef("name a command")
		},
	}
	for _, member := range members {
		cmd := member()
		family.AddCommand(cmd)
		if family.Example == "" {
			family.Example = cmd.Example
		}
	}
	return family
}

// refuseUnknown gets the word that is none of a family's commands.
func refuseUnknown(family *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	family.SuggestionsMinimumDistance = 2
	if near := family.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; the nearest is %q", args[0], near[0])
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// prepare gives every command what all share. It sets started once a command's
// arguments have been accepted, which tells a failure of the work from wrong usage.
func prepare(cmd *cobra.Command, started *bool) {
	completeFolders(cmd)
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			if err := checkOutputs(cmd, args); err != nil {
				return err
			}
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		prepare(child, started)
	}
}
