package asr

import "dragoman/internal/asrfile"

// The ARMv5TE twins of the functions in kernels.go.

//go:noescape
func rank(top *ranking, x *vector, first *asrfile.Gaussian, guesses *gaussianSet, list []uint32)

//go:noescape
func emit(s *scorer, hmms []hmm, best *cost) (done, wanted int)

//go:noescape
func advance(hmms []hmm, slots *slotTable, exits []exit, limit cost) (kept, left int)
