package command

import (
	"context"
	"flag"
	"fmt"

	"dragoman/asr"
	"dragoman/internal/container"
	"dragoman/internal/lang"
)

// Recognize prints the words of recordings.
var Recognize = Command{
	Usage:   "recognize --model FILE [--session] IN.wav...",
	Summary: "Print the best words for each recording",
	Help: `Each recording gives one line, however unsure the recognizer is. One of more
than 20 seconds is cut into turns at its pauses. "-" is standard input.`,
	Example: "recognize --model digits.asr call.wav\nrecognize --model digits.asr --session first.wav second.wav",
	Setup: func(flags *flag.FlagSet) Action {
		model := flags.String("model", "", "the recognizer, a `FILE` from 'dragoman asr build'")
		session := flags.Bool("session", false, sessionHelp)
		return func(ctx context.Context, env Env, paths []string) error {
			switch {
			case *model == "":
				return usagef("--model is required")
			case len(paths) == 0:
				return usagef("name at least one recording")
			}
			return recognize(ctx, env, *model, *session, paths)
		}
	},
}

const sessionHelp = "carry what is known of the microphone and the noise from one recording to the next"

func recognize(ctx context.Context, env Env, modelPath string, session bool, paths []string) error {
	file, err := container.Map(modelPath)
	if err != nil {
		return err
	}
	defer file.Close()
	model, err := asr.Open(file.Data)
	if err != nil {
		return fmt.Errorf("%s: %w", modelPath, err)
	}
	recognizer := asr.NewRecognizer(model)
	recordings := cutter{env: env, to: recognizer, session: session}
	// Lines are held back, so that a bad recording leaves no partial output.
	var out, line []byte
	for _, path := range paths {
		line = line[:0]
		err := recordings.play(ctx, path, func() error {
			for _, word := range recognizer.End().Words {
				line = lang.AppendPiece(line, word.Text)
			}
			return nil
		})
		if err != nil {
			return err
		}
		out = append(append(out, line...), '\n')
	}
	_, err = env.Stdout.Write(out)
	return err
}
