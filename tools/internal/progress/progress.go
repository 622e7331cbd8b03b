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
	if total <= 0 || terminal(ctx) == nil {
		Printf(ctx, "%s", name)
		return Stage{}
	}
	return Stage{newBar(ctx, name, total)}
}

// Count begins a stage whose length is not known. It shows only on a terminal.
func Count(ctx context.Context, name string) Stage {
	if terminal(ctx) == nil {
		return Stage{}
	}
	return Stage{newBar(ctx, name, -1)}
}

func terminal(ctx context.Context) *os.File {
	if f, ok := ctx.Value(key{}).(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}

func newBar(ctx context.Context, name string, total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(terminal(ctx)),
		progressbar.OptionSetDescription(name),
		progressbar.OptionShowCount(),
		progressbar.OptionSetSpinnerChangeInterval(0), // it turns with the work, and not on a goroutine of its own
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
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
