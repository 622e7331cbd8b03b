package voice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/progress"
)

// MaxText is the most bytes that Speak takes: about an hour and a half of speech.
const MaxText = 64 << 10

// ErrLongText refuses a text beyond MaxText.
var ErrLongText = fmt.Errorf("the text is longer than the limit of %d KiB; say it in parts", MaxText>>10)

// A Speaker is the part of a tts.Speaker that Speak and Drain use.
type Speaker interface {
	CanSay(text string) bool
	Say(text []byte)
	Read(dst []int16) (int, error)
}

// Speak returns a text as a Speaker with an empty queue says it. Unlike the headset, which sounds a
// tone and goes on, it refuses a word that has no pronunciation.
func Speak(ctx context.Context, s Speaker, text string) ([]int16, error) {
	if len(text) > MaxText {
		return nil, ErrLongText
	}
	mute := ""
	for field := range strings.FieldsSeq(withoutGaps(text)) {
		if mute == "" && !s.CanSay(field) {
			mute = field
		}
	}
	s.Say([]byte(text))
	samples, err := drain(ctx, s)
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
func Drain(s Speaker) ([]int16, error) { return drain(context.Background(), s) }

func drain(ctx context.Context, s Speaker) ([]int16, error) {
	// Blocks are joined at the end, which takes less memory than a slice that grows.
	var seconds [][]int16
	stage := progress.Count(ctx, "seconds spoken")
	defer stage.Done()
	for len(seconds) <= pcm.MaxHours*3600 {
		block := make([]int16, pcm.Rate)
		n, err := s.Read(block)
		if errors.Is(err, io.EOF) {
			return slices.Concat(seconds...), nil
		} else if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		seconds = append(seconds, block[:n])
		stage.Add(1)
	}
	return nil, fmt.Errorf("the speech would last more than the limit of %d hours; say it in parts", pcm.MaxHours)
}
