//go:build !portaudio

package soundcard

var native system = absent{}

// absent stands where PortAudio would in a build without cgo.
type absent struct{}

func (absent) start() ([]Device, error)                    { return nil, errNoPortAudio }
func (absent) open(Device, bool, int, int) (stream, error) { return nil, errNoPortAudio }
func (absent) stop()                                       {}
