//go:build !linux

package slots

import "os"

// Only files are written on other systems, so there is no card to doubt.
func dropCache(*os.File) error { return nil }
