package amtrain

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/features"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/parallel"
)

// Augmentation adds altered copies of every recording, so that a model serves
// voices and places that it has not heard.
type Augmentation struct {
	Copies int       // each at another speed and vocal-tract length
	Noises [][]int16 // mixed into half of the copies
}

// The ranges that alterations are drawn from.
const (
	maxWarp        = 0.14      // as a logarithm, on each side of the average voice
	minSNR, maxSNR = 8.0, 30.0 // decibels
)

var speeds = [...]int{90, 100, 110} // percent

// augment adds the altered copies. The corpus must be aligned, and m is what an average voice sounds like.
func (c *corpus) augment(ctx context.Context, m *acoustic.Model, a Augmentation) error {
	if a.Copies == 0 {
		return nil
	}
	centres, err := c.centres(ctx, m)
	if err != nil {
		return err
	}
	return c.eachSession(ctx, "Altering copies", func(number int, session []*utterance, recordings [][]int16) error {
		random, e := rand.New(rand.NewPCG(uint64(number), 1)), features.NewExtractor(m.Front)
		for k := range a.Copies {
			// Each copy has its own part of the range of warps, so that few copies still cover it.
			part := (float64(k) + random.Float64()) / float64(a.Copies)
			change, err := a.draw(random, centres[session[0].speaker]+maxWarp*(2*part-1))
			if err != nil {
				return err
			}
			e.SetWarp(change.warp)
			for i, u := range session {
				if i == 0 || change.fresh || u.clip.Speaker == "" {
					e.Reset()
				}
				if frames := e.Utterance(change.apply(recordings[i], random)); len(frames) > 0 {
					u.copies = append(u.copies, version{frames, change.speed})
				}
			}
		}
		return nil
	})
}

// centres finds for each speaker the logarithm of the warp that brings the
// voice nearest to m. Without it, the copies of a high voice would all be high.
func (c *corpus) centres(ctx context.Context, m *acoustic.Model) ([]float64, error) {
	const enough = 12 * pcm.Rate
	warps := []float64{0, -0.04, 0.04, -0.08, 0.08, -0.12, 0.12, 0.16}
	speakers, centres, mixtures := c.bySpeaker(), make([]float64, c.speakers), gmm.Compile(m)
	return centres, parallel.For(ctx, c.speakers, func(_, speaker int) error {
		scorer, e := mixtures.NewScorer(), features.NewExtractor(m.Front)
		scores, heard := make([]float64, len(warps)), 0
		for _, u := range speakers[speaker] {
			if heard >= enough || u.clip.Speaker == "" { // the nameless may be many people
				break
			}
			samples, err := u.clip.Samples(ctx)
			if err != nil {
				return err
			}
			heard += len(samples)
			for i, warp := range warps {
				e.SetWarp(math.Exp(warp))
				e.Reset()
				warped := version{e.Utterance(samples), 1}
				for _, v := range u.visits {
					if int(v.Phone) != m.Silence && v.Probability > 0.5 {
						scorer.Next(warped.at(v.Frame))
						scores[i] += scorer.Score(v.Senone(m))
					}
				}
			}
		}
		centres[speaker] = warps[floats.MaxIdx(scores)]
		return nil
	})
}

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

func (a Augmentation) draw(random *rand.Rand, logWarp float64) (alteration, error) {
	percent := speeds[random.IntN(len(speeds))]
	c := alteration{speed: float64(percent) / 100, fresh: random.IntN(3) > 0}
	// Playing faster raises the formants, and the warp takes that back.
	c.warp = min(max(c.speed*math.Exp(logWarp), 0.7), 1.3)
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
