package workbench

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"dragoman/internal/atomicfile"
	"dragoman/packs"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packcheck"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/progress"
)

// maxFindings is as many as a page is useful with. `pack check` lists all.
const maxFindings = 50

// A job is the build that is running, or the last one.
type job struct {
	sync.Mutex
	status
}

type status struct {
	Running  bool      `json:"running"`
	Log      string    `json:"log"`
	Error    string    `json:"error"`
	Measures []measure `json:"measures"`
	Findings []string  `json:"findings"`
	Bytes    int       `json:"bytes"` // of the pack in use; 0 if there is none
	MaxBytes int       `json:"maxBytes"`
}

// A measure compares the pack that was in use with the new one.
type measure struct {
	Name   string `json:"name"`
	Before string `json:"before"`
	After  string `json:"after"`
}

// Write takes the build's progress.
func (j *job) Write(line []byte) (int, error) {
	j.Lock()
	defer j.Unlock()
	j.Log += string(line)
	return len(line), nil
}

func (w *Workbench) packName() string { return w.settings.Name() + ".pack" }

func (w *Workbench) ownPack() string { return w.folder.path(workFolder + "/" + w.packName()) }

// loadLatestPack starts with the last build, or else with a pack of the same languages.
func (w *Workbench) loadLatestPack() error {
	if w.Base != "" {
		base, err := packbuild.Open(w.Base)
		if err != nil {
			return err
		}
		defer base.Close()
	}
	for _, path := range []string{w.ownPack(), w.Base, packbuild.Beside(w.folder.root), packs.DefaultName} {
		data := packs.Default()
		if path != packs.DefaultName {
			data, _ = os.ReadFile(path) // any of them may be missing
		}
		if pack, err := packbuild.Parse(path, data); err == nil && pack.Meta.Name == w.settings.Name() && pack.Verify() == nil {
			w.trial.use(data)
			break
		}
	}
	return nil
}

// unadapted returns the guest's models as they are without the workbench's own
// builds, so that no recording is adapted on twice.
func (w *Workbench) unadapted(ctx context.Context, src *packsrc.Source) (language *packbuild.Language, err error) {
	var opt packbuild.Options
	if opt.Previous, err = packbuild.OpenPrevious(w.Base, packbuild.Beside(w.folder.root)); err != nil {
		return nil, err
	}
	defer opt.Close()
	return packbuild.LoadLanguage(progress.To(ctx, nil), src, src.Guest, opt)
}

type buildRequest struct {
	Adapt bool `json:"adapt"`
}

func (w *Workbench) startBuild(_ context.Context, r buildRequest) (nothing, error) {
	w.job.Lock()
	defer w.job.Unlock()
	if w.job.Running {
		return nothing{}, refusal{http.StatusConflict, "a build is already running"}
	}
	w.job.status = status{Running: true}
	go func() {
		result, err := w.build(progress.To(w.ctx, &w.job), r.Adapt)
		w.job.Lock()
		defer w.job.Unlock()
		if result.Log = w.job.Log; err != nil {
			result.Error = w.folder.shorten(err.Error())
		}
		w.job.status = result
	}()
	return nothing{}, nil
}

func (w *Workbench) buildProgress(context.Context, nothing) (status, error) {
	w.job.Lock()
	defer w.job.Unlock()
	s := w.job.status
	s.Bytes, s.MaxBytes = len(w.trial.pack()), w.settings.MaxBytes
	return s, nil
}

func (w *Workbench) build(ctx context.Context, adapt bool) (result status, err error) {
	w.editing.Lock()
	src, err := w.source()
	w.editing.Unlock()
	if err != nil {
		return result, err
	}
	training, setAside, err := w.takes()
	if err != nil {
		return result, err
	}
	if !adapt {
		training = nil
	}
	model, err := w.adapt(ctx, src, training)
	if err != nil {
		return result, err
	}
	before := w.trial.pack()
	after, err := w.compile(ctx, src, model, before)
	if err != nil {
		return result, err
	}
	path, err := w.folder.workFile(w.packName())
	if err == nil {
		err = atomicfile.WriteFile(path, after)
	}
	if err != nil {
		return result, err
	}
	w.trial.use(after)

	progress.Printf(ctx, "measuring on what was set aside")
	report, err := packcheck.Check(ctx, src, after)
	if err != nil {
		return result, err
	}
	slices.SortStableFunc(report.Findings, func(a, b packcheck.Finding) int { return severity(b) - severity(a) })
	for _, f := range report.Findings[:min(len(report.Findings), maxFindings)] {
		result.Findings = append(result.Findings, w.folder.shorten(f.String()))
	}
	result.Measures = figures(ctx, src, after, report, setAside)
	if earlier, err := packcheck.Check(ctx, src, before); err == nil {
		for i, m := range figures(ctx, src, before, earlier, setAside) {
			result.Measures[i].Before = m.After
		}
	}
	return result, ctx.Err()
}

func severity(f packcheck.Finding) int {
	if f.Kind.Fatal() {
		return 1
	}
	return 0
}

func (w *Workbench) compile(ctx context.Context, src *packsrc.Source, model string, last []byte) (data []byte, err error) {
	opt := packbuild.Options{Acoustic: map[string]string{src.Guest: model}}
	if opt.Previous, err = packbuild.OpenPrevious(w.Base, packbuild.Beside(w.folder.root)); err != nil {
		return nil, err
	}
	if pack, err := packbuild.Parse("the last build", last); err == nil {
		opt.Previous = slices.Insert(opt.Previous, 0, pack)
	}
	defer opt.Close()
	return packbuild.Build(ctx, src, opt)
}

// figures fills the After of the same measures for any pack of src.
func figures(ctx context.Context, src *packsrc.Source, pack []byte, report *packcheck.Report, setAside takes) (measures []measure) {
	add := func(name, format string, args ...any) {
		measures = append(measures, measure{Name: name, After: fmt.Sprintf(format, args...)})
	}
	for _, c := range report.Coverage {
		add("Words of the set-aside sentences that have a rule", "%.1f%%", 100*float64(c.Translated)/float64(max(c.Words, 1)))
		add("BLEU on the set-aside sentences (higher is better)", "%.1f", c.BLEU)
	}
	for _, s := range report.Suites {
		add("Checks of "+strings.TrimSuffix(s.File, ".tsv")+" that pass", "%d of %d", s.Kept, s.Rows)
	}
	if len(setAside) > 0 {
		add(fmt.Sprintf("Word errors on the %d set-aside recordings (lower is better)", len(setAside)), "%s", setAside.errorRate(ctx, src.Guest, pack))
	}
	add("Size", "%.1f MB", float64(len(pack))/1e6)
	return measures
}

func (w *Workbench) download(out http.ResponseWriter, r *http.Request) {
	data := w.trial.pack()
	if data == nil {
		fail(out, refusal{http.StatusNotFound, errNoPack.Error()})
		return
	}
	out.Header().Set("Content-Type", "application/octet-stream")
	out.Header().Set("Content-Disposition", `attachment; filename="`+w.packName()+`"`)
	http.ServeContent(out, r, "", time.Time{}, bytes.NewReader(data))
}
