// Package process is how both programs end: their exit statuses, and what Ctrl-C does.
package process

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"dragoman/internal/atomicfile"
)

// The exit statuses besides 0.
const (
	Failed      = 1
	WrongUsage  = 2
	Interrupted = 130
)

// grace is how long interrupted work has to wind up.
const grace = 3 * time.Second

var (
	interrupted = make(chan struct{})
	interrupt   = sync.OnceFunc(func() { close(interrupted) })
)

// Interruptible returns a context that ends at Ctrl-C or SIGTERM. If the program
// has not ended soon after, it is ended by force, and leaves no half-written file.
func Interruptible(program string) (ctx context.Context, release func()) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	disarm := context.AfterFunc(ctx, func() {
		interrupt()
		time.Sleep(grace)
		atomicfile.DiscardAll()
		fmt.Fprintf(os.Stderr, "%s: interrupted\n", program)
		os.Exit(Interrupted)
	})
	return ctx, func() {
		disarm()
		stop()
	}
}

// Stdin is standard input, except that Ctrl-C ends a wait for it.
var Stdin io.Reader = stdin{}

type stdin struct{}

func (stdin) Read(p []byte) (int, error) {
	type result struct {
		n   int
		err error
	}
	// A read that is given up may still fill p, but by then nobody wants its content.
	done := make(chan result, 1)
	go func() {
		n, err := os.Stdin.Read(p)
		done <- result{n, err}
	}()
	select {
	case r := <-done:
		return r.n, r.err
	case <-interrupted:
		return 0, context.Canceled
	}
}
