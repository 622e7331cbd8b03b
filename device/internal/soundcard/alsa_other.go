//go:build portaudio && !linux

package soundcard

func splitBuffers() {}
func releaseCards() {}

// Only Linux's sound libraries chatter.
func muteLibraries() (restore func()) { return func() {} }
