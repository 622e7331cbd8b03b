//go:build !linux

package headset

// Other systems have cores and memory to spare.

func releaseCode()    {}
func raisePriority()  {}
func lowerPriority()  {}
func keepPagesSmall() {}
