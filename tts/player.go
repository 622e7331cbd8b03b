package tts

import (
	"io"
	"math/bits"

	"dragoman/internal/pcm"
	"dragoman/internal/voicefile"
)

const (
	fadeShift = 7
	// fade is the length of a cross-fade, and of the ramp at either end of a sound: 8 ms.
	fade = 1 << fadeShift
	// slide is how far a piece may start early or late to line up with the last.
	// Twice that is a period of the deepest voice.
	slide = voicefile.Margin / 2
)

type kind uint8

const (
	silence  kind = iota
	note          // start is its pitch in hertz
	sound         // a stretch of the tape that is whole in itself
	diphones      // a stretch of the tape that is cut from running speech
)

// A piece is an item of the queue. Its length is in samples.
type piece struct {
	kind          kind
	start, length int
}

// A player turns the queue into samples.
type player struct {
	tape   *voicefile.Tape
	queue  []piece
	head   int // the piece that is playing
	played int // its samples so far

	// The start of the piece that is playing, with its fade applied.
	opening [fade + 2*slide]int16
	ready   []int16 // the part of opening that is to be played
	// How the piece before would have gone on, or silence.
	tail [fade]int16
}

func (p *player) reset() {
	p.queue, p.head, p.played, p.ready = p.queue[:0], 0, 0, nil
	clear(p.tail[:])
}

func (p *player) add(next piece) {
	if next.length == 0 {
		return
	}
	if p.head > 0 && len(p.queue) == cap(p.queue) {
		p.queue, p.head = p.queue[:copy(p.queue, p.queue[p.head:])], 0
	}
	if n := len(p.queue) - 1; n >= p.head && next.kind == diphones {
		if last := &p.queue[n]; last.kind == diphones && last.start+last.length == next.start {
			last.length += next.length
			return
		}
	}
	p.queue = append(p.queue, next)
}

func (p *player) play(dst []int16) (int, error) {
	n := 0
	for n < len(dst) && p.head < len(p.queue) {
		now := &p.queue[p.head]
		if p.played == 0 && now.kind == diphones {
			p.open(now)
		}
		part := dst[n : n+min(len(dst)-n, now.length-p.played)]
		switch now.kind {
		case silence:
			clear(part)
		case note:
			playNote(part, now, p.played)
		default:
			copied := copy(part, p.ready)
			p.ready = p.ready[copied:]
			p.tape.Read(part[copied:], now.start+p.played+copied)
		}
		n += len(part)
		if p.played += len(part); p.played == now.length {
			p.close(now)
		}
	}
	if n == 0 && len(dst) > 0 {
		return 0, io.EOF
	}
	return n, nil
}

// open moves the start of a piece to where its waveform best continues the last, and blends the two.
func (p *player) open(now *piece) {
	p.tape.Read(p.opening[:], now.start-slide)
	shift := min(bestShift(&p.tail, &p.opening), slide+now.length-1)
	now.start, now.length = now.start+shift-slide, now.length-(shift-slide)
	p.ready = p.opening[shift:]
	for i, old := range p.tail {
		p.ready[i] = int16((int32(old)*int32(fade-i) + int32(p.ready[i])*int32(i)) >> fadeShift)
	}
}

func (p *player) close(now *piece) {
	p.head, p.played, p.ready = p.head+1, 0, nil
	if p.head == len(p.queue) {
		p.reset()
	} else if now.kind == diphones && p.queue[p.head].kind == diphones {
		p.tape.Read(p.tail[:], now.start+now.length)
	} else {
		clear(p.tail[:])
	}
}

// bestShift returns the offset in opening at which it is most like tail, by the
// least squared difference. It tries every second offset on every second sample.
func bestShift(tail *[fade]int16, opening *[fade + 2*slide]int16) int {
	var peak int32
	for _, v := range tail {
		peak |= max(int32(v), -int32(v))
	}
	if peak < quiet {
		return slide
	}
	for _, v := range opening {
		peak |= max(int32(v), -int32(v))
	}
	// Differences of 12 bits leave room for the sum of their squares.
	scale := uint(max(0, bits.Len32(uint32(peak))-11))
	best, least := slide, int32(1<<31-1)
	for shift := 0; shift <= 2*slide; shift += 2 {
		var sum int32
		span := (*[fade]int16)(opening[shift:])
		for i := 0; i < fade; i += 2 {
			d := (int32(tail[i]) - int32(span[i])) >> (scale & 15)
			sum += d * d
		}
		// Of two equal matches, a period apart, the nearer keeps the rhythm.
		if sum += sum >> 9 * int32(max(shift-slide, slide-shift)); sum < least {
			best, least = shift, sum
		}
	}
	return best
}

// quiet is a level, 50 dB below full scale, under which a join cannot be heard.
const quiet = 100

// playNote gives the samples of a note from an offset on.
func playNote(dst []int16, n *piece, from int) {
	const loudness = 5000 // about that of speech
	step := int64(n.start) * (2 * pcm.Unit / pcm.Rate)
	for i := range dst {
		at := from + i
		ramp := int64(min(fade, at, n.length-1-at))
		dst[i] = int16(pcm.SinPi(step*int64(at)) * (ramp * loudness) >> (pcm.UnitShift + fadeShift))
	}
}
