package command

import (
	"errors"
	"fmt"
	"io"

	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/tts"
)

const (
	// betweenTurns is the pause between two translations in one file, in milliseconds.
	betweenTurns = 400
	// maxSpeech bounds the samples that are held until they are saved: an hour, or 115 MB.
	maxSpeech = 3600 * pcm.Rate
)

// A speech gathers the spoken translations of a run. Without a speaker it does nothing.
type speech struct {
	speaker *device.Speaker
	samples []int16
	kept    int // the samples that belong to finished records
}

// add speaks a turn. A refused one sounds as a gap.
func (s *speech) add(turn *device.Result, to device.Addressee) error {
	if s.speaker == nil {
		return nil
	}
	if len(s.samples) > 0 {
		s.speaker.Pause(betweenTurns)
	}
	if turn.Accepted {
		s.speaker.SayResult(turn, to)
	} else {
		s.speaker.Tone(tts.Gap)
	}
	var piece [block]int16
	for len(s.samples) <= maxSpeech {
		n, err := s.speaker.Read(piece[:])
		s.samples = append(s.samples, piece[:n]...)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return fmt.Errorf("the spoken translations pass the limit of an hour; translate less at a time")
}

// endRecord keeps the turns since the last call only if their record was accepted.
func (s *speech) endRecord(accepted bool) {
	if accepted {
		s.kept = len(s.samples)
	}
	s.samples = s.samples[:s.kept]
}

func (s *speech) save(path string) error {
	if s.speaker == nil {
		return nil
	}
	return pcm.WriteFile(path, s.samples)
}
