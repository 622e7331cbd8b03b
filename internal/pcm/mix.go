package pcm

// deadRatio is how much weaker than the strongest a channel must be to count as
// not connected: 36 dB.
const deadRatio = 64

// A Mixer averages interleaved channels to one. It leaves out a channel that
// has been silent so far, since a microphone on one side of a stereo input
// would otherwise lose half its level. The zero value is ready for use.
type Mixer struct {
	peaks [maxChannels]int32
}

// Mix overwrites the start of frames with its mono samples, and returns them.
func (m *Mixer) Mix(frames []int16, channels int) []int16 {
	if channels == 1 {
		return frames
	}
	var strongest int32
	for c := range channels {
		peak := m.peaks[c]
		for i := c; i < len(frames); i += channels {
			peak = max(peak, int32(frames[i]), -int32(frames[i]))
		}
		m.peaks[c], strongest = peak, max(strongest, peak)
	}
	var space [maxChannels]uint8
	live := space[:0]
	for c, peak := range m.peaks[:channels] {
		if peak*deadRatio >= strongest {
			live = append(live, uint8(c))
		}
	}
	// The board has no divide instruction.
	const shift = 24
	share := int64(1 << shift / len(live))
	mono := frames[:len(frames)/channels]
	for i := range mono {
		var sum int32
		for _, c := range live {
			sum += int32(frames[i*channels+int(c)])
		}
		mono[i] = int16((int64(sum)*share + 1<<(shift-1)) >> shift)
	}
	return mono
}
