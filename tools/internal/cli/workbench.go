package cli

import (
	"errors"
	"fmt"
	"os/exec"
	"runtime"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/workbench"
)

func init() { register("", newWorkbench) }

func newWorkbench() *cobra.Command {
	var opt workbench.Options
	var address string
	var noBrowser bool
	cmd := &cobra.Command{
		Use:   "workbench DIR",
		Short: "Open a web page on which a native speaker checks, translates and records a pack",
		Long: `Open a web page on which a native speaker checks, translates and records a pack.

It prints the page's address and serves it, to this machine only, until Ctrl-C.
Each edit is saved at once in the pack's own files.`,
		Example: "  dragoman workbench packs/acm-eng\n  dragoman workbench packs/acm-eng --listen 127.0.0.1:8080 --no-browser --pool interviews.txt",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			listener, err := workbench.Listen(address)
			if errors.Is(err, workbench.ErrNotLoopback) {
				return usagef("--listen is %q, but %w", address, err)
			} else if err != nil {
				return err
			}
			defer listener.Close()
			bench, err := workbench.Open(cmd.Context(), args[0], opt)
			if err != nil {
				return err
			}
			url := "http://" + listener.Addr().String() + "/"
			fmt.Fprintln(cmd.OutOrStdout(), url)
			if !noBrowser && browse(url) != nil {
				progress.Printf(cmd.Context(), "no browser could be started; open the address in one")
			}
			return bench.Serve(listener)
		},
	}
	cmd.Flags().StringVar(&address, "listen", "127.0.0.1:0", "the loopback `ADDRESS` to serve at; port 0 picks a free one")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "only print the address")
	cmd.Flags().StringVar(&opt.Base, "base", "", "also reuse the models and unchanged sections of this pack `FILE`")
	cmd.Flags().StringArrayVar(&opt.Pools, "pool", nil, "a `FILE` of more sentences to translate: lines, a table or the headset's log; may be repeated")
	return cmd
}

func browse(url string) error {
	opener := exec.Command("xdg-open", url)
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", url)
	case "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", url)
	}
	if err := opener.Start(); err != nil {
		return err
	}
	return opener.Process.Release()
}
