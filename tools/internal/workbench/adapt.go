package workbench

import (
	"context"
	"fmt"
	"path/filepath"

	"dragoman/asr"
	"dragoman/internal/packfile"
	"dragoman/tools/internal/amtrain"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/progress"
)

const (
	// setAsideEvery is how often a take is kept out of adaptation, to measure it with.
	setAsideEvery = 5
	// minTakes is about half a minute of speech. Less would say more about its words than about its voice.
	minTakes = 12
)

type takes []manifest.Clip

// takes returns the recordings that have their speaker's consent noted.
func (w *Workbench) takes() (training, setAside takes, err error) {
	s, err := w.folder.openSheet(takesFile, takeColumns...)
	if err != nil {
		return nil, nil, err
	}
	for row, r := range s.rows {
		clip := manifest.Clip{Audio: filepath.Join(w.folder.path(packsrc.RecordingsFolder), s.get(row, "audio")),
			Speaker: s.get(row, "speaker"), Text: s.get(row, "text"), Origin: fmt.Sprintf("%s:%d", takesFile, r.Line)}
		switch {
		case s.get(row, "consent") == "":
		case row%setAsideEvery == setAsideEvery-1:
			setAside = append(setAside, clip)
		default:
			training = append(training, clip)
		}
	}
	return training, setAside, nil
}

// adapt writes the guest's acoustic model for the next build, and returns its path.
func (w *Workbench) adapt(ctx context.Context, src *packsrc.Source, training takes) (string, error) {
	language, err := w.unadapted(ctx, src)
	if err != nil {
		return "", err
	}
	model := language.Acoustic
	if len(training) >= minTakes {
		progress.Printf(ctx, "adapting the recognizer to %d recordings", len(training))
		if model, err = amtrain.Adapt(ctx, model, amtrain.Data{Clips: training, Lexicon: language.Lexicon}); err != nil {
			return "", err
		}
	} else if len(training) > 0 {
		progress.Printf(ctx, "not adapting: that needs %d recordings, and there are %d", minTakes, len(training))
	}
	path, err := w.folder.workFile(src.Guest + ".am")
	if err != nil {
		return "", err
	}
	return path, model.Save(path)
}

// errorRate returns the word error rate of a pack's recognizer as text, or why there is none.
func (t takes) errorRate(ctx context.Context, code string, data []byte) string {
	pack, err := packbuild.Parse("the pack", data)
	if err != nil {
		return err.Error()
	}
	section, err := pack.Section(packfile.Recognizer.Of(code))
	if err != nil {
		return err.Error()
	}
	model, err := asr.Open(section)
	if err != nil {
		return err.Error()
	}
	outcomes, err := asreval.Run(ctx, model, t, asreval.Options{})
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%.1f%%", asreval.Summarise(outcomes).Errors.Score())
}
