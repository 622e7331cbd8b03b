package tts

// A Tone is a signal that needs no language.
type Tone uint8

// The tones differ in rhythm as well as pitch, so that they are told apart in noise.
const (
	Gap           Tone = iota // one short blip: a word is missing here
	Ready                     // two rising notes
	NotUnderstood             // two falling notes
	Fault                     // three low notes
)

// tunes give each note in hertz, with 0 for a rest, and in milliseconds.
var tunes = [...][]struct{ pitch, length int }{
	Gap:           {{0, 40}, {1000, 90}, {0, 40}},
	Ready:         {{660, 90}, {990, 140}},
	NotUnderstood: {{620, 130}, {0, 40}, {415, 240}},
	Fault:         {{330, 200}, {0, 90}, {330, 200}, {0, 90}, {330, 400}},
}

// Tone queues a tone. One that is not defined sounds as Fault.
func (s *Speaker) Tone(t Tone) {
	for _, n := range tunes[min(t, Fault)] {
		if n.pitch == 0 {
			s.Pause(n.length)
		} else {
			s.add(piece{kind: note, start: n.pitch, length: n.length * millisecond})
		}
	}
}
