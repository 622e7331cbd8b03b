package acoustic

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
)

// The compact file is described in docs/formats/acoustic-model.md.
const (
	magic   = "DGAM"
	version = 1
	maxBody = 24 << 20 // once inflated; Debian's English model has 5 MiB

	meanSteps     = 16   // the least number of steps in a typical standard deviation
	varianceStep  = 0.05 // nats
	weightStep    = 0.2  // nats below the largest weight of the mixture
	maxWeightCode = 80   // 16 nats, which is CMUSphinx's floor
)

var le = binary.LittleEndian

var errLarge = fmt.Errorf("the acoustic model has more than the limit of %d MiB before compression", maxBody>>20)

// Encode returns m in its compact form. Equal models give equal bytes, and a
// decoded model encodes to the bytes it came from.
func (m *Model) Encode() ([]byte, error) {
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("the acoustic model is unusable: %w", err)
	}
	front := m.Front.SphinxParams()
	body := append(le.AppendUint16(nil, uint16(len(front))), front...)
	if body = m.appendSenones(m.appendCodebooks(m.appendPhones(body))); len(body) > maxBody {
		return nil, errLarge
	}
	return seal(body)
}

// seal compresses a body and puts the header before it.
func seal(body []byte) ([]byte, error) {
	var packed bytes.Buffer
	w, err := flate.NewWriter(&packed, flate.DefaultCompression)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(body); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	file := le.AppendUint32([]byte(magic), version)
	file = le.AppendUint32(file, crc32.ChecksumIEEE(packed.Bytes()))
	return append(file, packed.Bytes()...), nil
}

func (m *Model) appendPhones(b []byte) []byte {
	b = append(b, byte(len(m.Phones)), byte(m.Silence))
	for i, p := range m.Phones {
		b = append(append(b, byte(len(p.Name))), p.Name...)
		b = append(b, flag(p.Filler))
		b = le.AppendUint32(b, uint32(min(p.Frames, math.MaxInt32)))
		for state, table := range p.contexts {
			b = le.AppendUint32(b, math.Float32bits(m.Transitions[i][state][0]))
			b = le.AppendUint16(b, uint16(p.Senones[state]))
			b = appendPlanes(append(b, flag(table != nil)), table)
		}
	}
	return b
}

func flag(set bool) byte {
	if set {
		return 1
	}
	return 0
}

// appendPlanes writes all low bytes and then all high bytes, which deflates better than pairs.
func appendPlanes(b []byte, values []uint16) []byte {
	for _, shift := range []int{0, 8} {
		for _, v := range values {
			b = append(b, byte(v>>shift))
		}
	}
	return b
}

// signedCode rounds x to 16 bits, offset so that small values of either sign share their high byte.
func signedCode(x float64) uint16 {
	const limit = 32000
	return uint16(int16(min(max(math.Round(x), -limit), limit) + codeOffset))
}

const codeOffset = 128

func signedValue(code uint16) float64 { return float64(int16(code)) - codeOffset }

func (m *Model) appendCodebooks(b []byte) []byte {
	b = le.AppendUint32(b, uint32(len(m.Codebooks)))
	for _, book := range m.Codebooks {
		for _, gaussians := range book {
			b = append(b, byte(len(gaussians)-1))
		}
	}
	for stream := range Streams {
		gaussians := m.streamGaussians(stream)
		variances, means := make([]uint16, len(gaussians)), make([]uint16, len(gaussians))
		for d := range Dims {
			logs := make([]float64, len(gaussians))
			for i, g := range gaussians {
				variances[i] = signedCode(math.Log(float64(g.Var[d])) / varianceStep)
				logs[i] = signedValue(variances[i]) * varianceStep
			}
			slices.Sort(logs)
			exponent := int(math.Floor(math.Log2(math.Exp(logs[len(logs)/2]/2) / meanSteps)))
			for i, g := range gaussians {
				means[i] = signedCode(math.Ldexp(float64(g.Mean[d]), -exponent))
			}
			b = appendPlanes(appendPlanes(append(b, byte(exponent)), means), variances)
		}
	}
	return b
}

// streamGaussians lists one stream's Gaussians, codebook after codebook.
func (m *Model) streamGaussians(stream int) []*Gaussian {
	var list []*Gaussian
	for _, book := range m.Codebooks {
		for i := range book[stream] {
			list = append(list, &book[stream][i])
		}
	}
	return list
}

func (m *Model) appendSenones(b []byte) []byte {
	b = le.AppendUint32(b, uint32(len(m.Senones)))
	for _, s := range m.Senones {
		b = le.AppendUint32(b, uint32(s.Codebook))
	}
	for _, s := range m.Senones {
		for _, weights := range s.Weights {
			top := max(slices.Max(weights), math.SmallestNonzeroFloat32)
			for _, w := range weights {
				b = append(b, byte(min(math.Round(-math.Log(float64(w)/float64(top))/weightStep), maxWeightCode)))
			}
		}
	}
	return b
}
