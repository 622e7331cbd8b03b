package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"dragoman/board"
	"dragoman/internal/journal"
	"dragoman/tools/internal/progress"
)

func init() { register("board", newBoardLog) }

func newBoardLog() *cobra.Command {
	var asJSON, untranslated, erase, yes bool
	cmd := &cobra.Command{
		Use:   "log IMAGE|CARD|JOURNAL",
		Short: "Export or erase a headset's log",
		Long: `Export or erase a headset's log.

It prints what guests were understood to say, a sentence a line and oldest first:
a pool for 'select sentences'. A JOURNAL is the file of 'run --log'.`,
		Example: `  dragoman board log /dev/sdX > pool.txt
  dragoman board log --json ~/.config/dragoman/journal
  dragoman board log --erase /dev/sdX`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := board.OpenJournal(args[0], erase)
			if err != nil {
				return err
			}
			defer j.Close()
			if erase {
				if !yes {
					if err := confirm(cmd, "Erase the log of "+args[0]+"?"); err != nil {
						return err
					}
				}
				if err := errors.Join(journal.Erase(j, j.Size()), j.Sync()); err != nil {
					return fmt.Errorf("%s: %w", args[0], err)
				}
				return nil
			}
			turns, err := journal.Read(j)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if len(turns) == 0 {
				progress.Printf(cmd.Context(), "%s: the log is empty; a headset keeps one only with --log", args[0])
			}
			var out bytes.Buffer
			encoder := json.NewEncoder(&out)
			encoder.SetEscapeHTML(false)
			for _, turn := range turns {
				switch {
				case untranslated && turn.Untranslated == "":
				case asJSON:
					_ = encoder.Encode(turn)
				case turn.Speaker == "guest" && turn.Accepted:
					fmt.Fprintln(&out, turn.Heard)
				}
			}
			_, err = out.WriteTo(cmd.OutOrStdout())
			return err
		},
	}
	f := cmd.Flags()
	f.BoolVar(&asJSON, "json", false, "print every turn of both speakers, an object a line")
	f.BoolVar(&untranslated, "untranslated", false, "only turns with a word that had no rule")
	f.BoolVar(&erase, "erase", false, "overwrite the log with zeros, and keep the volume")
	f.BoolVarP(&yes, "yes", "y", false, "erase without asking")
	cmd.MarkFlagsMutuallyExclusive("erase", "json")
	cmd.MarkFlagsMutuallyExclusive("erase", "untranslated")
	return cmd
}
