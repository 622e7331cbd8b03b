package tts

import (
	"slices"

	"dragoman/internal/pcm"
	"dragoman/internal/voicefile"
)

const (
	millisecond = pcm.Rate / 1000
	// usualText is the bytes of text that can be queued before the Speaker has to grow.
	usualText = 512
	maxPause  = 60_000 // ms
)

// pauses are the silences that follow a word, in milliseconds.
var pauses = [...]int{voicefile.Comma: 120, voicefile.FullStop: 300}

// A Speaker queues speech and tones, and plays them in order. It is not safe for concurrent use.
type Speaker struct {
	voice  *Voice
	reader *voicefile.Reader
	script voicefile.Script
	phones []voicefile.Phone
	clause []voicefile.Slot // waiting for their diphones
	chooser
	player
}

// NewSpeaker returns a Speaker with an empty queue. With a nil voice it has tones only.
func NewSpeaker(v *Voice) *Speaker {
	s := &Speaker{voice: v}
	s.queue = make([]piece, 0, usualText)
	if v != nil {
		s.reader = v.file.NewReader()
		s.tape = s.reader.NewTape()
		s.script.Grow(usualText)
		s.phones = make([]voicefile.Phone, 0, voicefile.MaxValue)
		s.clause = make([]voicefile.Slot, 0, usualText)
		s.prepare(v, s.reader)
	}
	return s
}

// Reset empties the queue and forgets any failure.
func (s *Speaker) Reset() {
	s.reset()
	if s.reader != nil {
		s.reader.ClearErr()
	}
}

// Read fills dst with the next samples, and returns fewer only at the end of the
// queue. When that is empty it returns 0 and io.EOF. If the voice turns out to
// be damaged it drops the queue and returns the cause.
func (s *Speaker) Read(dst []int16) (int, error) {
	n, err := s.play(dst)
	if s.reader != nil && s.reader.Err() != nil {
		n, err = 0, s.reader.Err()
		s.Reset()
	}
	return n, err
}

// Pause queues silence, of a minute at most.
func (s *Speaker) Pause(milliseconds int) {
	if milliseconds > 0 {
		s.add(piece{kind: silence, length: min(milliseconds, maxPause) * millisecond})
	}
}

// Prompt queues the prompt of that name, and reports whether the voice has it.
// For a damaged voice it reports true, and Read gives the cause.
func (s *Speaker) Prompt(name string) bool {
	var key [voicefile.MaxKey]byte
	if s.voice == nil || len(name) > len(key) {
		return false
	}
	u := s.reader.Unit(voicefile.Prompts, key[:copy(key[:], name)])
	s.add(piece{kind: sound, start: u.Start, length: u.Length})
	return u.Length > 0 || s.reader.Err() != nil
}

// Say queues a text. Digits are spelled out and punctuation makes pauses. A word
// in square brackets, or one that the voice cannot say, sounds as the Gap tone.
func (s *Speaker) Say(text []byte) {
	if s.voice == nil {
		s.Tone(Gap)
		return
	}
	s.setScript(text)
	words := s.script.Words
	for i := 0; i < len(words); {
		if u, n := s.longestUnit(i); n > 0 {
			s.endClause()
			s.add(piece{kind: sound, start: u.Start, length: u.Length})
			i += n
		} else if i++; s.pronounce(i - 1) {
			s.addWord(i - 1)
		} else {
			s.endClause()
			s.Tone(Gap)
		}
		if after := words[i-1].Break; after != voicefile.NoBreak {
			if s.endClause(); i < len(words) {
				s.Pause(pauses[after])
			}
		}
	}
}

// CanSay reports whether Say would speak a text with no Gap tone. It leaves the queue alone.
func (s *Speaker) CanSay(text string) bool {
	if s.voice == nil {
		return false
	}
	s.setScript([]byte(text))
	for i := 0; i < len(s.script.Words); {
		_, n := s.longestUnit(i)
		if n == 0 && !s.pronounce(i) {
			return false
		}
		i += max(1, n)
	}
	return true
}

func (s *Speaker) setScript(text []byte) {
	s.script.Set(s.voice.language, text)
	for i := range len(s.script.Words) - 1 {
		if w := &s.script.Words[i]; w.Break == voicefile.FullStop && s.reader.Abbreviates(s.script.Keys(i, i+1)) {
			w.Break = voicefile.NoBreak
		}
	}
}

// longestUnit returns the unit that says the most words from word i on, and their number.
func (s *Speaker) longestUnit(i int) (best voicefile.Unit, n int) {
	words := s.script.Words
	startsClause := i == 0 || words[i-1].Break != voicefile.NoBreak
	for j := i; j < len(words) && !words[j].Gap; j++ {
		u := s.reader.Unit(voicefile.Units, s.script.Keys(i, j+1))
		wholeClause := startsClause && words[j].Break != voicefile.NoBreak
		if u.Length > 0 && (u.Recorded || wholeClause || s.voice.file.Phones == 0) {
			best, n = u, j+1-i
		}
		if !u.Continues {
			break
		}
	}
	return best, n
}

// pronounce sets s.phones to those of word i, and reports whether there are any.
func (s *Speaker) pronounce(i int) bool {
	if s.script.Words[i].Gap || s.voice.file.Phones == 0 {
		return false
	}
	s.phones = s.reader.AppendPhones(s.phones[:0], s.script.Keys(i, i+1))
	return len(s.phones) > 0 && !slices.ContainsFunc(s.phones, func(p voicefile.Phone) bool {
		return uint32(p%voicefile.MaxPhones) >= s.voice.file.Phones
	})
}

// addWord adds word i, with s.phones, to the clause.
func (s *Speaker) addWord(i int) {
	var edges voicefile.Place
	if len(s.clause) == 0 {
		s.clause, edges = append(s.clause, voicefile.Slot{}), voicefile.FirstWord
	}
	if s.script.Words[i].Break != voicefile.NoBreak {
		edges |= voicefile.LastWord
	}
	s.clause = voicefile.AppendSlots(s.clause, s.script.Keys(i, i+1), s.phones, edges)
}

// endClause queues the diphones of the words that are waiting.
func (s *Speaker) endClause() {
	if len(s.clause) > 0 {
		s.clause = append(s.clause, voicefile.Slot{})
		s.choose(s.clause, &s.player)
		s.clause = s.clause[:0]
	}
}
