package asrbuild

import (
	"math"

	"dragoman/internal/asrfile"
)

// Weights are binned by their negative logarithm before the 16 levels are fitted.
const (
	weightBins    = 256
	binsPerNat    = 21 // so that the last bin is about the least weight that the file can hold
	levelFittings = 30
)

func weightBin(w float32) int {
	return int(min(max(-math.Log(float64(w))*binsPerNat+0.5, 0), weightBins-1))
}

// storeWeights lays out the codebooks' rows of 4-bit mixture weights.
func storeWeights(f *asrfile.File, books []codebook) {
	var counts [weightBins]float64
	for _, book := range books {
		for _, senone := range book.senones {
			for _, weights := range senone.Weights {
				for _, w := range weights {
					counts[weightBin(w)]++
				}
			}
		}
	}
	levels, nearest := fitLevels(&counts)
	for i, bin := range levels {
		f.Scoring.Levels[i] = int32(max(math.Round(math.Exp(-bin/binsPerNat)*asrfile.LevelOne), 1))
	}
	f.Codebooks = make([]asrfile.Codebook, len(books))
	for b, book := range books {
		stride := (len(book.senones) + 1) / 2
		f.Codebooks[b].Stride = uint32(stride)
		for stream, gaussians := range book.gaussians {
			f.Codebooks[b].Streams[stream].Weights = uint32(len(f.Weights))
			rows := make([]uint8, stride*len(gaussians))
			for column, senone := range book.senones {
				for g, w := range senone.Weights[stream] {
					rows[g*stride+column/2] |= nearest[weightBin(w)] << (column % 2 * 4)
				}
			}
			f.Weights = append(f.Weights, rows...)
		}
	}
}

// fitLevels is Lloyd's algorithm. Large weights decide most mixtures, so a weight counts by its square root.
func fitLevels(counts *[weightBins]float64) (levels [16]float64, nearest [weightBins]uint8) {
	for i := range levels {
		levels[i] = (float64(i) + 0.5) * weightBins / float64(len(levels))
	}
	for range levelFittings {
		var mass, moment [len(levels)]float64
		level := 0
		for bin, count := range counts {
			x := float64(bin)
			for level+1 < len(levels) && levels[level+1]-x < x-levels[level] {
				level++
			}
			importance := count * math.Exp(-x/binsPerNat/2)
			nearest[bin] = uint8(level)
			mass[level] += importance
			moment[level] += importance * x
		}
		for i := range levels {
			if mass[i] > 0 {
				levels[i] = moment[i] / mass[i]
			}
		}
	}
	return levels, nearest
}
