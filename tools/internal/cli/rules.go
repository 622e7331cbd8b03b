package cli

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"dragoman/internal/atomicfile"
	"dragoman/microtrans"
	"dragoman/rules"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/rulesrc"
	"dragoman/tools/internal/textio"
)

func init() { register("rules", newRulesPack, newRulesDump, newRulesApply) }

func newRulesPack() *cobra.Command {
	var output, from, to string
	cmd := &cobra.Command{
		Use:   "pack RULES.tsv -o RULES.bin",
		Short: "Pack a table of rules into the form that the headset searches",
		Long: `Pack a table of rules into the form that the headset searches.

The table has a header of two language codes, and a phrase beside its
translation in each row. The source's code picks its spelling, affixes and numbers.`,
		Example: "  dragoman rules pack packs/acm-eng/rules.tsv -o rules.bin",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			noteLarge(cmd.Context(), args[0])
			set, err := rulesrc.Read(args[0], from, to, nil)
			if err != nil {
				return err
			}
			if len(set.Rules) == 0 {
				return fmt.Errorf("%s: there are no rules under the header", args[0])
			}
			data, err := rules.Pack(set)
			if err := cmp.Or(err, cmd.Context().Err()); err != nil {
				return err
			}
			if err := atomicfile.WriteFile(output, data); err != nil {
				return err
			}
			progress.Printf(cmd.Context(), "%d rules in %d bytes", len(set.Rules), len(data))
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the rule `file` to write")
	cmd.Flags().StringVar(&from, "from", "", "the `code` of the source column (default: the first)")
	cmd.Flags().StringVar(&to, "to", "", "the `code` of the target column (default: the second)")
	requireFlags(cmd, "output")
	return cmd
}

func newRulesDump() *cobra.Command {
	return &cobra.Command{
		Use:     "dump RULES.bin",
		Short:   "Print the rules of a packed file as a table",
		Example: "  dragoman rules dump rules.bin > rules.tsv",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			table, err := rulesrc.Open(args[0])
			if err != nil {
				return err
			}
			set, err := table.Unpack()
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return set.WriteTSV(cmd.OutOrStdout())
		},
	}
}

func newRulesApply() *cobra.Command {
	var explain bool
	cmd := &cobra.Command{
		Use:   "apply RULES.bin",
		Short: "Translate lines of standard input as the headset would",
		Example: `  echo 'عمري خمسة وعشرين سنة' | dragoman rules apply rules.bin
  dragoman rules apply --explain rules.bin < sentences.txt`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			table, err := rulesrc.Open(args[0])
			if err != nil {
				return err
			}
			translator := microtrans.New(table)
			var out bytes.Buffer
			return textio.EachLine(cmd.InOrStdin(), "standard input", func(_ int, line string) error {
				result := translator.Translate([]byte(line))
				out.Reset()
				out.Write(result.Text)
				if explain {
					for _, segment := range result.Segments {
						fmt.Fprintf(&out, "\t%s = %s", segment.Source, segment.Target)
					}
				}
				out.WriteByte('\n')
				_, err := cmd.OutOrStdout().Write(out.Bytes())
				return cmp.Or(err, cmd.Context().Err())
			})
		},
	}
	cmd.Flags().BoolVar(&explain, "explain", false, "after each translation, show the rule or gap behind each part, with tabs between")
	return cmd
}
