package cli

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func wholeRoot() *cobra.Command {
	root := newRoot()
	addBuiltIns(root)
	return root
}

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, child := range cmd.Commands() {
		eachCommand(child, visit)
	}
}

func TestEveryCommandHasAnExampleThatItAccepts(t *testing.T) {
	call, word := regexp.MustCompile(`dragoman ([^<>|)\n]*)`), regexp.MustCompile(`"[^"]*"|\S+`)
	eachCommand(wholeRoot(), func(described *cobra.Command) {
		if help, _ := expectExit(t, 0, strings.TrimPrefix(described.CommandPath(), "dragoman")+" --help", ""); !strings.Contains(help, "Examples:") ||
			!strings.Contains(described.Example, described.CommandPath()) {
			t.Errorf("%s has no example of itself", described.CommandPath())
		}
		for _, line := range call.FindAllStringSubmatch(strings.ReplaceAll(described.Example, "\\\n", ""), -1) {
			cmd, args, err := wholeRoot().Find(word.FindAllString(line[1], -1))
			if err == nil {
				err = errors.Join(cmd.ParseFlags(args), cmd.ValidateArgs(cmd.Flags().Args()), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			}
			if err != nil {
				t.Errorf("%s: %v", line[0], err)
			}
		}
	})
}

func TestAResultThatCannotBeKeptIsRefusedBeforeTheWork(t *testing.T) {
	inToyFolder(t, nil)
	before, _ := os.ReadFile("dev.tsv")
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"rules pack dev.tsv -o dev.tsv", 2, "-o would overwrite the input dev.tsv"},
		{"smt train train.tsv --aux test.tsv --aux dev.tsv -o ./dev.tsv", 2, "-o would overwrite the input dev.tsv"},
		{"rules extract absent --text dev.tsv --plot dev.tsv -o out", 2, "--plot would overwrite"},
		{"lm estimate dev.tsv -o -", 2, "-o needs a file"},
		{"pack build absent -o absent/out.pack", 1, "absent/out.pack: cannot write: no such file"},
		{"asr train --lang acm absent.tsv -o .", 1, ".: cannot write: is a directory"},
		{"pack biuld", 2, `the nearest is "build"`},
	} {
		if _, message := expectExit(t, c.status, c.line, ""); !strings.Contains(message, c.want) || strings.Count(message, "\n") != 1 {
			t.Errorf("%s: %q lacks %q", c.line, message, c.want)
		}
	}
	after, _ := os.ReadFile("dev.tsv")
	if files, _ := os.ReadDir("."); string(after) != string(before) || len(files) != 3 {
		t.Errorf("the folder now has %v, and dev.tsv %d bytes", files, len(after))
	}
}

func TestCompletion(t *testing.T) {
	for typed, want := range map[string]string{
		"sel":                  "select\t",
		"board update k":       "keygen\t",
		"translate --add":      "--addressee\t",
		"translate --from=":    "acm\neng\n",
		"translate --expect=":  "yesno\n",
		"board image --parts=": ":16\n", // the library's code for folders only
	} {
		if got, _ := expectExit(t, 0, cobra.ShellCompRequestCmd+" "+typed, ""); !strings.Contains(got, want) {
			t.Errorf("%q is completed by %q, without %q", typed, got, want)
		}
	}
}
