// Package headset runs a conversation against the world: a port that hears and
// plays, a button, and a watchdog.
//
// With sound cards there are two stages. The pump serves the cards every 20 ms,
// whatever else happens. The worker runs the conversation, and may fall seconds
// behind while a recognizer is busy. Queues of a fixed size join them. With
// files the same steps take turns on one goroutine, so the result is repeatable.
package headset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync/atomic"
	"time"

	"dragoman/device/internal/conversation"
	"dragoman/internal/pcm"
)

const (
	blocksInSecond = pcm.Rate / conversation.Block

	backlog = 5 * blocksInSecond / 2 // Ticks that can wait for the worker
	ahead   = 3 * blocksInSecond / 2 // Sounds that are synthesised before they are due

	// After the input has ended, the last turn gets settle to end, and the
	// conversation gets lastWords at most to finish what it has to say.
	settle    = blocksInSecond
	lastWords = 60 * blocksInSecond

	// stallChecks is how many checks in a row may find no progress. Checks are
	// counted rather than seconds, so that a laptop's sleep is not a stall.
	stallChecks = 5
)

// ErrStalled means that a stage has hung or crashed. It cannot be stopped from
// outside, so the process should be replaced.
var ErrStalled = errors.New("the pipeline stalled")

// A Port is sound cards or files.
type Port interface {
	// Read fills in what the microphones heard. From the end of the input on, it gives silence and io.EOF.
	Read(*conversation.Tick) error
	// Write plays a Sound, or silence if that is nil.
	Write(*conversation.Sound) error
	Overruns() int
}

// A Talker is a conversation.
type Talker interface {
	Hear(*conversation.Tick)
	Speak(*conversation.Sound) bool
	Fault()
	Idle() bool
}

// A Headset joins the parts. Only Port and Talker are required.
type Headset struct {
	Port     Port
	Talker   Talker
	Button   *Button
	Watchdog io.Writer     // gets a byte for each second that every card was heard and the worker kept going
	Limit    time.Duration // of sound, after which it finishes what it is saying and stops

	checkEvery time.Duration // zero for a second
	alarm      atomic.Bool
	heard      atomic.Int64 // Ticks that the worker has finished
	healthy    int          // how many of the latest had every card
	ended      int64        // the Tick at which the input ended, if it has
	stutters   int
}

// Alarm has the fault tone played. It may be called from any goroutine.
func (h *Headset) Alarm() { h.alarm.Store(true) }

// Heard returns how much sound has been dealt with.
func (h *Headset) Heard() time.Duration {
	return time.Duration(h.heard.Load()) * time.Second / blocksInSecond
}

// Overruns returns, after a run, how often sound was lost or played late.
func (h *Headset) Overruns() int { return h.Port.Overruns() + h.stutters }

// RunInStep runs as fast as the port allows, until its input ends or ctx does.
func (h *Headset) RunInStep(ctx context.Context) error {
	keepPagesSmall()
	var tick conversation.Tick
	var sound conversation.Sound
	for ctx.Err() == nil {
		if err := h.Port.Read(&tick); errors.Is(err, io.EOF) {
			h.endInput()
		} else if err != nil {
			return err
		}
		if err := h.play(&tick, &sound, h.Talker.Speak(&sound)); err != nil {
			return err
		}
		if h.hear(&tick) {
			return nil
		}
	}
	return ctx.Err()
}

// RunLive runs at the pace of the port until ctx ends, which is not an error.
// After ErrStalled the port is still in use, and must not be closed.
func (h *Headset) RunLive(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	keepPagesSmall()
	releaseCode()
	ticks := make(chan conversation.Tick, backlog)
	sounds := make(chan conversation.Sound, ahead)
	results := make(chan error, 2)
	stage := func(run func() error) {
		defer func() {
			if cause := recover(); cause != nil {
				results <- fmt.Errorf("%w: %v", ErrStalled, cause)
			}
		}()
		results <- run()
	}
	go stage(func() error { return h.pump(ctx, ticks, sounds) })
	go stage(func() error { h.work(ticks, sounds, stop); return nil })

	every := h.checkEvery
	if every == 0 {
		every = time.Second
	}
	checks := time.NewTicker(every)
	defer checks.Stop()
	for running, idle, before := 2, 0, int64(0); running > 0; {
		select {
		case err := <-results:
			if running--; err != nil {
				return err
			}
		case <-checks.C:
			if now := h.heard.Load(); now != before {
				before, idle = now, 0
			} else if idle++; idle == stallChecks {
				return ErrStalled
			}
		}
	}
	return nil
}

func (h *Headset) pump(ctx context.Context, ticks chan<- conversation.Tick, sounds <-chan conversation.Sound) error {
	defer close(ticks)
	runtime.LockOSThread() // and never unlocked, so that the thread's priority ends with it
	raisePriority()
	var tick conversation.Tick
	var sound conversation.Sound
	for ctx.Err() == nil {
		if err := h.Port.Read(&tick); err != nil {
			return err
		}
		due, ready := tick.Played.Continues(), false
		select {
		case sound = <-sounds:
			for sound.Skippable() && len(sounds) > 0 {
				sound = <-sounds
			}
			ready = true
		default:
			if due {
				h.stutters++
			}
		}
		if err := h.play(&tick, &sound, ready); err != nil {
			return err
		}
		// If the worker is a whole backlog behind, the cards overrun and say so.
		ticks <- tick
	}
	return nil
}

func (h *Headset) work(ticks <-chan conversation.Tick, sounds chan<- conversation.Sound, stop func()) {
	runtime.LockOSThread()
	lowerPriority()
	var tick conversation.Tick
	var sound conversation.Sound
	var open, done bool
	for {
		for len(sounds) < cap(sounds) && h.Talker.Speak(&sound) {
			sounds <- sound
		}
		if tick, open = <-ticks; !open {
			return
		}
		if !done && h.hear(&tick) {
			done = true
			stop()
		}
	}
}

// play writes the next Sound, if there is one, and completes the Tick.
func (h *Headset) play(tick *conversation.Tick, sound *conversation.Sound, ready bool) error {
	tick.Button = h.Button.poll()
	if !ready {
		tick.Played = conversation.Cue{}
		return h.Port.Write(nil)
	}
	sound.Settle()
	tick.Played = sound.Cue
	return h.Port.Write(sound)
}

// hear deals with a Tick, and reports whether the run is over.
func (h *Headset) hear(tick *conversation.Tick) (over bool) {
	if h.alarm.Load() && h.alarm.Swap(false) {
		h.Talker.Fault()
	}
	h.Talker.Hear(tick)
	heard := h.heard.Add(1)
	if h.healthy++; tick.Missing {
		h.healthy = 0
	} else if h.healthy%blocksInSecond == 1 {
		h.healthy = 1
		if h.Watchdog != nil {
			_, _ = h.Watchdog.Write(heartbeat) // if this fails, the watchdog does its job
		}
	}
	if h.Limit > 0 && h.Heard() >= h.Limit {
		h.endInput()
	}
	return h.ended > 0 && (heard >= h.ended+settle && h.Talker.Idle() || heard >= h.ended+lastWords)
}

var heartbeat = []byte{0}

func (h *Headset) endInput() {
	if h.ended == 0 {
		h.ended = max(1, h.heard.Load())
	}
}
