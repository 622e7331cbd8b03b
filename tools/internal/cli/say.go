package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
	"dragoman/tools/internal/voice"
)

func init() { register("", newSay) }

func newSay() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "say --lang CODE -o OUT.wav TEXT...",
		Short: "Speak a text in one of the headset's voices",
		Long: `Speak a text in one of the headset's voices

The wearer's voice says any text, with digits, ordinals and times spelled out.
The guest's voice has the pack's prompts only: give a prompt's text, or its id
(ID_f for the form said to a woman). A TEXT of - is read from standard input.`,
		Example: `  dragoman say --lang eng -o out.wav "The clinic opens at 8:30 on the 2nd."
  dragoman say --lang acm -o - good_morning | aplay`,
		Args: cobra.MinimumNArgs(1),
	}
	packPath := packFlag(cmd)
	code := cmd.Flags().String("lang", "", "the `CODE` of the language to speak (default: the wearer's)")
	output := cmd.Flags().StringP("output", "o", "", "the WAV `FILE` to write, or - for standard output")
	requireFlags(cmd, "output")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		text, err := textToSay(cmd, args)
		if err != nil {
			return err
		}
		pack, err := openPack(*packPath)
		if err != nil {
			return err
		}
		defer pack.Close()
		wearer, guest := pack.Language(device.Wearer), pack.Language(device.Guest)
		var samples []int16
		switch cmp.Or(strings.ToLower(*code), wearer) {
		case wearer:
			samples, err = sayText(cmd.Context(), pack, text)
		case guest:
			samples, err = sayPrompt(pack, strings.TrimSpace(text))
		default:
			return usagef("the pack %s speaks %s and %s, not %q", pack.Name(), wearer, guest, *code)
		}
		if err != nil {
			return err
		} else if *output == "-" {
			return pcm.WriteWAV(cmd.OutOrStdout(), samples)
		}
		return pcm.WriteFile(*output, samples)
	}
	return cmd
}

func textToSay(cmd *cobra.Command, args []string) (string, error) {
	if !slices.Equal(args, []string{"-"}) {
		return strings.Join(args, " "), nil
	}
	var text strings.Builder
	err := textio.EachLine(cmd.InOrStdin(), "standard input", func(_ int, line string) error {
		if text.WriteString(line + "\n"); text.Len() > voice.MaxText {
			return voice.ErrLongText
		}
		return nil
	})
	return text.String(), err
}

func sayText(ctx context.Context, pack *device.Pack, text string) ([]int16, error) {
	speaker, err := pack.NewSpeaker(device.Wearer)
	if err != nil {
		return nil, err
	}
	return voice.Speak(ctx, speaker, text)
}

func sayPrompt(pack *device.Pack, text string) ([]int16, error) {
	speaker, err := pack.NewSpeaker(device.Guest)
	if err != nil {
		return nil, err
	}
	if speaker.Prompt(text) {
		return voice.Drain(speaker)
	}
	language := languages.Find(pack.Language(device.Guest))
	keys := language.Keys(text)
	for i := 0; pack.Phrase(i).ID != "" && len(keys) > 0; i++ {
		for _, to := range []device.Addressee{device.Man, device.Woman} {
			if slices.Equal(keys, language.Keys(pack.Phrase(i).Prompt(to))) {
				speaker.SayPhrase(i, to)
				return voice.Drain(speaker)
			}
		}
	}
	return nil, fmt.Errorf("%.60q is neither the text nor the id of a prompt of the pack %s, and the guest's voice says only those", text, pack.Name())
}
