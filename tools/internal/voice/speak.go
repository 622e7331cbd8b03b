package voice

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/tts"
)

// maxText is about an hour and a half of speech.
const maxText = 64 << 10

// Speak returns a text as a voice says it. Unlike the headset, which sounds a
// tone and goes on, it refuses a word that has no pronunciation.
func Speak(v *tts.Voice, text string) ([]int16, error) {
	if len(text) > maxText {
		return nil, fmt.Errorf("the text is longer than the limit of %d KiB; say it in parts", maxText>>10)
	}
	s := tts.NewSpeaker(v)
	mute := ""
	for field := range strings.FieldsSeq(withoutGaps(text)) {
		if mute == "" && !s.CanSay(field) {
			mute = field
		}
	}
	s.Say([]byte(text))
	samples, err := Drain(s)
	switch {
	case err != nil:
		return nil, err
	case mute != "" && !s.CanSay(withoutGaps(text)):
		return nil, fmt.Errorf("%q has no pronunciation; add it to the pack's lexicon.tsv", mute)
	case len(samples) == 0:
		return nil, errors.New("the text has no word to say")
	}
	return samples, nil
}

// withoutGaps removes what stands in square brackets.
func withoutGaps(text string) string {
	parts := strings.Split(text, "[")
	for i := 1; i < len(parts); i++ {
		if _, after, closed := strings.Cut(parts[i], "]"); closed {
			parts[i] = after
		}
	}
	return strings.Join(parts, " ")
}

// Drain returns all that a Speaker has queued.
func Drain(s *tts.Speaker) (samples []int16, err error) {
	block := make([]int16, pcm.Rate)
	for err == nil {
		var n int
		n, err = s.Read(block)
		samples = append(samples, block[:n]...)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return samples, nil
}
