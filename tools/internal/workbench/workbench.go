// Package workbench is a local web page on which a native speaker tries,
// corrects, extends and records a pack.
//
// The pack's plain files are the only state: each request reads them, and each
// edit replaces one of them before it is confirmed (folder.go, sheet.go). An
// edit says what it replaces, and is refused if that has changed meanwhile.
// Each screen of the page (web/) has a file of its name here.
package workbench

import (
	"context"
	"embed"
	"io/fs"
	"net/http"
	"sync"

	"dragoman/tools/internal/packsrc"
)

//go:embed web/*.html web/*.css web/*.js
var web embed.FS

// Options are a workbench's inputs from outside the pack's folder. It only reads them.
type Options struct {
	Base  string   // a pack whose models and sections builds may reuse
	Pools []string // more untranslated sentences: lines, tables or the headset's logs
}

// A Workbench serves one pack's folder.
type Workbench struct {
	Options
	ctx      context.Context // ends a build that is running
	folder   folder
	settings packsrc.Settings // as at the start; the languages of a pack do not change

	editing sync.Mutex // held from reading a file to replacing it
	trial   trial
	job     job
}

// Open returns the workbench of the pack in dir.
func Open(ctx context.Context, dir string, opt Options) (*Workbench, error) {
	src, err := packsrc.Load(dir)
	if err != nil {
		return nil, err
	}
	w := &Workbench{Options: opt, ctx: ctx, settings: src.Settings}
	if w.folder, err = openFolder(dir); err != nil {
		return nil, err
	}
	return w, w.loadLatestPack()
}

func (w *Workbench) source() (*packsrc.Source, error) { return packsrc.Load(w.folder.root) }

func (w *Workbench) routes() http.Handler {
	mux := http.NewServeMux()
	page, _ := fs.Sub(web, "web") // the folder is embedded above
	mux.Handle("GET /", http.FileServerFS(page))
	for name, handler := range map[string]http.Handler{
		"about":       call(w.about),
		"try":         call(w.try),
		"mend":        call(w.mend),
		"rows":        call(w.rows),
		"correct":     call(w.correct),
		"batch":       call(w.batch),
		"pool":        call(w.addToPool),
		"translation": call(w.addTranslation),
		"sheet":       call(w.exportSheet),
		"questions":   call(w.questions),
		"answer":      call(w.answer),
		"prompts":     call(w.prompts),
		"recording":   call(w.saveRecording),
		"build":       call(w.startBuild),
		"progress":    call(w.buildProgress),
	} {
		mux.Handle("POST /api/"+name, handler)
	}
	mux.HandleFunc("GET /download", w.download)
	return mux
}

type nothing struct{}

type language struct {
	Code string `json:"code"`
	Name string `json:"name"`
}

type aboutReply struct {
	Name       string   `json:"name"`
	Provenance string   `json:"provenance"`
	Wearer     language `json:"wearer"`
	Guest      language `json:"guest"`
	MaxSeconds int      `json:"maxSeconds"`
}

func (w *Workbench) about(context.Context, nothing) (*aboutReply, error) {
	src, err := w.source()
	if err != nil {
		return nil, err
	}
	named := func(code string) language {
		if name := src.Profiles[code].Spec().Name; name != "" {
			return language{code, name}
		}
		return language{code, code}
	}
	return &aboutReply{src.Name(), src.Provenance, named(src.Wearer), named(src.Guest), maxSeconds}, nil
}
