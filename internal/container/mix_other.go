//go:build !arm

package container

func mix(lanes *[4]uint32, stripes [][4]uint32, p1, p2 uint32) { mixGo(lanes, stripes, p1, p2) }
