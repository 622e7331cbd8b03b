package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"dragoman/tools/internal/amtrain"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

func init() { register("asr", newASRAlign) }

type asrAlignFlags struct {
	soundSources
	text, speaker, output string
	seconds               int
}

func newASRAlign() *cobra.Command {
	var f asrAlignFlags
	cmd := &cobra.Command{
		Use:   "align [--am MODEL] (--dict FILE | --lang CODE|DIR) [-o DIR] (MANIFEST.tsv... | --text FILE RECORDING)",
		Short: "Check recordings against their text, and cut long ones",
		Long: `Finds where each text was spoken, and prints a row for it: its times in seconds,
and the verdict ok, mismatch (with the word that fits worst) or missing.

With --text, one long recording is aligned with a script of a sentence a line.
The reader may skip lines, repeat them, or say other things in between.

-o writes the clips that are ok, and their manifest.tsv, to a new folder.`,
		Example: `  dragoman asr align --lang acm recordings.tsv
  dragoman asr align --lang acm --text script.txt -o clips session.wav`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case f.text != "" && len(args) > 1:
				return usagef("--text goes with one recording")
			case f.seconds < 1 || f.seconds >= amtrain.MaxClipSeconds:
				return usagef("--max-seconds must be from 1 to %d", amtrain.MaxClipSeconds-1)
			case f.output != "" && args[0] == "-":
				return usagef("-o reads the recording twice, so it cannot be standard input")
			}
			return f.run(cmd, args)
		},
	}
	f.declareWords(cmd)
	f.declareModel(cmd)
	cmd.Flags().StringVar(&f.text, "text", "", "the `FILE` that was read aloud in the recording")
	cmd.Flags().StringVar(&f.speaker, "speaker", "", "with --text, the reader's `NAME` for the manifest")
	cmd.Flags().IntVar(&f.seconds, "max-seconds", 30, "cut anything longer than `N` seconds at its pauses")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "a new `DIR` for the clips")
	return cmd
}

func (f *asrAlignFlags) clips(args []string) ([]manifest.Clip, error) {
	if f.text == "" {
		return manifest.Read(args...)
	}
	text, err := textio.ReadText(f.text)
	return []manifest.Clip{{Audio: args[0], Speaker: f.speaker, Text: text, Origin: f.text}}, err
}

func (f *asrAlignFlags) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	if _, err := os.Lstat(f.output); err == nil {
		return fmt.Errorf("%s: it exists already; name a new folder", f.output)
	}
	clips, err := f.clips(args)
	if err != nil {
		return err
	}
	words, err := f.lexicon()
	if err != nil {
		return err
	}
	m, err := f.model()
	if err != nil {
		return err
	}
	pieces, err := forced.Check(ctx, m, words, clips, f.seconds)
	if err != nil {
		return err
	}
	if f.output != "" {
		if err := forced.Export(ctx, f.output, clips, pieces); err != nil {
			return err
		}
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	good, all := printPieces(out, clips, pieces)
	defer progress.Printf(ctx, "%d of %d clips match their text", good, all)
	return out.Flush()
}

func printPieces(w io.Writer, clips []manifest.Clip, pieces [][]forced.Piece) (good, all int) {
	fmt.Fprintln(w, "audio\tstart\tend\tverdict\tmismatch\tword\ttext")
	for i, clip := range clips {
		list := pieces[i]
		if list == nil { // it has no text
			list = []forced.Piece{{}}
		}
		for _, p := range list {
			verdict, word := "missing", ""
			if all++; p.Matches() {
				verdict, good = "ok", good+1
			} else if p.Found() {
				verdict, word = "mismatch", p.Suspect
			}
			fmt.Fprintf(w, "%s\t%.2f\t%.2f\t%s\t%.0f\t%s\t%s\n", clip.Audio,
				float64(p.Start)/forced.FrameRate, float64(p.End)/forced.FrameRate, verdict, p.Mismatch, word, p.Text)
		}
	}
	return good, all
}
