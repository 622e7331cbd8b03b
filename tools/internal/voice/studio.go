package voice

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"dragoman/internal/container"
	"dragoman/internal/lang"
	"dragoman/internal/speechcodec"
	"dragoman/internal/voicefile"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// recipe goes into every hash. Change it with anything that changes how a clip or the dictionary is made.
const recipe = 1

func hashOf(parts ...any) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %#v", recipe, parts))
	return binary.LittleEndian.Uint64(sum[:])
}

// An entry is what the catalogue keeps of a clip.
type entry struct {
	_msgpack struct{} `msgpack:",as_array"` //nolint:unused // read by the encoder
	Hash     uint64   // of all that it is made from
	Length   int      // samples
	Phones   []voicefile.Phone
	Ends     []int // of each phone, in samples
}

func (e *entry) frameCount() int { return (e.Length+speechcodec.Hop-1)/speechcodec.Hop + 1 }

// A catalogue lists the clips in the order of the tape.
type catalogue struct {
	Dictionary uint64  `msgpack:"dictionary"` // the hash of its source
	Clips      []entry `msgpack:"clips"`
}

// A clip is one stretch of the tape.
type clip struct {
	entry
	recorded bool
	budget   int
	// produce returns the finished sound, and sets Phones and Ends if it knows them.
	produce func(context.Context, *entry) ([]int16, error)
	slots   []voicefile.Slot // the phones that it was asked to say, without pauses

	frames [][]byte
	start  int // on the tape
}

// A studio assembles one voice.
type studio struct {
	contents  voicefile.Contents
	catalogue catalogue
	tape      [][]byte
	laid      map[uint64]*clip

	previous      *voicefile.Reader // nil if there is no sound earlier voice
	oldDictionary uint64
	oldClips      map[uint64]*clip
}

func newStudio(language *lang.Profile, previous []byte) *studio {
	s := &studio{laid: map[uint64]*clip{}}
	s.contents.Sections[voicefile.Language] = language.Marshal()
	s.recall(previous)
	return s
}

// recall takes the clips of an earlier voice. One that cannot be read only costs the time to make them again.
func (s *studio) recall(previous []byte) {
	file, err := voicefile.Open(bytes.NewReader(previous), int64(len(previous)))
	if err != nil || file.Verify() != nil {
		return
	}
	r := file.NewReader()
	var old catalogue
	if container.Unmarshal(r.Bytes(voicefile.Catalogue), &old) != nil {
		return
	}
	clips, tape, next := map[uint64]*clip{}, r.NewTape(), 0
	for _, e := range old.Clips {
		c := &clip{entry: e}
		for ; len(c.frames) < e.frameCount() && r.Err() == nil; next++ {
			c.frames = append(c.frames, bytes.Clone(tape.Frame(next)))
		}
		if r.Err() != nil || !e.sound() {
			return
		}
		clips[e.Hash] = c
	}
	s.previous, s.oldDictionary, s.oldClips = r, old.Dictionary, clips
}

// sound reports whether an entry's phones lie in order within it.
func (e *entry) sound() bool {
	last := 0
	for i, end := range e.Ends {
		if i >= len(e.Phones) || int(e.Phones[i]) >= len(phoneNames) || end < last {
			return false
		}
		last = end
	}
	return len(e.Ends) == len(e.Phones) && last <= e.Length && e.Length > 0 && e.Length <= maxClip
}

// lay makes or recalls the clips, and adds them to the tape. Equal clips share their sound.
func (s *studio) lay(ctx context.Context, stageName string, clips []*clip) error {
	var fresh, missing []*clip
	for _, c := range clips {
		if s.laid[c.Hash] != nil {
			continue
		}
		s.laid[c.Hash], fresh = c, append(fresh, c)
		if old := s.oldClips[c.Hash]; old != nil {
			c.entry, c.frames = old.entry, old.frames
		} else {
			missing = append(missing, c)
		}
	}
	if len(missing) > 0 {
		stage := progress.Start(ctx, fmt.Sprintf("%s: %d of %d clips are new", stageName, len(missing), len(fresh)), len(missing))
		defer stage.Done()
		if err := parallel.For(ctx, len(missing), func(_, i int) error {
			defer stage.Add(1)
			c := missing[i]
			samples, err := c.produce(ctx, &c.entry)
			c.Length, c.frames = len(samples), speechcodec.Encode(samples, c.budget)
			return err
		}); err != nil {
			return err
		}
	}
	for _, c := range fresh {
		c.start = len(s.tape) * speechcodec.Hop
		s.tape, s.catalogue.Clips = append(s.tape, c.frames...), append(s.catalogue.Clips, c.entry)
	}
	for _, c := range clips {
		same := s.laid[c.Hash]
		c.entry, c.frames, c.start = same.entry, same.frames, same.start
	}
	if len(s.tape) >= voicefile.MaxFrames {
		return errors.New("the voice would hold more than the limit of 18 hours of sound")
	}
	return nil
}

// finish returns the voice.
func (s *studio) finish(units unitSet) ([]byte, error) {
	for _, c := range units {
		if s.contents.Counts.Units++; !c.recorded {
			s.contents.Counts.Synthetic++
		}
	}
	// The extra frame lets a join look past the last clip.
	s.contents.SetTape(append(s.tape, nil))
	var err error
	if s.contents.Sections[voicefile.Catalogue], err = container.Marshal(s.catalogue); err != nil {
		return nil, err
	}
	return s.contents.Encode()
}

// samples decodes the clip, so that what is measured is what will be played.
func (c *clip) samples() []int16 {
	d := speechcodec.NewDecoder()
	out := make([]int16, len(c.frames)*speechcodec.Hop)
	for i, frame := range c.frames {
		d.Decode((*[speechcodec.Hop]int16)(out[i*speechcodec.Hop:]), frame)
	}
	return out[speechcodec.Hop:]
}
