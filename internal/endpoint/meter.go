// Package endpoint finds where turns of speech begin and end, in integers.
//
// A Meter reduces each 10 ms frame of one microphone to a level, follows the
// noise floor beneath it, and says whether the frame stands out as a voice. The
// caller may overrule that, since it knows about the other microphone and the
// speakers. A Detector turns the verdicts into the starts and ends of turns.
package endpoint

import "dragoman/internal/fixed"

// Frame is the number of 16 kHz samples that are judged together: 10 ms.
const Frame = 160

// A Level is a mean square in sixteenths of a decibel. Zero is one step of a
// 16-bit sample, and a full-scale sine is 87 dB.
type Level int32

// DB is one decibel.
const DB Level = 16

const (
	// The floor is the lowest level of the last spans*spanFrames frames. Speech
	// dips to the floor within any two seconds, and a new noise is learnt in as long.
	spans      = 8
	spanFrames = 25

	quietest  = 22 * DB // nothing below this is a voice, however silent the room
	minMargin = 6 * DB  // over a steady floor
	maxMargin = 14 * DB // over a restless one, such as a crowd
	voiceSpan = 32 * DB // from a speaker's loudest vowel to their faintest consonant
	peakDecay = 1       // a frame: 6 dB a second
)

// A Filter measures the level of a stream within the band of speech, which
// leaves out mains hum and the rumble of wind and engines. The zero value is ready for use.
type Filter struct {
	low1, low2 int32 // the states of two one-pole sections, with 8 fraction bits
}

// Level returns the level of the stream's next frame.
func (f *Filter) Level(frame []int16) Level { return toLevel(f.energy(frame)) }

// energy sums squares after two high-pass poles at 340 Hz, which take 32 dB off 50 Hz.
func (f *Filter) energy(frame []int16) uint64 {
	low1, low2 := f.low1, f.low2
	var sum uint64
	for _, s := range frame {
		x := int32(s)<<8 - low1
		low1 += x >> 3
		x -= low2
		low2 += x >> 3
		x >>= 8
		sum += uint64(int64(x) * int64(x))
	}
	f.low1, f.low2 = low1, low2
	return sum
}

func toLevel(energy uint64) Level {
	const lnFrame = 1299 // ln 160 as a fixed.Log
	// A nat of energy is 4.343 dB, and 4.343*DB/fixed.LogOne is 278/1024.
	return max(0, Level((fixed.Ln(energy)-lnFrame)*278>>10))
}

// A Meter follows one microphone. The zero value is ready for use.
type Meter struct {
	Level Level // of the last 30 ms
	Floor Level // of the noise

	filter Filter
	recent [2]uint64    // energies of the two frames before this one
	lowest [spans]Level // of each span; lowest[0] is still being filled
	filled int          // frames in lowest[0]
	begun  bool
	unrest int32 // the mean height of noise above Floor, with 7 more fraction bits
	peak   Level // the loudest recent voice, decaying
}

// Hear takes the next frame and reports whether it stands out from the noise.
func (m *Meter) Hear(frame []int16) bool {
	energy := m.filter.energy(frame)
	if !m.begun {
		m.recent = [2]uint64{energy, energy}
	}
	m.Level = toLevel((energy + m.recent[0] + m.recent[1]) * 85 >> 8)
	m.recent = [2]uint64{energy, m.recent[0]}
	m.trackFloor()

	height := m.Level - m.Floor
	margin := min(maxMargin, minMargin/2+Level(m.unrest>>6))
	margin = max(margin, minMargin)
	if height < margin+2*DB {
		m.unrest += int32(height) - m.unrest>>7
	}
	m.peak = max(m.peak-peakDecay, m.Level)
	// Beside a loud voice, breath, echo and distant talk are not part of the turn.
	margin = max(margin, (m.peak-m.Floor)*3/8)
	return height >= margin && m.Level >= max(quietest, m.peak-voiceSpan)
}

// Forget drops the memory of the last loud sound, which was not this
// microphone's speaker, so that a soft voice just after it is still heard.
func (m *Meter) Forget() { m.peak = 0 }

func (m *Meter) trackFloor() {
	if !m.begun {
		m.begun = true
		for i := range m.lowest {
			m.lowest[i] = m.Level
		}
	}
	if m.filled == spanFrames {
		copy(m.lowest[1:], m.lowest[:])
		m.lowest[0], m.filled = m.Level, 0
	}
	m.filled++
	m.lowest[0] = min(m.lowest[0], m.Level)
	m.Floor = m.lowest[0]
	for _, level := range m.lowest[1:] {
		m.Floor = min(m.Floor, level)
	}
}
