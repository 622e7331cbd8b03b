// Package asreval runs a recognizer over the clips of a manifest and scores what it heard.
package asreval

import (
	"context"
	"slices"
	"strings"

	"dragoman/asr"
	"dragoman/internal/lang"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// Options say how the clips are heard.
type Options struct {
	// Session carries the channel and the noise from each clip to the next.
	Session bool
	// Expect is a kind of reply to lean towards.
	Expect string
}

// An Outcome is what became of one clip.
type Outcome struct {
	Clip     manifest.Clip
	Samples  int
	Result   asr.Result
	Evidence [][]int32
	Heard    string
	Errors   metric.Errors
}

// Run recognises every clip.
func Run(ctx context.Context, model *asr.Model, clips []manifest.Clip, opt Options) ([]Outcome, error) {
	stage := progress.Start(ctx, "recognising", len(clips))
	defer stage.Done()
	outcomes := make([]Outcome, len(clips))
	recognizers := make([]*asr.Recognizer, parallel.Workers())
	hear := func(worker, i int) error {
		samples, err := clips[i].Samples(ctx)
		if err != nil {
			return err
		}
		if recognizers[worker] == nil {
			recognizers[worker] = asr.NewRecognizer(model)
		}
		r := recognizers[worker]
		if opt.Session {
			r.Begin()
		} else {
			r.Reset()
		}
		r.Expect(opt.Expect)
		for second := range slices.Chunk(samples, asr.SampleRate) {
			if err := ctx.Err(); err != nil {
				return err
			}
			r.Write(second)
		}
		outcomes[i] = outcome(clips[i], len(samples), r)
		stage.Add(1)
		return ctx.Err()
	}
	if !opt.Session {
		return outcomes, parallel.For(ctx, len(clips), hear)
	}
	for i := range clips {
		if err := hear(0, i); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

func outcome(clip manifest.Clip, samples int, r *asr.Recognizer) Outcome {
	o := Outcome{Clip: clip, Samples: samples, Result: *r.End(), Evidence: r.Evidence()}
	o.Result.Words = slices.Clone(o.Result.Words)
	var heard []byte
	for _, word := range o.Result.Words {
		heard = lang.AppendPiece(heard, word.Text)
	}
	o.Heard = strings.TrimSpace(string(heard))
	o.Errors = metric.WER(metric.Words(o.Heard), metric.Words(clip.Text))
	return o
}

// A Summary totals some outcomes.
type Summary struct {
	Clips   int
	Seconds float64
	Errors  metric.Errors
	// Right counts the clips that were heard without an error.
	Right, Accepted, AcceptedRight int
}

// Summarise totals the outcomes.
func Summarise(outcomes []Outcome) (s Summary) {
	for _, o := range outcomes {
		s.Clips++
		s.Seconds += float64(o.Samples) / asr.SampleRate
		s.Errors.Add(o.Errors)
		right := o.Errors.Edits() == 0
		if right {
			s.Right++
		}
		if o.Result.Accepted {
			s.Accepted++
			if right {
				s.AcceptedRight++
			}
		}
	}
	return s
}

// Percent returns n as a percentage of the clips.
func (s Summary) Percent(n int) float64 { return 100 * float64(n) / float64(max(s.Clips, 1)) }
