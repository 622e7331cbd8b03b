package voice

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dragoman/internal/pcm"
)

const (
	millisecond = pcm.Rate / 1000
	maxSeconds  = 120
	maxClip     = maxSeconds * pcm.Rate

	// speechLevel is the root mean square of speech in every clip: 20 dB below full scale.
	speechLevel = 3277
	highestPeak = 29000 // leaves room for the codec's error
	powerBlock  = 10 * millisecond
	// keptEdge is kept on each side of what is surely speech, for its soft start and end.
	keptEdge = 40 * millisecond
	ramp     = 8 * millisecond
)

// condition trims the silence around a clip, and brings it to the common level.
func condition(samples []int16) ([]int16, error) {
	if len(samples) > maxClip {
		return nil, fmt.Errorf("longer than the %d seconds that one prompt or phrase may last", maxSeconds)
	}
	samples = withoutRumble(samples)
	power := blockPowers(samples)
	sorted := slices.Sorted(slices.Values(power))
	// Speech is over 50 dB below full scale only if the microphone was off.
	if len(power) == 0 || sorted[len(sorted)-1] < 100*100 {
		return nil, errors.New("it holds no speech, only silence")
	}
	// The threshold is 10 dB over the room, but from 20 to 40 dB under the loudest moment.
	room, loudest := sorted[len(sorted)/10], sorted[len(sorted)-1]
	threshold := min(loudest/100, max(loudest/10000, room*10))
	first, last := speechBlocks(power, threshold)
	return level(samples[max(0, first*powerBlock-keptEdge):min(len(samples), last*powerBlock+keptEdge)]), nil
}

// speechBlocks returns the range of blocks that holds speech. A short sound
// that stands well apart at either end is the click of the record button.
func speechBlocks(power []float64, threshold float64) (first, last int) {
	const click, apart = 4, 20 // blocks
	var runs [][2]int
	for i, p := range power {
		if n := len(runs); p >= threshold && n > 0 && i-runs[n-1][1] < apart {
			runs[n-1][1] = i + 1
		} else if p >= threshold {
			runs = append(runs, [2]int{i, i + 1})
		}
	}
	if speech := slices.DeleteFunc(slices.Clone(runs), func(r [2]int) bool { return r[1]-r[0] <= click }); len(speech) > 0 {
		runs = speech
	}
	return runs[0][0], runs[len(runs)-1][1]
}

// withoutRumble removes a constant offset, and what lies below about 40 Hz.
func withoutRumble(samples []int16) []int16 {
	out := make([]int16, len(samples))
	var slow int32 // in 256ths
	for i, v := range samples {
		if i == 0 {
			slow = int32(v) << 8
		}
		slow += (int32(v)<<8 - slow) >> 6
		out[i] = pcm.Clip(int32(v) - slow>>8)
	}
	return out
}

func blockPowers(samples []int16) (power []float64) {
	for block := range slices.Chunk(samples, powerBlock) {
		var sum int64
		for _, v := range block {
			sum += int64(v) * int64(v)
		}
		power = append(power, float64(sum)/powerBlock)
	}
	return power
}

// level scales a sound in place so that its speech, pauses aside, is at speechLevel, and ramps its ends.
func level(samples []int16) []int16 {
	power := blockPowers(samples)
	loudest := slices.Max(power)
	var sum, n float64
	for _, p := range power {
		if p >= loudest/1000 {
			sum, n = sum+p, n+1
		}
	}
	peak := max(1, float64(slices.Max(samples)), -float64(slices.Min(samples)))
	gain := min(speechLevel/math.Sqrt(sum/n), highestPeak/peak)
	for i, v := range samples {
		samples[i] = int16(math.Round(float64(v) * gain * float64(min(ramp, i, len(samples)-1-i)) / ramp))
	}
	return samples
}
