// Package parallel spreads independent pieces of work over all cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers is the number of goroutines that For uses.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls do(worker, i) for each i below n. The worker number is below
// Workers and selects scratch space; results must not depend on it. For stops
// early when ctx ends or a call fails, and returns the error of the lowest i.
func For(ctx context.Context, n int, do func(worker, i int) error) error {
	var (
		next     atomic.Int64
		failed   atomic.Bool
		mu       sync.Mutex
		first    = n
		firstErr error
		group    sync.WaitGroup
	)
	for worker := range min(Workers(), n) {
		group.Go(func() {
			for !failed.Load() && ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				if err := do(worker, i); err != nil {
					failed.Store(true)
					mu.Lock()
					if i < first {
						first, firstErr = i, err
					}
					mu.Unlock()
				}
			}
		})
	}
	group.Wait()
	if firstErr != nil {
		return firstErr
	}
	return ctx.Err()
}
