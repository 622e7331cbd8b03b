package command

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"

	"dragoman/device"
	"dragoman/device/internal/conversation"
	"dragoman/device/internal/headset"
	"dragoman/device/internal/soundcard"
	"dragoman/internal/journal"
)

// Run holds a conversation.
var Run = Command{
	Usage:   "run [--pack FILE] [--wearer CARD [--guest CARD]] [flags]",
	Summary: "Translate a conversation, live on sound cards",
	Help: `With two cards, the wearer has the microphone and speakers of one and the guest
those of the other. With one, which is the system's default unless it is named,
both share it. A CARD is a number or part of a name that 'devices' lists.
Each turn is printed, and nothing is stored unless --log is given. Ctrl-C stops.`,
	Example: `run
run --wearer "USB Headset" --guest "USB Audio" --log
run --button /dev/input/event3:57
run --wearer-wav wearer.wav --guest-wav guest.wav -o heard`,
	Setup: func(flags *flag.FlagSet) Action {
		var o runOptions
		flags.StringVar(&o.pack, "pack", "", "the language pack, a `FILE` from 'dragoman pack build'")
		for side, name := range sideNames {
			flags.StringVar(&o.cards[side], name, "", "the "+name+"'s `CARD`")
			flags.StringVar(&o.speakers[side], name+"-speaker", "", "the `CARD` that plays to the "+name+", if it is not the microphone's")
			flags.StringVar(&o.recordings[side], name+"-wav", "", "a recording, `FILE`, to take for the "+name+"'s microphone instead of cards")
		}
		flags.StringVar(&o.output, "o", "", "with recordings, write inner.wav and outer.wav to this `DIR`")
		flags.BoolVar(&o.wait, "wait", false, "wait for a card or button that is not there yet")
		flags.IntVar(&o.balance, "balance", 0, "by how many `DB` the wearer's microphone is more sensitive than the guest's")
		flags.StringVar(&o.button, "button", "", "push to talk on an evdev device: `PATH` for any key, PATH:CODE for one")
		flags.StringVar(&o.watchdog, "watchdog", "", "feed this watchdog `DEVICE` while the pipeline is alive")
		flags.StringVar(&o.journal, "journal", "", "the `FILE` for the volume and the log (default: dragoman/journal in the user's settings)")
		flags.BoolVar(&o.log, "log", false, "keep the text of the last few thousand turns in the journal")
		flags.BoolVar(&o.json, "json", false, "print an object a turn: from, heard, translation, confidence, accepted, latency_ms")
		flags.BoolVar(&o.selfTest, "self-test", false, "first check the whole pack, both voices and both recognizers")
		flags.DurationVar(&o.limit, "for", 0, "stop after this `TIME`, such as 90s")
		flags.StringVar(&o.report, "report", "", "at the end, write audio_ms, overruns and faults as JSON to this `FILE`")
		return o.run
	},
}

var sideNames = [2]string{device.Wearer: "wearer", device.Guest: "guest"}

// restartedVariable is set in the environment of a process that replaces a stalled one.
const restartedVariable = "DRAGOMAN_RESTARTED"

type runOptions struct {
	pack, output, button, watchdog, journal, report string
	cards, speakers, recordings                     [2]string
	balance                                         int
	limit                                           time.Duration
	wait, log, json, selfTest                       bool
}

func (o *runOptions) live() bool { return o.recordings == [2]string{} }

func (o *runOptions) check(args []string) error {
	switch {
	case len(args) > 0:
		return usagef("run takes only flags, not %q", args[0])
	case !o.live() && (o.cards != [2]string{} || o.speakers != [2]string{} || o.button != ""):
		return usagef("recordings take the place of cards and the button; give one or the other")
	case o.live() && o.output != "":
		return usagef("-o goes with --wearer-wav or --guest-wav; live sound is never stored")
	case o.recordings == [2]string{"-", "-"}:
		return usagef("only one recording can be standard input")
	case o.speakers[device.Guest] != "" && o.cards[device.Guest] == "":
		return usagef("--guest-speaker needs --guest")
	case o.cards[device.Guest] != "" && o.cards[device.Guest] == o.cards[device.Wearer]:
		return usagef("--wearer and --guest name the same card; to share one, give only --wearer")
	case o.balance < -40 || o.balance > 40:
		return usagef("--balance is from -40 to 40")
	case o.limit < 0:
		return usagef("--for is negative")
	}
	return nil
}

