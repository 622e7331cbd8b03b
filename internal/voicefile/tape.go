package voicefile

import "dragoman/internal/speechcodec"

const (
	hop        = speechcodec.Hop
	seekStride = 8
	// MaxFrames keeps positions on the tape, and the sum of any two, within a 32-bit int: 18 hours.
	MaxFrames = maxSize / hop
)

// SetTape stores the frames. The samples from i*Hop come from frames i and i+1.
func (c *Contents) SetTape(frames [][]byte) {
	var seek, tape []byte
	for i, frame := range frames {
		if i%seekStride == 0 {
			seek = le.AppendUint32(seek, uint32(len(tape)))
		}
		tape = append(append(tape, byte(len(frame))), frame...)
	}
	c.Sections[Seek], c.Sections[Frames] = seek, tape
}

// A Tape plays a voice's sound from any position, without allocating.
type Tape struct {
	r       *Reader
	decoder *speechcodec.Decoder
	frame   [1 + speechcodec.MaxFrame]byte
	next    int // the frame at offset, or -1 before the first read
	offset  int
	samples [hop]int16
	block   int // which samples those are, or -1
}

// NewTape returns a Tape whose failures go to r.Err.
func (r *Reader) NewTape() *Tape {
	return &Tape{r: r, decoder: speechcodec.NewDecoder(), next: -1, block: -1}
}

// Frame returns a coded frame, which is valid until the next call.
func (t *Tape) Frame(i int) []byte {
	if t.next < 0 || i < t.next || i-t.next >= seekStride {
		t.next, t.offset = i&^(seekStride-1), t.r.number(Seek, i/seekStride)
	}
	length := 0
	for ; t.next <= i; t.next++ {
		t.r.Read(t.frame[:1], Frames, t.offset)
		length = int(t.frame[0])
		t.offset += 1 + length
	}
	t.r.Read(t.frame[:length], Frames, t.offset-length)
	if t.r.err != nil {
		t.next = -1
	}
	return t.frame[:length]
}

// Read fills dst with the samples from a position.
func (t *Tape) Read(dst []int16, at int) {
	if at < 0 {
		t.r.fail(errOutside)
	}
	for len(dst) > 0 && t.r.err == nil {
		if block := at / hop; block != t.block {
			if t.block < 0 || block != t.block+1 {
				t.decoder.Decode(&t.samples, t.Frame(block))
			}
			t.decoder.Decode(&t.samples, t.Frame(block+1))
			if t.block = block; t.r.err != nil {
				t.block = -1
				break
			}
		}
		n := copy(dst, t.samples[at%hop:])
		dst, at = dst[n:], at+n
	}
	clear(dst)
}
