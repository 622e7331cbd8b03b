// Package scene stages a conversation for a headset's two microphones out of
// single recordings, for the board's tests and benchmarks.
package scene

import (
	"math"
	"time"

	"dragoman/internal/pcm"
)

// leakDB is the level of each voice at the other side's microphone.
const leakDB = -15

// The sides.
const (
	Wearer = iota
	Guest
)

// A Scene is what each microphone hears, by side. The zero value is empty.
type Scene struct {
	Microphones [2][]int16
}

// Say adds a recording, and then a pause. It returns when the speech in it ends.
func (s *Scene) Say(side int, recording []int16, pause time.Duration) (end time.Duration) {
	_, last := extent(recording)
	end = s.Length() + last
	leak := math.Pow(10, leakDB/20.0)
	s.Microphones[side] = append(s.Microphones[side], recording...)
	for _, sample := range recording {
		s.Microphones[1-side] = append(s.Microphones[1-side], int16(math.Round(float64(sample)*leak)))
	}
	s.Wait(pause)
	return end
}

// Wait adds silence.
func (s *Scene) Wait(pause time.Duration) {
	for side := range s.Microphones {
		s.Microphones[side] = append(s.Microphones[side], make([]int16, toSamples(pause))...)
	}
}

// Length returns how long the scene is.
func (s *Scene) Length() time.Duration { return Duration(len(s.Microphones[0])) }

// toSamples converts a time to samples.
func toSamples(d time.Duration) int { return int(d / (time.Second / pcm.Rate)) }

// Duration converts samples to a time.
func Duration(samples int) time.Duration { return time.Duration(samples) * (time.Second / pcm.Rate) }

// extent returns where a recording is first and last within 25 dB of its loudest
// 20 ms. It owes nothing to the headset's endpointer, so that it can check it.
func extent(recording []int16) (first, last time.Duration) {
	const frame = pcm.Rate / 50
	energies := make([]float64, len(recording)/frame)
	peak := 0.0
	for i := range energies {
		for _, sample := range recording[i*frame:][:frame] {
			energies[i] += float64(sample) * float64(sample)
		}
		peak = max(peak, energies[i])
	}
	for i, energy := range energies {
		if energy > peak/316 {
			if last == 0 {
				first = Duration(i * frame)
			}
			last = Duration((i + 1) * frame)
		}
	}
	return first, last
}

// A Sound is one stretch of playback.
type Sound struct {
	Start   time.Duration
	Samples []int16
}

// Sounds cuts what a speaker played at every half second of perfect silence.
func Sounds(played []int16) (sounds []Sound) {
	start, last := -1, 0
	for i := 0; i <= len(played); i++ {
		if start >= 0 && (i == len(played) || i-last > pcm.Rate/2) {
			sounds, start = append(sounds, Sound{Duration(start), played[start : last+1]}), -1
		}
		if i < len(played) && played[i] != 0 {
			if last = i; start < 0 {
				start = i
			}
		}
	}
	return sounds
}
