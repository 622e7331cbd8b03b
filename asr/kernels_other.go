//go:build !arm

package asr

import "dragoman/internal/asrfile"

func rank(top *ranking, x *vector, first *asrfile.Gaussian, guesses *gaussianSet, list []uint32) {
	rankGo(top, x, first, guesses, list)
}

func emit(s *scorer, hmms []hmm, best *cost) (done, wanted int) { return emitGo(s, hmms, best) }

func advance(hmms []hmm, slots *slotTable, exits []exit, limit cost) (kept, left int) {
	return advanceGo(hmms, slots, exits, limit)
}
