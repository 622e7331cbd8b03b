package headset

import (
	"errors"
	"fmt"
	"io"

	"dragoman/device"
	"dragoman/device/internal/conversation"
)

// selfTestPhrases is how many phrases may be tried before one is heard.
const selfTestPhrases = 20

// SelfTest checks that this firmware and a pack work together: the pack is
// whole, each voice speaks, and each recognizer hears words in what its own
// language's voice says. It does not judge accuracy.
func SelfTest(pack *device.Pack) error {
	if err := pack.Verify(); err != nil {
		return err
	}
	for _, side := range []device.Side{device.Wearer, device.Guest} {
		if err := hearsItself(pack, side); err != nil {
			return err
		}
	}
	return nil
}

func hearsItself(pack *device.Pack, side device.Side) error {
	translator, err := pack.NewTranslator(side)
	if err != nil {
		return err
	}
	speaker, err := pack.NewSpeaker(side)
	if err != nil {
		return err
	}
	var samples [conversation.Block]int16
	for i := range selfTestPhrases {
		translator.Reset()
		speaker.Pause(200)
		speaker.SayPhrase(i, device.Man)
		speaker.Pause(200)
		for {
			n, err := speaker.Read(samples[:])
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
			translator.Write(samples[:n])
		}
		if len(translator.End().Heard) > 0 {
			return nil
		}
	}
	return fmt.Errorf("the %s recognizer hears no word of the pack's own voice", pack.Language(side))
}
