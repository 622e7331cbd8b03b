//go:build portaudio

package soundcard

// #cgo pkg-config: portaudio-2.0
// #include <pa_linux_alsa.h>
import "C"

import "golang.org/x/sys/unix"

// splitBuffers has ALSA's buffers served a block at a time. PortAudio would cut
// them in four, and each quarter is nearly as long as the speakers' whole queue.
func splitBuffers() { C.PaAlsa_SetNumPeriods(bufferBlocks + 1) }

// muteLibraries closes off standard error until restore is called. ALSA and JACK
// print dozens of lines about devices that were only being tried.
func muteLibraries() (restore func()) {
	null, err := unix.Open("/dev/null", unix.O_WRONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return func() {}
	}
	defer unix.Close(null)
	saved, err := unix.FcntlInt(2, unix.F_DUPFD_CLOEXEC, 3)
	if err != nil {
		return func() {}
	}
	_ = unix.Dup3(null, 2, 0)
	return func() {
		_ = unix.Dup3(saved, 2, 0)
		unix.Close(saved)
	}
}
