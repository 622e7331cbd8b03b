package cli

import (
	"context"
	"os"

	"dragoman/tools/internal/progress"
)

// largeBytes of text take about a second to read and cut into words.
const largeBytes = 8 << 20

// noteLarge names the inputs that will keep the user waiting before the work proper begins.
func noteLarge(ctx context.Context, paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Size() >= largeBytes {
			progress.Printf(ctx, "reading %s (%d MiB)", path, info.Size()>>20)
		}
	}
}
