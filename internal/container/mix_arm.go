package container

// mix is the ARMv5TE twin of mixGo.
//
//go:noescape
func mix(lanes *[4]uint32, stripes [][4]uint32, p1, p2 uint32)
