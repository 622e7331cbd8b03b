package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// namedValue is a flag that takes one of a list of names, and stores its index.
type namedValue[T ~int] struct {
	value *T
	names []string
}

func (v namedValue[T]) String() string { return v.names[*v.value] }
func (v namedValue[T]) Type() string   { return "NAME" }

func (v namedValue[T]) Set(name string) error {
	k := slices.Index(v.names, name)
	if k < 0 {
		return fmt.Errorf("it must be one of %s", strings.Join(v.names, ", "))
	}
	*v.value = T(k)
	return nil
}

func addNamedFlag[T ~int](cmd *cobra.Command, flag string, value *T, names []string, usage string) {
	cmd.Flags().Var(namedValue[T]{value, names}, flag, usage+": "+strings.Join(names, ", "))
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
}
