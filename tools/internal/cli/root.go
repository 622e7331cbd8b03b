// Package cli is the command line of the host program. Each file declares the
// flags of one command or family, registers it, and calls the package that does the work.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"dragoman/internal/version"
	"dragoman/tools/internal/progress"
)

// Exit statuses.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// stopGrace is how long an interrupted command has to wind up. One that is
// blocked, on standard input for instance, is ended after it.
const stopGrace = 3 * time.Second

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
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer context.AfterFunc(ctx, func() {
		time.Sleep(stopGrace)
		os.Exit(exitInterrupted)
	})()

	started := false
	root := newRoot()
	noteStart(root, &started)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(progress.To(ctx, stderr))
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "dragoman: interrupted")
		return exitInterrupted
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "dragoman: %v; see '%s --help'\n", err, cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintf(stderr, "dragoman: %v\n", err)
	return exitFailure
}

func newRoot() *cobra.Command {
	root := newFamily("dragoman", "Offline two-way speech translation", registered[""])
	root.Version = version.Number
	root.SilenceErrors, root.SilenceUsage = true, true
	for name, summary := range families {
		root.AddCommand(newFamily(name, summary, registered[name]))
	}
	return root
}

func newFamily(name, summary string, members []func() *cobra.Command) *cobra.Command {
	family := &cobra.Command{
		Use:   name,
		Short: summary,
		Args:  cobra.NoArgs,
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

// noteStart makes every command record that its arguments were accepted, which
// tells a failure of the work from wrong usage.
func noteStart(cmd *cobra.Command, started *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		noteStart(child, started)
	}
}
