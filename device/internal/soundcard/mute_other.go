//go:build portaudio && !linux

package soundcard

// Only Linux's sound libraries chatter.
func muteLibraries() (restore func()) { return func() {} }
