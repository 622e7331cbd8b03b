package gmm

import "golang.org/x/sys/cpu"

//go:noescape
func densitiesAVX2(out []lanes, blocks []block, x *Vector) float32

//go:noescape
func dotAVX2(a, b []lanes) float32

//go:noescape
func aboveAVX2(masks []uint8, a, b []lanes, threshold float32)

//go:noescape
func addScaledAVX2(dst, src *Moments, k float64)

var densities, dot, above, addScaled = densitiesGo, dotGo, aboveGo, addScaledGo

func init() {
	if cpu.X86.HasAVX2 {
		densities, dot, above, addScaled = densitiesAVX2, dotAVX2, aboveAVX2, addScaledAVX2
	}
}
