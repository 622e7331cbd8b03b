//go:build !linux

package headset

// Other systems have cores to spare.
func raisePriority() {}
