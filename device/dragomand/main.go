// Dragomand is the headset's firmware. It also translates files, which is how
// the ARM build is tested and measured.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"dragoman/device"
	"dragoman/device/command"
	"dragoman/internal/pcm"
	"dragoman/internal/process"
	"dragoman/internal/version"
)

// maxLine is the host's limit on a line of text too.
const maxLine = 1 << 20

var commands = []command.Command{command.Translate, command.Recognize, command.Run, command.Devices}

func main() {
	ctx, _ := process.Interruptible("dragomand")
	err := dispatch(ctx, os.Args[1:])
	switch {
	case err == nil:
		os.Exit(0)
	case ctx.Err() != nil:
		fmt.Fprintln(os.Stderr, "dragomand: interrupted")
		os.Exit(process.Interrupted)
	case errors.As(err, new(command.UsageError)):
		fmt.Fprintf(os.Stderr, "dragomand: %v; see 'dragomand --help'\n", err)
		os.Exit(process.WrongUsage)
	}
	fmt.Fprintf(os.Stderr, "dragomand: %v\n", err)
	os.Exit(process.Failed)
}

func dispatch(ctx context.Context, args []string) error {
	if len(args) == 0 {
		printCommands(os.Stderr)
		return command.UsageError("name a command")
	}
	switch args[0] {
	case "-h", "--help", "help":
		if len(args) > 1 {
			return dispatch(ctx, []string{args[1], "--help"})
		}
		printCommands(os.Stdout)
		return nil
	case "-v", "--version":
		fmt.Println("dragomand version", version.Number)
		return nil
	}
	at := slices.IndexFunc(commands, func(c command.Command) bool { return nameOf(c) == args[0] })
	if at < 0 {
		return command.UsageError(fmt.Sprintf("unknown command %q", args[0]))
	}
	flags := flag.NewFlagSet(args[0], flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	action := commands[at].Setup(flags)
	rest, err := parse(flags, args[1:])
	if errors.Is(err, flag.ErrHelp) {
		printHelp(os.Stdout, commands[at], flags)
		return nil
	}
	if err != nil {
		return command.UsageError(err.Error())
	}
	return action(ctx, command.Env{Stdout: os.Stdout, Stderr: os.Stderr, OpenPack: openPack, OpenClip: openClip, EachLine: eachLine}, rest)
}

// parse takes flags from among the other arguments, up to "--", and returns those others.
func parse(flags *flag.FlagSet, args []string) (rest []string, err error) {
	var literal []string
	if end := slices.Index(args, "--"); end >= 0 {
		args, literal = args[:end], args[end+1:]
	}
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			return append(rest, literal...), nil
		}
		rest, args = append(rest, flags.Arg(0)), flags.Args()[1:]
	}
}

func nameOf(c command.Command) string {
	name, _, _ := strings.Cut(c.Usage, " ")
	return name
}

func printCommands(w io.Writer) {
	fmt.Fprint(w, "The headset's firmware\n\nUsage:\n  dragomand COMMAND [flags]\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-11s %s\n", nameOf(c), c.Summary)
	}
	fmt.Fprint(w, "\nExample:\n  dragomand translate --pack acm-eng.pack --from acm guest.wav\n\n",
		"'dragomand COMMAND --help' describes a command, and 'dragomand --version' gives the release.\n")
}

func printHelp(w io.Writer, c command.Command, flags *flag.FlagSet) {
	fmt.Fprintf(w, "%s\n\n%s\n\nUsage:\n  dragomand %s\n\nExamples:\n", c.Summary, c.Help, c.Usage)
	for line := range strings.SplitSeq(c.Example, "\n") {
		if flags.Lookup("pack") != nil && !strings.Contains(line, "--pack") {
			line = strings.Replace(line, nameOf(c), nameOf(c)+" --pack acm-eng.pack", 1)
		}
		fmt.Fprintln(w, "  dragomand", line)
	}
	fmt.Fprint(w, "\nFlags:\n")
	flags.VisitAll(func(f *flag.Flag) {
		value, usage := flag.UnquoteUsage(f)
		dashes := "--"[:min(len(f.Name), 2)]
		fmt.Fprintf(w, "  %-20s %s\n", dashes+f.Name+" "+value, usage)
	})
}

func openPack(path string) (*device.Pack, error) {
	if path == "" {
		return nil, command.UsageError("the firmware has no pack built in, so give one with --pack")
	}
	return device.OpenPack(path)
}

func openClip(path string) (command.Clip, error) { return pcm.Open(path) }

// eachLine reads UTF-8 only. The tables for other encodings stay on the host.
func eachLine(visit func(number int, line string) error) error {
	lines := bufio.NewScanner(process.Stdin)
	lines.Buffer(nil, maxLine)
	number := 1
	for ; lines.Scan(); number++ {
		if !utf8.Valid(lines.Bytes()) || slices.Contains(lines.Bytes(), 0) {
			return fmt.Errorf("standard input:%d: not UTF-8 text, which is all that the firmware reads", number)
		}
		if err := visit(number, lines.Text()); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("standard input:%d: the line is longer than the limit of 1 MiB", number)
	}
	return lines.Err()
}
