// Package pcm brings sound into the one form that the engines use, 16 kHz mono
// 16-bit samples, and writes it out again.
//
// A Reader parses a WAV header, then decodes a block of frames at a time, mixes
// the channels and passes the result through a Resampler. All of it is integer
// arithmetic, so the host and the board get the same samples from the same file.
//
// Files are written with github.com/go-audio/wav. Its decoder is not used: it
// ignores the sample encoding, accepts truncated files and cannot read a pipe.
package pcm

import "math"

// Rate is the number of samples a second that the engines use.
const Rate = 16000

// Limits on input, each far beyond what a recorder of speech produces.
const (
	minRate     = 1000
	maxRate     = 384000
	maxChannels = 64
	// MaxHours bounds a recording that is held in memory, at 115 MB an hour. A stream has no bound.
	MaxHours = 4
)

// Clip saturates v to the range of a sample.
func Clip(v int32) int16 {
	return int16(max(math.MinInt16, min(math.MaxInt16, v)))
}
