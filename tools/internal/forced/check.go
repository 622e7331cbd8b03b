package forced

import (
	"context"
	"fmt"
	"strings"

	"dragoman/internal/mfcc"
	"dragoman/internal/pcm"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/features"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// FrameRate is the number of frames in a second.
const FrameRate = pcm.Rate / mfcc.Shift

// maxWords bounds one recording's transcript: four hours of fast speech.
const maxWords = 50000

// A Piece is a passage with its text.
type Piece struct {
	Passage
	Text    string
	Suspect string // the word that fits worst
}

// A transcript is a clip's text, without its empty lines.
type transcript struct {
	lines  []string
	spoken [][]string
	words  [][]Word
}

// Check finds the lines of each clip's text in its recording. It cuts any that is longer than maxSeconds.
func Check(ctx context.Context, m *acoustic.Model, words *lexicon.Lexicon, clips []manifest.Clip, maxSeconds int) ([][]Piece, error) {
	pronouncer := NewPronouncer(m, words.Candidates)
	transcripts := make([]transcript, len(clips))
	for i, clip := range clips {
		if err := transcripts[i].read(ctx, clip.Text, words, pronouncer); err != nil {
			return nil, clip.Wrap(err)
		}
	}
	mixtures, pieces := gmm.Compile(m), make([][]Piece, len(clips))
	var byClip progress.Stage
	if len(clips) > 1 {
		byClip = progress.Start(ctx, "Aligning", len(clips))
		defer byClip.Done()
	}
	aligners := make([]*Aligner, parallel.Workers())
	return pieces, parallel.For(ctx, len(clips), func(worker, i int) error {
		defer byClip.Add(1)
		samples, err := clips[i].Samples(ctx)
		if err != nil || len(transcripts[i].lines) == 0 {
			return err
		}
		start := func(name string, steps int) (stage progress.Stage) {
			if len(clips) == 1 {
				stage = progress.Start(ctx, name, steps)
			}
			return stage
		}
		bySecond := start("Computing features", len(samples)/pcm.Rate+1)
		frames, err := features.NewExtractor(m.Front).Recording(samples, func() error {
			bySecond.Add(1)
			return ctx.Err()
		})
		if bySecond.Done(); err != nil {
			return err
		}
		byFrame := start("Aligning", len(frames))
		defer byFrame.Done()
		if aligners[worker] == nil {
			aligners[worker] = NewAligner(m, mixtures)
		}
		passages, err := aligners[worker].Passages(ctx, frames, transcripts[i].words, maxSeconds*FrameRate, func() { byFrame.Add(1) })
		for _, p := range passages {
			pieces[i] = append(pieces[i], transcripts[i].piece(p))
		}
		return err
	})
}

func (t *transcript) read(ctx context.Context, text string, words *lexicon.Lexicon, pronouncer *Pronouncer) error {
	count := 0
	for number, line := range strings.Split(text, "\n") {
		if err := ctx.Err(); err != nil {
			return err
		}
		spoken := words.Spoken(line)
		if count += len(spoken); count > maxWords {
			return fmt.Errorf("the text has more than %d words; divide it and its recording", maxWords)
		}
		pronounced, err := pronouncer.Words(spoken)
		if err != nil && strings.Contains(text, "\n") {
			return fmt.Errorf("line %d: %w", number+1, err)
		} else if err != nil {
			return err
		}
		if len(spoken) > 0 {
			t.lines, t.spoken, t.words = append(t.lines, line), append(t.spoken, spoken), append(t.words, pronounced)
		}
	}
	return nil
}

func (t *transcript) piece(p Passage) Piece {
	spoken, text := t.spoken[p.Line], t.lines[p.Line]
	if p.Last-p.First < len(spoken) {
		text = strings.Join(spoken[p.First:p.Last], " ")
	}
	return Piece{p, strings.Join(strings.Fields(text), " "), spoken[p.Worst]}
}
