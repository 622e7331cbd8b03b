// Package progress reports long work: as a bar on a terminal, and as a line for
// each stage elsewhere. The destination travels in the context, so code that is
// called without one, as in tests and experiments, stays silent.
package progress

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

type key struct{}

// To returns a context whose work reports to w. A nil w silences it.
func To(ctx context.Context, w io.Writer) context.Context {
	return context.WithValue(ctx, key{}, w)
}

// Printf reports one line: a warning, or the result of a stage.
func Printf(ctx context.Context, format string, args ...any) {
	if w, ok := ctx.Value(key{}).(io.Writer); ok {
		fmt.Fprintf(w, format+"\n", args...)
	}
}

// A Stage is one counted piece of work. Its methods are safe for concurrent use.
type Stage struct {
	bar *progressbar.ProgressBar // nil unless the destination is a terminal
}

// Start begins a stage of total steps.
func Start(ctx context.Context, name string, total int) Stage {
	f, ok := ctx.Value(key{}).(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || total <= 0 {
		Printf(ctx, "%s", name)
		return Stage{}
	}
	return Stage{progressbar.NewOptions(total,
		progressbar.OptionSetWriter(f),
		progressbar.OptionSetDescription(name),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())}
}

// Add counts n finished steps.
func (s Stage) Add(n int) {
	if s.bar != nil {
		_ = s.bar.Add(n)
	}
}

// Done ends the stage.
func (s Stage) Done() {
	if s.bar != nil {
		_ = s.bar.Finish()
	}
}
