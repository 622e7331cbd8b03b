//go:build portaudio

package soundcard

import (
	"errors"
	"fmt"

	"github.com/gordonklaus/portaudio"

	"dragoman/internal/pcm"
)

var native system = new(portAudio)

type portAudio struct {
	devices []*portaudio.DeviceInfo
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

func (p *portAudio) stop() { _ = portaudio.Terminate() }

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
	s := &portAudioStream{input: input}
	var err error
	if s.stream, err = portaudio.OpenStream(parameters, &s.frames); err != nil {
		return nil, err
	}
	return s, nil
}

type portAudioStream struct {
	stream *portaudio.Stream
	input  bool
	frames []int16 // the binding looks here at each Read and Write
}

func (s *portAudioStream) start() error { return s.stream.Start() }

func (s *portAudioStream) transfer(frames []int16) (err error) {
	if s.frames = frames; len(frames) == 0 {
		return nil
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

// available leaves a failure for the next transfer to find.
func (s *portAudioStream) available() (frames int) {
	if s.input {
		frames, _ = s.stream.AvailableToRead()
	} else {
		frames, _ = s.stream.AvailableToWrite()
	}
	return frames
}

// close has nothing to do about an error: the card has gone, or is being let go.
func (s *portAudioStream) close() {
	defer muteLibraries()()
	_ = s.stream.Abort()
	_ = s.stream.Close()
}
