// Package command holds the commands that the firmware and the host program
// both have, so that the two cannot drift apart. A Command declares its flags
// on a standard flag set; each program parses them its own way, and supplies an
// Env with the ways in which it reads packs, sound and text.
package command

import (
	"context"
	"flag"
	"fmt"
	"io"

	"dragoman/device"
)

// A Command is one command of either program.
type Command struct {
	Usage   string // its name, then its arguments
	Summary string
	Help    string
	Example string // lines that start with the command's name
	// Setup declares the flags, and returns the function that acts on their values.
	Setup func(*flag.FlagSet) Action
}

// An Action runs a command on the arguments that are not flags.
type Action func(ctx context.Context, env Env, args []string) error

// An Env is what a program gives to its commands.
type Env struct {
	Stdout, Stderr io.Writer
	// OpenPack opens the pack at path. For "" it opens the program's own, if it has one.
	OpenPack func(path string) (*device.Pack, error)
	// OpenClip opens a recording; "-" is standard input.
	OpenClip func(path string) (Clip, error)
	// EachLine calls visit with each line of standard input as it arrives, counting from 1.
	EachLine func(visit func(number int, line string) error) error
}

// A Clip is a recording as 16 kHz mono samples. Read returns io.EOF after the last.
type Clip interface {
	Read(samples []int16) (int, error)
	Close() error
}

// A UsageError is a mistake in the command line. Programs exit with status 2 on it.
type UsageError string

func (e UsageError) Error() string { return string(e) }

func usagef(format string, args ...any) error { return UsageError(fmt.Sprintf(format, args...)) }
