//go:build portaudio && !linux

package soundcard

func splitBuffers() {}

// Only Linux's sound libraries chatter.
func muteLibraries() (restore func()) { return func() {} }
