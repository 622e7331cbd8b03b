// Package amtrain trains acoustic models and adapts them.
//
// Recordings become a corpus of features, with altered copies for
// augmentation. Each round then aligns the unaltered features with their
// transcripts, gathers statistics from all copies under that alignment, and
// estimates the model anew. Work is divided by utterance for aligning and by
// codebook for gathering, so sums keep their order on any number of cores.
package amtrain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/features"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// MaxClipSeconds bounds a clip to train on, since forward-backward keeps every frame's states.
const MaxClipSeconds = 120

// Data is what a model learns from.
type Data struct {
	Clips   []manifest.Clip
	Lexicon *lexicon.Lexicon // it is taught the transcripts' vowelled words
	Augmentation
}

type corpus struct {
	utterances []*utterance
	speakers   int
}

type utterance struct {
	clip    manifest.Clip
	speaker int
	words   []forced.Word
	copies  []version // the first is unaltered
	visits  []forced.Visit
	unfit   bool // the user has been told that it could not be aligned
}

// A version is an utterance's features, after any alteration.
type version struct {
	frames []gmm.Frame
	speed  float64
}

// at returns the frame that corresponds to frame t of the unaltered utterance.
func (v version) at(t int32) *gmm.Frame {
	return &v.frames[min(int((float64(t)+0.5)/v.speed), len(v.frames)-1)]
}

// load pronounces the transcripts with m's phones, and computes features with its front end.
func load(ctx context.Context, m *acoustic.Model, data Data) (*corpus, error) {
	c, err := transcribe(ctx, m, data)
	if err != nil {
		return nil, err
	}
	return c, c.eachSession(ctx, "Computing features", func(_ int, session []*utterance, recordings [][]int16) error {
		e := features.NewExtractor(m.Front)
		for i, u := range session {
			if u.clip.Speaker == "" {
				e.Reset()
			}
			u.copies = []version{{e.Utterance(recordings[i]), 1}}
		}
		return nil
	})
}

func transcribe(ctx context.Context, m *acoustic.Model, data Data) (*corpus, error) {
	if len(data.Clips) == 0 {
		return nil, errors.New("there are no recordings to learn from")
	}
	for _, clip := range data.Clips {
		data.Lexicon.Teach(clip.Text)
	}
	c, speakers := &corpus{}, map[string]int{}
	pronouncer := forced.NewPronouncer(m, data.Lexicon.Candidates)
	stage := progress.Start(ctx, "Pronouncing the texts", len(data.Clips))
	defer stage.Done()
	for _, clip := range data.Clips {
		words, err := pronouncer.Words(data.Lexicon.Spoken(clip.Text))
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, clip.Wrap(err)
		}
		if stage.Add(1); len(words) == 0 {
			progress.Printf(ctx, "%v", clip.Wrap(fmt.Errorf("%s has no text, and is taken to hold no speech", clip.Audio)))
		}
		if _, ok := speakers[clip.Speaker]; !ok {
			speakers[clip.Speaker] = len(speakers)
		}
		c.utterances = append(c.utterances, &utterance{clip: clip, speaker: speakers[clip.Speaker], words: words})
	}
	c.speakers = len(speakers)
	return c, nil
}

// bySpeaker lists each speaker's utterances, shuffled, since a manifest often has like ones together.
func (c *corpus) bySpeaker() [][]*utterance {
	lists := make([][]*utterance, c.speakers)
	for _, i := range rand.New(rand.NewPCG(0, 0)).Perm(len(c.utterances)) {
		u := c.utterances[i]
		lists[u.speaker] = append(lists[u.speaker], u)
	}
	return lists
}

// eachSession reads the recordings in short runs of one speaker, over which the
// front end may carry its estimate of the channel. It visits them in parallel.
func (c *corpus) eachSession(ctx context.Context, title string, visit func(number int, session []*utterance, recordings [][]int16) error) error {
	const length = 8
	var sessions [][]*utterance
	for _, list := range c.bySpeaker() {
		sessions = slices.AppendSeq(sessions, slices.Chunk(list, length))
	}
	stage := progress.Start(ctx, title, len(c.utterances))
	defer stage.Done()
	return parallel.For(ctx, len(sessions), func(_, number int) (err error) {
		session := sessions[number]
		defer stage.Add(len(session))
		recordings := make([][]int16, len(session))
		for i, u := range session {
			if recordings[i], err = u.clip.Samples(ctx); err != nil {
				return err
			}
			if len(recordings[i]) > MaxClipSeconds*pcm.Rate {
				return u.clip.Wrap(fmt.Errorf("%s is longer than %d seconds; cut it with 'dragoman asr align'", u.clip.Audio, MaxClipSeconds))
			}
		}
		return visit(number, session, recordings)
	})
}

// align finds every utterance's visits under m, and returns the mean log likelihood of a frame.
func (c *corpus) align(ctx context.Context, m *acoustic.Model, title string) (float64, error) {
	mixtures := gmm.Compile(m)
	aligners := make([]*forced.Aligner, parallel.Workers())
	likelihoods := make([]float64, len(c.utterances))
	stage := progress.Start(ctx, title, len(c.utterances))
	err := parallel.For(ctx, len(c.utterances), func(worker, i int) error {
		if aligners[worker] == nil {
			aligners[worker] = forced.NewAligner(m, mixtures)
		}
		u := c.utterances[i]
		occupancy, _ := aligners[worker].Occupy(u.copies[0].frames, u.words)
		u.visits, likelihoods[i] = occupancy.Visits, occupancy.Likelihood
		stage.Add(1)
		return nil
	})
	if stage.Done(); err != nil {
		return 0, err
	}
	if !slices.ContainsFunc(c.utterances, func(u *utterance) bool { return u.visits != nil }) {
		return 0, c.utterances[0].clip.Wrap(errors.New("neither this recording nor any other fits its text"))
	}
	sum, frames := 0.0, 0
	for i, u := range c.utterances {
		if u.visits != nil {
			sum, frames = sum+likelihoods[i], frames+len(u.copies[0].frames)
		} else if !u.unfit {
			u.unfit = true
			progress.Printf(ctx, "%v", u.clip.Wrap(fmt.Errorf("%s does not fit its text, and is left out", u.clip.Audio)))
		}
	}
	return sum / float64(frames), nil
}

// countFrames adds to each phone's count of the frames that it has learned from.
func (c *corpus) countFrames(m *acoustic.Model) {
	var frames [acoustic.MaxPhones]float64
	for _, u := range c.utterances {
		for _, v := range u.visits {
			frames[v.Phone] += float64(v.Probability)
		}
	}
	for i := range m.Phones {
		m.Phones[i].Frames += int(frames[i] + 0.5)
	}
}

// spread returns the mean and variance of all unaltered frames.
func (c *corpus) spread() (all [acoustic.Streams]acoustic.Gaussian) {
	for stream := range all {
		var sum, one gmm.Moments
		sum.AddGaussian(&acoustic.Gaussian{}, 1e-6) // for a corpus without frames
		for _, u := range c.utterances {
			for t := range u.copies[0].frames {
				one.Set(gmm.Stream(&u.copies[0].frames[t], stream))
				sum.Add(&one, 1)
			}
		}
		all[stream] = sum.Gaussian(&gmm.Vector{})
	}
	return all
}
