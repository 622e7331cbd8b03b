//go:build !amd64

package gmm

var densities, dot, above, addScaled = densitiesGo, dotGo, aboveGo, addScaledGo
