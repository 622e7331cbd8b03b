package command

import (
	"context"
	"errors"
	"io"

	"dragoman/internal/pcm"
)

const (
	// maxTurn is the most samples that are recognised as one turn. A longer
	// recording is cut, so that memory does not grow with its length.
	maxTurn = 20 * pcm.Rate
	// pauseLength is the stretch whose level says whether it is a pause.
	pauseLength = pcm.Rate / 5
	// block is about what a sound card delivers at a time.
	block = pcm.Rate / 50
)

// A listener is a recognizer or a translator.
type listener interface {
	Reset()
	Begin()
	Write(samples []int16)
}

// A cutter plays recordings to a listener, a turn at a time.
type cutter struct {
	env     Env
	to      listener
	session bool   // keeps the channel from one recording to the next
	begun   func() // called at the start of each turn; may be nil
	samples []int16
}

// play streams a recording, and calls end after each of its turns. There is always at least one.
func (c *cutter) play(ctx context.Context, path string, end func() error) error {
	clip, err := c.env.OpenClip(path)
	if err != nil {
		return err
	}
	defer clip.Close()
	fresh := !c.session || c.samples == nil
	if c.samples == nil {
		c.samples = make([]int16, maxTurn+1)
	}
	for held, last := 0, false; !last; fresh = false {
		for held < len(c.samples) && !last {
			n, err := clip.Read(c.samples[held:])
			if last = errors.Is(err, io.EOF); err != nil && !last {
				return err
			}
			held += n
		}
		turn := c.samples[:held]
		if !last {
			turn = turn[:quietest(turn)]
		}
		if err := c.stream(ctx, turn, fresh); err != nil {
			return err
		}
		if err := end(); err != nil {
			return err
		}
		held = copy(c.samples, c.samples[len(turn):held])
	}
	return nil
}

func (c *cutter) stream(ctx context.Context, turn []int16, fresh bool) error {
	if fresh {
		c.to.Reset()
	}
	c.to.Begin()
	if c.begun != nil {
		c.begun()
	}
	for ; len(turn) > 0 && ctx.Err() == nil; turn = turn[min(block, len(turn)):] {
		c.to.Write(turn[:min(block, len(turn))])
	}
	return ctx.Err()
}

// quietest returns the middle of the quietest stretch in the second half of samples.
func quietest(samples []int16) int {
	size := func(s int16) int { return max(int(s), -int(s)) }
	from := len(samples) / 2
	// The level is that of the stretch that ends at i, less that of the first.
	level, lowest, end := 0, 0, from
	for i := from; i < len(samples); i++ {
		if level += size(samples[i]) - size(samples[i-pauseLength]); level <= lowest {
			lowest, end = level, i+1
		}
	}
	return end - pauseLength/2
}
