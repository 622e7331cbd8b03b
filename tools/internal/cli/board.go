package cli

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/board"
	"dragoman/device"
	"dragoman/internal/atomicfile"
	"dragoman/internal/pcm"
	"dragoman/internal/version"
	"dragoman/packs"
	"dragoman/tools/internal/audioio"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

func init() { register("board", newBoardImage, newBoardFlash, newBoardInspect, newBoardRun) }

// maxPart is far more than any slot holds; it keeps a disk that was named by mistake out of memory.
const maxPart = 1 << 30

func newBoardImage() *cobra.Command {
	var profileDir, partsDir, keyPath, output string
	var image board.Image
	cmd := &cobra.Command{
		Use:   "image --profile DIR --parts DIR [--pack FILE] [--key FILE.pub] -o IMAGE",
		Short: "Put a kernel, the firmware and a pack together as a card's image",
		Long: `Put a kernel, the firmware and a pack together as a card's image.

'make image' builds the parts and then runs this. Run it yourself to make images
with other packs or keys from the same parts. The same inputs give the same bytes.`,
		Example: "  dragoman board image --profile board/profiles/versatile --parts build/versatile --key release.pub -o headset.img",
		Args:    cobra.NoArgs,
	}
	packPath := packFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if image.Profile, image.ALSA, err = readProfile(profileDir); err != nil {
			return err
		}
		if image.Kernel, err = readPart(filepath.Join(partsDir, "zImage"), board.CheckKernel); err != nil {
			return err
		}
		if image.Init, err = readPart(filepath.Join(partsDir, "init"), board.CheckProgram); err != nil {
			return err
		}
		if image.Firmware, err = readPart(filepath.Join(partsDir, "dragomand"), board.CheckProgram); err != nil {
			return err
		}
		if image.Pack, err = readPackPart(*packPath); err != nil {
			return err
		}
		if keyPath != "" {
			if image.Key, err = readPublicKey(keyPath); err != nil {
				return err
			}
		}
		if err := atomicfile.Write(output, func(w io.Writer) error { _, err := image.WriteTo(w); return err }); err != nil {
			return err
		}
		if keyPath == "" {
			progress.Printf(cmd.Context(), "%s has no key, so it takes no updates; see 'dragoman board update --help'", output)
		}
		return nil
	}
	f := cmd.Flags()
	f.StringVar(&profileDir, "profile", "", "the board's `DIR`, with profile.toml and alsa.conf")
	f.StringVar(&partsDir, "parts", "", "the `DIR` with zImage, init and dragomand")
	f.StringVar(&keyPath, "key", "", "the public key `FILE` that updates must be signed for")
	f.StringVar(&image.Release, "release", version.Number, "the `NAME` of what is in the first slot")
	f.BoolVar(&image.Log, "log", false, "have the headset keep the text of its last few thousand turns")
	f.StringVarP(&output, "output", "o", "", "the image `FILE` to write")
	requireFlags(cmd, "profile", "parts", "output")
	return cmd
}

func readProfile(dir string) (profile board.Profile, alsa []byte, err error) {
	path := filepath.Join(dir, "profile.toml")
	if err := textio.ReadTOML(path, &profile); err != nil {
		return profile, nil, err
	}
	if err := profile.Check(); err != nil {
		return profile, nil, fmt.Errorf("%s: %w", path, err)
	}
	text, err := textio.ReadText(filepath.Join(dir, "alsa.conf"))
	return profile, []byte(text), err
}

func readPart(path string, check func([]byte) error) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > maxPart) {
		return nil, fmt.Errorf("%s: not a file of at most 1 GiB", path)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := check(data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// readPackPart returns a whole pack, or the built-in one if path is empty.
func readPackPart(path string) (data []byte, err error) {
	if path == "" {
		path, data = packs.DefaultName, packs.Default()
	} else if data, err = readPart(path, func([]byte) error { return nil }); err != nil {
		return nil, err
	}
	pack, err := device.ParsePack(path, data)
	if err != nil {
		return nil, err
	}
	return data, errors.Join(pack.Verify(), pack.Close())
}

// byteProgress shows the stages of long work in steps of unit bytes, and stops it at Ctrl-C.
func byteProgress(ctx context.Context, unit int64) (report board.Progress, done func()) {
	var stage progress.Stage
	current, shown := "", int64(0)
	return func(name string, at, total int64) error {
		if name != current {
			stage.Done()
			stage, current, shown = progress.Start(ctx, name, int(total/unit)), name, 0
		}
		stage.Add(int(at/unit - shown))
		shown = at / unit
		return ctx.Err()
	}, func() { stage.Done() }
}

// confirm asks on the terminal, and takes anything but yes for no.
func confirm(cmd *cobra.Command, question string) error {
	fmt.Fprintf(cmd.ErrOrStderr(), "%s [y/N] ", question)
	answer, err := bufio.NewReader(cmd.InOrStdin()).ReadString('\n')
	if err != nil {
		fmt.Fprintln(cmd.ErrOrStderr())
	}
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
		return errors.New("nothing was written; answer yes, or give --yes")
	}
	return nil
}

func newBoardFlash() *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "flash IMAGE TARGET",
		Short: "Write an image to a card or a file, and read it back",
		Long: `Write an image to a card or a file, and read it back.

Everything on the target is lost, a headset's log too. A disk that is mounted is refused.`,
		Example: "  dragoman board flash build/dragoman.img /dev/sdX",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			report, done := byteProgress(cmd.Context(), 1<<20)
			err := board.Flash(args[0], args[1], func(size int64) error {
				if yes {
					return nil
				}
				return confirm(cmd, fmt.Sprintf("Overwrite all %d MB of %s?", (size+999_999)/1e6, args[1]))
			}, report)
			if done(); err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "%s: written and verified\n", args[1])
			}
			return err
		},
	}
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "overwrite without asking")
	return cmd
}

