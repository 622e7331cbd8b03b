package cli

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"dragoman/board"
	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/textio"
)

func init() { register("board", newBoardUpdate) }

func newBoardUpdate() *cobra.Command {
	cmd := newFamily("update", "Make and apply signed updates", []func() *cobra.Command{newUpdateKeygen, newUpdateMake, newUpdateApply})
	cmd.Example = `  dragoman board update keygen -o release
  make image KEY=release.pub
  dragoman board update make --key release.key --board versatile --release 2 --pack new.pack -o dragoman.update
  dragoman board update apply dragoman.update /dev/sdX`
	return cmd
}

func newUpdateKeygen() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:   "keygen -o NAME",
		Short: "Make a key pair: NAME.key signs updates, NAME.pub goes into images",
		Long: `Make a key pair: NAME.key signs updates, NAME.pub goes into images.

Whoever has NAME.key can run code on those headsets, and without it they can only
be flashed anew. Both are Ed25519 keys in PEM, as OpenSSL writes them.`,
		Example: "  dragoman board update keygen -o release",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			public, private, err := ed25519.GenerateKey(nil)
			if err != nil {
				return err
			}
			privateDER, errPrivate := x509.MarshalPKCS8PrivateKey(private)
			publicDER, errPublic := x509.MarshalPKIXPublicKey(public)
			if err := errors.Join(errPrivate, errPublic); err != nil {
				return err
			}
			if err := createKey(name+".key", 0o600, &pem.Block{Type: "PRIVATE KEY", Bytes: privateDER}); err != nil {
				return err
			}
			if err := createKey(name+".pub", 0o644, &pem.Block{Type: "PUBLIC KEY", Bytes: publicDER}); err != nil {
				return errors.Join(err, os.Remove(name+".key"))
			}
			fmt.Fprintf(cmd.OutOrStdout(), "%s.key, %[1]s.pub: key %s\n", name, fingerprint(public))
			return nil
		},
	}
	cmd.Flags().StringVarP(&name, "output", "o", "", "the `NAME` of both files, without an extension")
	requireFlags(cmd, "output")
	return cmd
}

func createKey(path string, mode os.FileMode, block *pem.Block) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, os.ErrExist) {
		return fmt.Errorf("%s: it exists, and a key is never overwritten", path)
	} else if err != nil {
		return err
	}
	if err := errors.Join(pem.Encode(f, block), f.Sync(), f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func readPublicKey(path string) (ed25519.PublicKey, error) {
	return readKey[ed25519.PublicKey](path, "PUBLIC KEY", ".pub", x509.ParsePKIXPublicKey)
}

func readKey[Key any](path, kind, extension string, parse func([]byte) (any, error)) (key Key, err error) {
	text, err := textio.ReadText(path)
	if err != nil {
		return key, err
	}
	if block, _ := pem.Decode([]byte(text)); block != nil && block.Type == kind {
		parsed, _ := parse(block.Bytes)
		if key, ok := parsed.(Key); ok {
			return key, nil
		}
	}
	return key, fmt.Errorf("%s: not an Ed25519 %s in PEM; give the %s file from 'dragoman board update keygen'", path, kind, extension)
}

func newUpdateMake() *cobra.Command {
	var keyPath, boardName, release, firmwarePath, packPath, output string
	cmd := &cobra.Command{
		Use:   "make --key FILE.key --board NAME --release NAME [--firmware FILE] [--pack FILE] -o BUNDLE",
		Short: "Sign a firmware, a pack or both as a bundle",
		Long: `Sign a firmware, a pack or both as a bundle.

A headset applies a bundle by itself when it is named dragoman.update, at the top
of a FAT-formatted USB stick. 'board update apply' applies it to a card.`,
		Example: "  dragoman board update make --key release.key --board versatile --release 2 --firmware build/versatile/dragomand -o dragoman.update",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if firmwarePath == "" && packPath == "" {
				return usagef("give --firmware, --pack or both")
			}
			key, err := readKey[ed25519.PrivateKey](keyPath, "PRIVATE KEY", ".key", x509.ParsePKCS8PrivateKey)
			var firmware, pack []byte
			if err == nil && firmwarePath != "" {
				firmware, err = readPart(firmwarePath, board.CheckProgram)
			}
			if err == nil && packPath != "" {
				pack, err = readPackPart(packPath)
			}
			if err != nil {
				return err
			}
			bundle, err := board.MakeBundle(key, boardName, release, firmware, pack)
			if err != nil {
				return usageError{err}
			}
			return atomicfile.WriteFile(output, bundle)
		},
	}
	f := cmd.Flags()
	f.StringVar(&keyPath, "key", "", "the private key `FILE`")
	f.StringVar(&boardName, "board", "", "the `NAME` in the board's profile")
	f.StringVar(&release, "release", "", "a `NAME` for this update, such as its version")
	f.StringVar(&firmwarePath, "firmware", "", "the new dragomand, a `FILE` that 'make image' leaves in build/BOARD")
	f.StringVar(&packPath, "pack", "", "the new language pack `FILE`")
	f.StringVarP(&output, "output", "o", "", "the bundle `FILE` to write")
	requireFlags(cmd, "key", "board", "release", "output")
	return cmd
}

func newUpdateApply() *cobra.Command {
	return &cobra.Command{
		Use:   "apply BUNDLE IMAGE|CARD",
		Short: "Write a bundle to the idle slot of an image or a card",
		Long: `Write a bundle to the idle slot of an image or a card.

At its next start the headset tests that slot, and keeps it or goes back to the old one.`,
		Example: "  dragoman board update apply dragoman.update /dev/sdX",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			report, done := byteProgress(cmd.Context(), 1<<20)
			err := board.Apply(args[0], args[1], report)
			done()
			result := "updated; the new slot is tested at the next start"
			if errors.Is(err, board.ErrApplied) {
				result = "it already holds this bundle"
			} else if err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", args[1], result)
			return nil
		},
	}
}
