package amtrain

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/manifest"
)

// Augmentation adds altered copies of every recording, so that a model serves
// voices and places that it has not heard.
type Augmentation struct {
	Copies int       // each at another speed and vocal-tract length
	Noises [][]int16 // mixed into half of the copies
}

// The ranges that alterations are drawn from.
var (
	speeds         = []int{90, 100, 110} // percent
	maxWarp        = 0.15                // as a logarithm
	minSNR, maxSNR = 8.0, 30.0
	xBias          = map[string]float64{}
)

// ReadNoises returns the first half of each recording in a manifest. The second is left for testing.
func ReadNoises(ctx context.Context, path string) ([][]int16, error) {
	clips, err := manifest.Read(path)
	if err != nil {
		return nil, err
	}
	noises := make([][]int16, len(clips))
	for i, clip := range clips {
		samples, err := clip.Samples(ctx)
		if err != nil {
			return nil, err
		}
		if noises[i] = samples[:len(samples)/2]; power(noises[i]) == 0 {
			return nil, clip.Wrap(fmt.Errorf("%s has no noise in its first half", clip.Audio))
		}
	}
	return noises, nil
}

// An alteration is one imagined speaker in one imagined place.
type alteration struct {
	warp, speed float64
	resampler   *pcm.Resampler
	noise       []int16 // nil for none
	snr         float64 // decibels
	fresh       bool    // whether each utterance is the first that the headset hears
}

func (a Augmentation) draw(random *rand.Rand, speaker string) (alteration, error) {
	percent := speeds[random.IntN(len(speeds))]
	c := alteration{speed: float64(percent) / 100, fresh: random.IntN(3) > 0}
	// Playing faster raises the formants, and the warp takes that back.
	c.warp = min(max(c.speed*math.Exp(xBias[speaker]+maxWarp*(2*random.Float64()-1)), 0.7), 1.3)
	if len(a.Noises) > 0 && random.IntN(2) == 0 {
		c.noise, c.snr = a.Noises[random.IntN(len(a.Noises))], minSNR+(maxSNR-minSNR)*random.Float64()
	}
	var err error
	c.resampler, err = pcm.NewResampler(pcm.Rate*percent/100, pcm.Rate)
	return c, err
}

// apply returns the samples at the new speed and with the noise. The warp is the front end's to apply.
func (c alteration) apply(samples []int16, random *rand.Rand) []int16 {
	out := c.resampler.Flush(c.resampler.Append(nil, samples))
	if c.noise == nil {
		return out
	}
	gain := math.Sqrt(power(out) / power(c.noise) / math.Pow(10, c.snr/10))
	at := random.IntN(len(c.noise))
	for i := range out {
		out[i] = pcm.Clip(int32(out[i]) + int32(gain*float64(c.noise[at])))
		if at++; at == len(c.noise) {
			at = 0
		}
	}
	return out
}

func power(samples []int16) float64 {
	var sum int64
	for _, x := range samples {
		sum += int64(x) * int64(x)
	}
	return float64(sum) / float64(max(len(samples), 1))
}
