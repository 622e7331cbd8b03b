package headset

import (
	"encoding/binary"
	"io"
	"math/bits"
	"os"
	"sync/atomic"
	"time"
)

// An input_event is two longs of time, then a type, a code and a value.
const (
	eventTime = 2 * bits.UintSize / 8
	eventSize = eventTime + 8
	eventKey  = 1
)

// A Button is a key of a Linux input device.
type Button struct {
	code         int // zero for any key
	held, tapped atomic.Bool
}

// OpenButton follows a key of the evdev device at path for the life of the
// process, also if it is unplugged and comes back. Unless wait is set, it must be there now.
func OpenButton(path string, code int, wait bool) (*Button, error) {
	device, err := os.Open(path)
	if err != nil && !wait {
		return nil, err
	}
	b := &Button{code: code}
	go func() {
		for ; ; device, err = os.Open(path) {
			if err == nil {
				b.follow(device)
				device.Close()
			}
			time.Sleep(time.Second)
		}
	}()
	return b, nil
}

// follow reads events until they end, and leaves the button released.
func (b *Button) follow(events io.Reader) {
	defer b.held.Store(false)
	event := make([]byte, eventSize)
	for {
		if _, err := io.ReadFull(events, event); err != nil {
			return
		}
		kind, code := binary.NativeEndian.Uint16(event[eventTime:]), binary.NativeEndian.Uint16(event[eventTime+2:])
		if kind == eventKey && (b.code == 0 || int(code) == b.code) {
			down := binary.NativeEndian.Uint32(event[eventTime+4:]) != 0
			if b.held.Store(down); down {
				b.tapped.Store(true)
			}
		}
	}
}

// poll reports whether the button is down, or has been since the last call.
func (b *Button) poll() bool { return b != nil && (b.tapped.Swap(false) || b.held.Load()) }
