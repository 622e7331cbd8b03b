package device

import (
	"dragoman/internal/container"
	"dragoman/internal/packfile"
	"dragoman/tts"
)

// A Speaker queues what one side is to hear, and streams it from the pack.
// It is not safe for concurrent use.
type Speaker struct {
	*tts.Speaker
	pack     *Pack
	listener Side
	text     []byte // scratch
}

// NewSpeaker returns a speaker in the language of the side that listens to it.
func (p *Pack) NewSpeaker(listener Side) (*Speaker, error) {
	// A voice verifies each page of sound as it reads it.
	section, err := p.file.Reader(packfile.Voice.Of(p.Language(listener)))
	if err != nil {
		return nil, p.file.Named(err)
	}
	voice, err := tts.Open(section, section.Size())
	if err != nil {
		return nil, p.file.Named(err)
	}
	return &Speaker{Speaker: tts.NewSpeaker(voice), pack: p, listener: listener, text: make([]byte, 0, 512)}, nil
}

// SayPhrase queues a phrase of the pack: its read-back for the wearer, or its prompt for the guest.
func (s *Speaker) SayPhrase(i int, to Addressee) {
	ph := s.pack.Phrase(i)
	if s.listener == Wearer {
		s.text = append(s.text[:0], ph.Readback...)
		s.Say(s.text)
		return
	}
	if ph.toMan == "" {
		return
	}
	s.text = append(s.text[:0], ph.ID...)
	if to == Woman && ph.toWoman != "" {
		s.text = append(s.text, packfile.WomanSuffix...)
	}
	if !s.Prompt(container.String(s.text)) {
		s.Tone(tts.Fault)
	}
}

// SayResult queues the translation of what the other side said. For a refused turn it queues nothing.
func (s *Speaker) SayResult(r *Result, to Addressee) {
	if s.listener == Wearer {
		s.Say(r.Translation)
	} else {
		s.SayPhrase(r.Phrase, to)
	}
}