func newBoardInspect() *cobra.Command {
	return &cobra.Command{
		Use:     "inspect IMAGE|CARD",
		Short:   "Show what is in each slot of an image or a card",
		Example: "  dragoman board inspect build/dragoman.img",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := board.Inspect(args[0])
			if err != nil {
				return err
			}
			key, log := "none, so it takes no updates", "off"
			if s.Key != nil {
				key = fingerprint(s.Key)
			}
			if s.Log {
				log = "on"
			}
			out := cmd.OutOrStdout()
			fmt.Fprintf(out, "board   %s\nkey     %s\nlog     %s\n", s.Board, key, log)
			for i, slot := range s.Slots {
				status := slot.Status
				if slot.Active {
					status = "active"
				}
				if slot.Release != "" {
					status += ", release " + slot.Release
				}
				fmt.Fprintf(out, "slot %c  %s\n", 'A'+i, status)
			}
			return nil
		},
	}
}

func fingerprint(key []byte) string { return fmt.Sprintf("%.8x", sha256.Sum256(key)) }

func newBoardRun() *cobra.Command {
	var e board.Emulation
	var wearer, guest, dir string
	cmd := &cobra.Command{
		Use:   "run --image FILE [--wearer IN.wav] [--guest IN.wav] -o DIR",
		Short: "Start an image under QEMU and play recordings into its microphones",
		Long: `Start an image under QEMU and play recordings into its microphones.

The board has 32 MB and runs 125 M instructions a second. The recordings start
together, one second after it listens. DIR gets what the speakers played
(inner.wav, outer.wav), turns.jsonl, report.json and console.log.`,
		Example: "  dragoman board run --image build/dragoman.img --wearer wearer.wav --guest guest.wav -o heard",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			ctx := cmd.Context()
			if wearer != "" {
				if e.Wearer, err = audioio.ReadFile(ctx, wearer); err != nil {
					return err
				}
			}
			if guest != "" {
				if e.Guest, err = audioio.ReadFile(ctx, guest); err != nil {
					return err
				}
			}
			if info, err := os.Stat(dir); err == nil && !info.IsDir() {
				return fmt.Errorf("%s: not a folder", dir)
			}
			var done func()
			e.Progress, done = byteProgress(ctx, 2*pcm.Rate)
			outcome, err := e.Run(ctx)
			if done(); errors.Is(err, board.ErrReset) {
				_, _ = cmd.ErrOrStderr().Write(outcome.Console)
			}
			if err != nil {
				return err
			}
			return saveOutcome(cmd, outcome, dir)
		},
	}
	f := cmd.Flags()
	f.StringVar(&e.Image, "image", "", "the image `FILE`, from 'make image'")
	f.StringVar(&wearer, "wearer", "", "a recording, `FILE`, for the close microphone")
	f.StringVar(&guest, "guest", "", "a recording, `FILE`, for the ambient microphone")
	f.StringVar(&e.Update, "update", "", "plug in a USB stick that holds this `BUNDLE`")
	f.BoolVar(&e.Keep, "keep", false, "let the board change the image: its slots, volume and log")
	f.StringVarP(&dir, "output", "o", "", "the `DIR` for the results")
	requireFlags(cmd, "image", "output")
	return cmd
}

func saveOutcome(cmd *cobra.Command, o *board.Outcome, dir string) error {
	report, err := json.Marshal(o.Report)
	if err == nil {
		err = os.MkdirAll(dir, 0o755)
	}
	if err != nil {
		return err
	}
	err = errors.Join(
		pcm.WriteFile(filepath.Join(dir, "inner.wav"), o.Inner),
		pcm.WriteFile(filepath.Join(dir, "outer.wav"), o.Outer),
		atomicfile.WriteFile(filepath.Join(dir, "turns.jsonl"), o.Turns),
		atomicfile.WriteFile(filepath.Join(dir, "report.json"), append(report, '\n')),
		atomicfile.WriteFile(filepath.Join(dir, "console.log"), o.Console))
	if err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %d turns; listening after %d ms, peak RSS %d kB, %d overruns\n",
			dir, strings.Count(string(o.Turns), "\n"), o.Report.BootMS, o.Report.PeakRSSKB, o.Report.Overruns)
	}
	return err
}
