package soundcard

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dragoman/internal/pcm"
)

const (
	// bufferBlocks is what each card is asked to buffer. It costs no latency: a
	// microphone's buffer is kept empty, and a speaker's holds queuedBlocks.
	bufferBlocks = 16
	// queuedBlocks is how late the speakers may be served, and what they add to each answer.
	queuedBlocks = 5
)

// errOverrun means that a stream lost samples or ran dry, and has carried on.
var errOverrun = errors.New("overrun")

var silence [block]int16

// A stream is one direction of one device, with interleaved channels.
type stream interface {
	start() error
	// transfer reads or writes all of frames, and blocks until it can.
	transfer(frames []int16) error
	// available returns how many frames could be transferred without blocking.
	available() int
	close()
}

// A line is a stream in whatever form the device would take.
type line struct {
	stream
	name           string
	rate, channels int
	resampler      *pcm.Resampler // nil at 16 kHz
	frames         []int16        // scratch for a block in the device's form
	dead           bool
}

// openLine prefers the forms that need the least conversion.
func openLine(s system, d Device, input bool) (*line, error) {
	most := d.Outputs
	if input {
		most = d.Inputs
	}
	var first error
	for _, rate := range slices.Compact([]int{pcm.Rate, d.Rate, 48000, 44100}) {
		for _, channels := range slices.Compact([]int{1, min(2, most), most}) {
			opened, err := s.open(d, input, rate, channels)
			if first = cmp.Or(first, err); err != nil {
				continue
			}
			l := &line{stream: opened, name: d.Name, rate: rate, channels: channels}
			l.frames = make([]int16, (l.blockFrames()+2)*channels)
			if from, to := rate, pcm.Rate; from != to {
				if !input {
					from, to = to, from
				}
				if l.resampler, err = pcm.NewResampler(from, to); err != nil {
					opened.close()
					continue
				}
			}
			return l, nil
		}
	}
	return nil, fmt.Errorf("%s: cannot be opened: %w", d.Name, first)
}

func (l *line) blockFrames() int { return block * l.rate / pcm.Rate }

type microphone struct {
	*line
	mixer pcm.Mixer
	ready []int16 // converted, and not yet asked for
}

func newMicrophone(l *line) *microphone {
	return &microphone{line: l, ready: make([]int16, 0, 2*block+2)}
}

func (m *microphone) read(samples []int16) (overrun error) {
	for len(m.ready) < block {
		frames := m.frames[:m.blockFrames()*m.channels]
		if err := m.transfer(frames); errors.Is(err, errOverrun) {
			overrun = err
		} else if err != nil {
			clear(samples)
			return err
		}
		if m.channels > 1 {
			frames = m.mixer.Mix(frames, m.channels)
		}
		if m.resampler != nil {
			m.ready = m.resampler.Append(m.ready, frames)
		} else {
			m.ready = append(m.ready, frames...)
		}
	}
	m.ready = m.ready[:copy(m.ready, m.ready[copy(samples, m.ready):])]
	return overrun
}

type speaker struct {
	*line
	primed bool
	quiet  bool // the last block was silence
	skip   bool // leave out the next block of silence
	room   int  // what available said with queuedBlocks in the buffer
}

func newSpeaker(l *line) *speaker { return &speaker{line: l} }

func (s *speaker) write(samples []int16) error {
	if !s.primed {
		for range queuedBlocks {
			if err := s.put(silence[:]); err != nil && !errors.Is(err, errOverrun) {
				return err
			}
		}
		s.primed, s.room = true, s.available()
	}
	s.quiet = &samples[0] == &silence[0]
	if s.quiet && s.skip {
		s.skip = false
		return nil
	}
	err := s.put(samples)
	if errors.Is(err, errOverrun) {
		s.primed = false // it restarted with nothing in hand, and would run dry again
	}
	return err
}

func (s *speaker) put(samples []int16) error {
	mono := s.frames[:0]
	if s.resampler != nil {
		mono = s.resampler.Append(mono, samples)
	} else {
		mono = append(mono, samples...)
	}
	frames := s.frames[:len(mono)*s.channels]
	for i := len(mono) - 1; i >= 0 && s.channels > 1; i-- {
		for channel := s.channels - 1; channel >= 0; channel-- {
			frames[i*s.channels+channel] = mono[i]
		}
	}
	return s.transfer(frames)
}
