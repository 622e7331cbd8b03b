package acoustic

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// openArray reads the header of a Sphinx-3 binary array, verifies its
// checksum if it has one, and returns a cursor at its dimensions.
func openArray(data []byte) (*cursor, error) {
	c := &cursor{data: data, order: binary.LittleEndian}
	if c.until('\n') != "s3" {
		return nil, errors.New("it is not a CMUSphinx parameter file")
	}
	summed := false
	for line := ""; line != "endhdr" && c.err == nil; {
		line = strings.TrimSpace(c.until('\n'))
		summed = summed || strings.HasPrefix(line, "chksum0")
	}
	switch c.uint32() {
	case 0x11223344:
	case 0x44332211:
		c.order = binary.BigEndian
	default:
		return nil, errCutShort
	}
	if summed {
		words := *c
		var sum uint32
		for len(words.data) > 4 {
			sum = bits.RotateLeft32(sum, 20) + words.uint32()
		}
		if words.uint32() != sum || words.err != nil {
			return nil, errCutShort
		}
	}
	return c, nil
}

// parseVectors reads means or variances, by codebook, stream and Gaussian.
func parseVectors(data []byte) ([][Streams][][Dims]float32, error) {
	c, err := openArray(data)
	if err != nil {
		return nil, err
	}
	books, streams, gaussians := c.int32(), c.int32(), c.int32()
	if streams != Streams || c.int32() != Dims || c.int32() != Dims || c.int32() != Dims {
		return nil, errors.New("only tied-mixture (PTM) models with three streams of 13 values can be used")
	}
	if gaussians < 1 || gaussians > MaxGaussians {
		return nil, fmt.Errorf("its codebooks have %d Gaussians, and must have 1 to %d", gaussians, MaxGaussians)
	}
	c.int32()
	if !c.has(books, Streams, gaussians, Dims, 4) {
		return nil, c.err
	}
	vectors := make([][Streams][][Dims]float32, books)
	for book := range vectors {
		for stream := range Streams {
			list := make([][Dims]float32, gaussians)
			for g := range list {
				for d := range Dims {
					list[g][d] = c.float32()
				}
			}
			vectors[book][stream] = list
		}
	}
	return vectors, nil
}

// parseTransitions reads the transition matrices. Skipping a state counts as leaving it.
func parseTransitions(data []byte) ([][States][2]float32, error) {
	c, err := openArray(data)
	if err != nil {
		return nil, err
	}
	count := c.int32()
	if c.int32() != States || c.int32() != States+1 {
		return nil, errStateCount
	}
	c.int32()
	if !c.has(count, States, States+1, 4) {
		return nil, c.err
	}
	const floor = 1e-4 // CMUSphinx's
	matrices := make([][States][2]float32, count)
	for i := range matrices {
		for from := range States {
			t := matrices[i][from][:]
			for to := range States + 1 {
				if p := c.float32(); to >= from {
					t[min(to-from, 1)] += p
				}
			}
			Normalize(t)
			t[0] = min(max(t[0], floor), 1-floor)
			t[1] = 1 - t[0]
		}
	}
	return matrices, nil
}

var errWeightShape = errors.New("it does not match the model's mdef and means")

// parseMixtureWeights reads the counts that SphinxTrain writes.
func parseMixtureWeights(data []byte, senones, gaussians int) ([]Senone, error) {
	c, err := openArray(data)
	if err != nil {
		return nil, err
	}
	if c.int32() != senones || c.int32() != Streams || c.int32() != gaussians {
		return nil, errWeightShape
	}
	c.int32()
	if !c.has(senones, Streams, gaussians, 4) {
		return nil, c.err
	}
	const floor = 1e-7 // CMUSphinx's
	list := make([]Senone, senones)
	for s := range list {
		for stream := range Streams {
			weights := make([]float32, gaussians)
			for g := range weights {
				weights[g] = c.float32()
			}
			Normalize(weights)
			for g := range weights {
				weights[g] = max(weights[g], floor)
			}
			list[s].Weights[stream] = weights
		}
	}
	return list, nil
}

// sendumpStep is the unit of a sendump's negated logarithms: 1024 steps of base 1.0001, in nats.
const sendumpStep = 0.10239488

// parseSendump reads weights that PocketSphinx has quantised to a byte, or to
// four bits that index a table of such bytes.
func parseSendump(data []byte, senones, gaussians int) ([]Senone, error) {
	c := &cursor{data: data, order: binary.LittleEndian}
	if len(data) >= 4 && binary.LittleEndian.Uint32(data) > math.MaxUint16 {
		c.order = binary.BigEndian
	}
	header := map[string]int{"feature_count": Streams, "mixture_count": gaussians, "model_count": senones, "cluster_bits": 8}
	for n := c.int32(); n != 0; n = c.int32() {
		key, value, _ := strings.Cut(strings.TrimRight(string(c.take(n)), "\x00"), " ")
		if number, err := strconv.Atoi(value); err == nil {
			header[key] = number
		}
	}
	rows, columns := header["mixture_count"], header["model_count"]
	var rowSize int
	var table []byte
	switch {
	case header["cluster_count"] == 0:
		rows, columns = c.int32(), c.int32()
		rowSize = columns
	case header["cluster_bits"] == 4:
		table, rowSize = c.take(16), (columns+1)/2
	default:
		return nil, errors.New("its weights are clustered in an unknown way")
	}
	if c.err == nil && (header["feature_count"] != Streams || rows != gaussians || columns < senones) {
		return nil, errWeightShape
	}
	if !c.has(Streams, rows, rowSize) {
		return nil, c.err
	}
	var linear [256]float32
	for code := range linear {
		linear[code] = float32(math.Exp(-sendumpStep * float64(code)))
	}
	list := make([]Senone, senones)
	for stream := range Streams {
		codes := c.take(rows * rowSize)
		for s := range list {
			weights := make([]float32, gaussians)
			for g := range weights {
				if table == nil {
					weights[g] = linear[codes[g*rowSize+s]]
				} else {
					weights[g] = linear[table[codes[g*rowSize+s/2]>>(s&1*4)&15]]
				}
			}
			Normalize(weights)
			list[s].Weights[stream] = weights
		}
	}
	return list, nil
}