func (o *runOptions) run(ctx context.Context, env Env, args []string) error {
	if err := o.check(args); err != nil {
		return err
	}
	// Without a collection, the recognizers' buffers come from fresh pages, and
	// only the parts that get used become resident. Reused ones would be cleared.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// On a single core too, the pump must not wait for the scheduler to interrupt a recognizer.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))

	pack, err := env.OpenPack(o.pack)
	if err != nil {
		return err
	}
	defer pack.Close()
	if o.selfTest {
		if err := headset.SelfTest(pack); err != nil {
			return fmt.Errorf("self-test: %w", err)
		}
		debug.FreeOSMemory()
	}
	t := &transcript{env: env, pack: pack, json: o.json}
	if t.journal, err = o.openJournal(t); err != nil {
		return err
	}
	defer t.close()
	h := &headset.Headset{Limit: o.limit}
	if h.Button, err = o.openButton(); err != nil {
		return err
	}
	if h.Talker, err = conversation.New(pack, o.settings(t)); err != nil {
		return err
	}
	defer debug.SetMemoryLimit(settleMemory())
	if o.live() {
		err = o.onCards(ctx, h, t)
	} else {
		err = o.onRecordings(ctx, h, env)
	}
	if err != nil || o.report == "" {
		return err
	}
	return t.writeReport(o.report, h)
}

// settleMemory ends start-up, and returns the memory limit that it replaces. Turns allocate
// nothing, and each of the runtime's periodic collections would touch more pages of its own.
// So they stay off, and one runs only if the heap grows, as it may when a card keeps returning.
func settleMemory() int64 {
	const room = 3 << 20
	debug.FreeOSMemory()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return debug.SetMemoryLimit(int64(stats.Sys-stats.HeapReleased) + room)
}

func (o *runOptions) settings(t *transcript) conversation.Settings {
	s := conversation.Settings{
		PushToTalk: o.button != "", BalanceDB: o.balance, Restarted: os.Getenv(restartedVariable) != "",
		OnTurn: t.turn, OnVolume: t.volume, OnFault: t.fault,
	}
	if o.live() {
		s.OneCard, s.DelayMS = o.cards[device.Guest] == "", int(soundcard.Delay.Milliseconds())
	}
	if t.journal != nil {
		s.Volume = t.journal.Volume()
	}
	return s
}

// openJournal returns nil if there is to be none. A headset that runs unattended
// translates without its journal rather than not at all.
func (o *runOptions) openJournal(t *transcript) (*journal.Journal, error) {
	path := o.journal
	if path == "" && !o.live() && !o.log {
		return nil, nil
	}
	var err error
	if path == "" {
		path, err = os.UserConfigDir()
		path = filepath.Join(path, "dragoman", "journal")
	}
	var j *journal.Journal
	if err == nil {
		j, err = journal.Open(path, o.log)
	}
	if err != nil && (o.wait || o.journal == "" && !o.log) {
		t.fault(fmt.Errorf("%w; nothing will be remembered", err))
		return nil, nil
	}
	return j, err
}

func (o *runOptions) openButton() (*headset.Button, error) {
	if o.button == "" {
		return nil, nil
	}
	path, code := o.button, 0
	if at := strings.LastIndexByte(path, ':'); at >= 0 {
		if n, err := strconv.ParseUint(path[at+1:], 10, 16); err == nil {
			path, code = path[:at], int(n)
		}
	}
	return headset.OpenButton(path, code, o.wait)
}

func (o *runOptions) onRecordings(ctx context.Context, h *headset.Headset, env Env) error {
	var sources [2]headset.Source
	for side, path := range o.recordings {
		if path == "" {
			continue
		}
		clip, err := env.OpenClip(path)
		if err != nil {
			return err
		}
		defer clip.Close()
		sources[side] = clip
	}
	files, err := headset.NewFiles(sources, o.output)
	if err != nil {
		return err
	}
	defer files.Discard()
	h.Port = files
	if err := h.RunInStep(ctx); err != nil {
		return err
	}
	return files.Close()
}

func (o *runOptions) onCards(ctx context.Context, h *headset.Headset, t *transcript) error {
	defer onAlarm(h.Alarm)()
	names := soundcard.Names{Sides: 1, Microphones: o.cards}
	for side := range names.Speakers {
		names.Speakers[side] = cmp.Or(o.speakers[side], o.cards[side])
	}
	if o.cards[device.Guest] != "" {
		names.Sides = 2
	}
	if o.watchdog != "" {
		watchdog, err := os.OpenFile(o.watchdog, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer watchdog.Close()
		defer func() { _, _ = watchdog.WriteString("V") }() // disarms it, since stopping is not hanging
		h.Watchdog = watchdog
	}
	cards, err := soundcard.Open(names, o.wait || os.Getenv(restartedVariable) != "", t.cards)
	if err != nil {
		return err
	}
	h.Port = cards
	if !o.json {
		fmt.Fprintln(t.env.Stderr, "listening")
	}
	if err = h.RunLive(ctx); errors.Is(err, headset.ErrStalled) {
		t.fault(fmt.Errorf("%w; restarting", err))
		return restart()
	}
	return errors.Join(err, cards.Close())
}

// restart replaces the process with a fresh one, and returns only if it cannot.
func restart() error {
	program, err := os.Executable()
	if err == nil {
		err = os.Setenv(restartedVariable, "1")
	}
	if err == nil {
		err = syscall.Exec(program, os.Args, os.Environ())
	}
	return fmt.Errorf("cannot restart: %w", err)
}
