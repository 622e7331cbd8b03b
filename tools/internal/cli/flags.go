package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dragoman/internal/atomicfile"
)

// What a flag holds shows in the name that its help gives the value, such as DIR.
func valueName(f *pflag.Flag) string {
	name, _ := pflag.UnquoteUsage(f)
	return name
}

// writesFile reports whether a flag names one file that the command replaces.
func writesFile(f *pflag.Flag) bool {
	return slices.Contains([]string{"output", "card", "plot"}, f.Name) && valueName(f) != "DIR" && valueName(f) != "NAME"
}

// checkOutputs refuses, before any work is done, a result that could not be saved or that would replace an input.
func checkOutputs(cmd *cobra.Command, args []string) error {
	var outputs []*pflag.Flag
	inputs := slices.Clone(args)
	cmd.Flags().Visit(func(f *pflag.Flag) {
		list, isList := f.Value.(pflag.SliceValue)
		switch {
		case writesFile(f):
			outputs = append(outputs, f)
		case f.Name == "base" || f.Name == "am": // a pack or a model is meant to be improved in place
		case slices.Contains([]string{"CODE", "NAME", "KIND", "WHO"}, valueName(f)):
		case isList:
			inputs = append(inputs, list.GetSlice()...)
		default:
			inputs = append(inputs, f.Value.String())
		}
	})
	for _, f := range outputs {
		name, path := "--"+f.Name, f.Value.String()
		if f.Shorthand != "" {
			name = "-" + f.Shorthand
		}
		if path == "-" && strings.Contains(f.Usage, "standard output") {
			continue
		} else if path == "" || path == "-" {
			return usagef("%s needs a file", name)
		}
		if err := atomicfile.Check(path, inputs...); errors.Is(err, atomicfile.ErrIsInput) {
			return usagef("%s %w", name, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// completeFolders has the shell offer only folders where a flag takes one.
func completeFolders(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if valueName(f) == "DIR" {
			_ = cmd.MarkFlagDirname(f.Name)
		}
	})
}

func requireFlags(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		_ = cmd.MarkFlagRequired(name)
	}
}
