package acoustic

import (
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"dragoman/tools/internal/features"
)

// Decode reads a model from the form that Encode gives.
func Decode(data []byte) (*Model, error) {
	c := &cursor{data: data, order: le}
	if string(c.take(len(magic))) != magic {
		return nil, errors.New("it is neither an acoustic model file nor a CMUSphinx model's folder")
	}
	if found := c.uint32(); found != version && c.err == nil {
		return nil, fmt.Errorf("it is an acoustic model of format version %d, and this program reads version %d", found, version)
	}
	if sum := c.uint32(); c.err != nil || sum != crc32.ChecksumIEEE(c.data) {
		return nil, errCutShort
	}
	// Inflating twice is quick, and takes no memory for a stream that turns out to be damaged or too large.
	inflate := func() io.Reader { return flate.NewReader(bytes.NewReader(c.data)) }
	size, err := io.Copy(io.Discard, io.LimitReader(inflate(), maxBody+1))
	if err != nil {
		return nil, errCutShort
	} else if size > maxBody {
		return nil, errLarge
	}
	body := make([]byte, size)
	if _, err := io.ReadFull(inflate(), body); err != nil {
		return nil, errCutShort
	}
	return decodeBody(body)
}

func decodeBody(body []byte) (*Model, error) {
	c := &cursor{data: body, order: le}
	front := c.take(c.uint16())
	m := &Model{}
	for _, read := range []func(*cursor){m.readPhones, m.readCodebooks, m.readSenones} {
		if read(c); c.err != nil {
			return nil, c.err
		}
	}
	var err error
	if m.Front, err = features.ParseSphinxParams("its front end", front); err != nil {
		return nil, err
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) readPhones(c *cursor) {
	m.Phones = make([]Phone, c.uint8())
	m.Transitions = make([][States][2]float32, len(m.Phones))
	m.Silence = c.uint8()
	for i := range m.Phones {
		p := &m.Phones[i]
		p.Name = string(c.take(c.uint8()))
		p.Filler = c.uint8() != 0
		p.Frames = max(c.int32(), 0)
		for state := range States {
			stay := c.float32()
			m.Transitions[i][state] = [2]float32{stay, 1 - stay}
			p.Senones[state] = c.uint16()
			if c.uint8() != 0 {
				p.contexts[state] = c.planes(m.contextCount())
			}
		}
	}
}

// planes reads what appendPlanes wrote, or returns nil.
func (c *cursor) planes(n int) []uint16 {
	b := c.take(2 * n)
	if b == nil {
		return nil
	}
	values := make([]uint16, n)
	for i := range values {
		values[i] = uint16(b[i]) | uint16(b[n+i])<<8
	}
	return values
}

func (m *Model) readCodebooks(c *cursor) {
	const gaussianSize = Dims * 4
	count := c.int32()
	if !c.has(count, Streams, gaussianSize) {
		return
	}
	m.Codebooks = make([][Streams][]Gaussian, count)
	total := 0
	for book := range m.Codebooks {
		for stream := range Streams {
			size := c.uint8() + 1
			if total += size; !c.has(total, gaussianSize) {
				return
			}
			m.Codebooks[book][stream] = make([]Gaussian, size)
		}
	}
	for stream := range Streams {
		gaussians := m.streamGaussians(stream)
		for d := range Dims {
			exponent := int(int8(c.uint8()))
			means, variances := c.planes(len(gaussians)), c.planes(len(gaussians))
			if c.err != nil {
				return
			}
			for i, g := range gaussians {
				g.Mean[d] = float32(math.Ldexp(signedValue(means[i]), exponent))
				g.Var[d] = float32(math.Exp(signedValue(variances[i]) * varianceStep))
			}
		}
	}
}

func (m *Model) readSenones(c *cursor) {
	count := c.int32()
	if count > MaxSenones || !c.has(count, 4) {
		c.err = errCutShort
		return
	}
	m.Senones = make([]Senone, count)
	for i := range m.Senones {
		m.Senones[i].Codebook = c.int32()
	}
	var linear [256]float32
	for code := range linear {
		linear[code] = float32(math.Exp(-weightStep * float64(code)))
	}
	for i := range m.Senones {
		s := &m.Senones[i]
		if s.Codebook < 0 || s.Codebook >= len(m.Codebooks) {
			c.err = errCutShort
			return
		}
		for stream, gaussians := range m.Codebooks[s.Codebook] {
			codes := c.take(len(gaussians))
			s.Weights[stream] = make([]float32, len(codes))
			for g, code := range codes {
				s.Weights[stream][g] = linear[code]
			}
			Normalize(s.Weights[stream])
		}
	}
}
