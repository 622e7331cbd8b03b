//go:build portaudio

package soundcard

// #cgo pkg-config: portaudio-2.0
// #include <portaudio.h>
import "C"

import (
	"errors"
	"fmt"

	"github.com/gordonklaus/portaudio"

	"dragoman/internal/pcm"
)

var native system = new(portAudio)

type portAudio struct {
	devices []*portaudio.DeviceInfo
	leaked  bool // a stream could not be closed
}

func (p *portAudio) start() ([]Device, error) {
	splitBuffers()
	restore := muteLibraries()
	err := portaudio.Initialize()
	restore()
	if err != nil {
		return nil, fmt.Errorf("PortAudio: %w", err)
	}
	if p.devices, err = portaudio.Devices(); err != nil {
		p.stop()
		return nil, fmt.Errorf("PortAudio: %w", err)
	}
	// Having no default is not a failure yet.
	input, _ := portaudio.DefaultInputDevice()
	output, _ := portaudio.DefaultOutputDevice()
	devices := make([]Device, len(p.devices))
	for i, d := range p.devices {
		devices[i] = Device{i, d.Name, d.MaxInputChannels, d.MaxOutputChannels, int(d.DefaultSampleRate), d == input, d == output}
	}
	return devices, nil
}

func (p *portAudio) stop() {
	_ = portaudio.Terminate()
	if p.leaked {
		p.leaked = false
		releaseCards()
	}
}

// open makes a blocking stream: a callback would pass through reflection and a lock.
func (p *portAudio) open(d Device, input bool, rate, channels int) (stream, error) {
	defer muteLibraries()()
	parameters := portaudio.StreamParameters{SampleRate: float64(rate), FramesPerBuffer: block * rate / pcm.Rate}
	end := portaudio.StreamDeviceParameters{Device: p.devices[d.Index], Channels: channels, Latency: bufferBlocks * blockTime}
	if input {
		parameters.Input = end
	} else {
		parameters.Output = end
	}
	s := &portAudioStream{system: p, input: input, perMillisecond: rate * channels / 1000, channels: channels, patience: firstPatience}
	var err error
	if s.stream, err = portaudio.OpenStream(parameters, &s.frames); err != nil {
		return nil, err
	}
	return s, nil
}

// A stream that moves nothing for patience milliseconds is dead. A sound server may be slow to start one.
const patience, firstPatience = 500, 3000

type portAudioStream struct {
	system                   *portAudio
	stream                   *portaudio.Stream
	input                    bool
	channels, perMillisecond int
	patience                 int     // in milliseconds
	frames                   []int16 // the binding looks here at each Read and Write
}

func (s *portAudioStream) start() error { return s.stream.Start() }

func (s *portAudioStream) transfer(frames []int16) (err error) {
	if s.frames = frames; len(frames) == 0 {
		return nil
	}
	if err := s.await(len(frames)); err != nil {
		return err
	}
	if s.input {
		err = s.stream.Read()
	} else {
		err = s.stream.Write()
	}
	if err != nil && (errors.Is(err, portaudio.InputOverflowed) || errors.Is(err, portaudio.OutputUnderflowed)) {
		return errOverrun
	}
	return err
}

// await returns when so many samples can be transferred at once. PortAudio is
// never left to do the waiting: if the card is unplugged meanwhile, it spins for ever.
func (s *portAudioStream) await(samples int) error {
	for waited := 0; waited < s.patience; {
		frames, err := s.ready()
		missing := samples - frames*s.channels
		if err != nil || missing <= 0 {
			s.patience = patience
			return err
		}
		// Sleeping in C keeps this thread, where Go's timers would need another to wake it.
		nap := max(5, missing/s.perMillisecond*3/4)
		C.Pa_Sleep(C.long(nap))
		waited += nap
	}
	return errors.New("it has stopped")
}

func (s *portAudioStream) ready() (frames int, err error) {
	if s.input {
		return s.stream.AvailableToRead()
	}
	return s.stream.AvailableToWrite()
}

// available leaves a failure for the next transfer to find.
func (s *portAudioStream) available() int {
	frames, _ := s.ready()
	return frames
}

func (s *portAudioStream) close() {
	defer muteLibraries()()
	_ = s.stream.Abort()
	if s.stream.Close() != nil {
		s.system.leaked = true
	}
}
