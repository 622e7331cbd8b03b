package board

import (
	"bytes"
	"errors"
	"testing"
	"time"

	"dragoman/device"
	"dragoman/internal/scene"
	"dragoman/tts"
)

func TestTheBoardRecovers(t *testing.T) {
	for _, test := range []struct {
		name, script   string
		wait           time.Duration // before the guest's second turn
		console        string
		faults, readys int // tones
	}{
		{"from an overrun", "4500 freeze\n5500 thaw", 4 * second, "", 0, 1},
		{"when a card goes and comes back", "4500 unplug\n7000 plug", 5 * second, "the sound cards are back", 1, 2},
		{"when a stage hangs", "4500 hang", 12 * second, "the pipeline stalled; restarting", 1, 2},
		{"when the firmware dies", "4500 kill", 8 * second, "the firmware ended: killed", 0, 2},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			var s scene.Scene
			s.Say(scene.Guest, card(t, sevenOfClubs), test.wait)
			// QEMU's recording waits for a card that is away, so it may come late and out of step.
			s.Say(scene.Guest, card(t, tenOfClubs), 5*second)
			s.Microphones[scene.Wearer] = nil
			o := emulate(t, Emulation{Image: saveImage(t, sabotage(t, realImage(t), test.script))}, &s)
			turns := turnsOf(o.Turns)
			if len(turns) == 0 || turns[len(turns)-1].Translation != "high black" || !bytes.Contains(o.Console, []byte(test.console)) {
				t.Errorf("want %q on the console, and the last turn translated", test.console)
			}
			if faults, readys := count(o.Inner, tts.Fault), count(o.Inner, tts.Ready); faults != test.faults || readys != test.readys {
				t.Errorf("%d fault tones and %d ready tones, want %d and %d", faults, readys, test.faults, test.readys)
			}
			if test.console == "" && o.Report.Overruns == 0 {
				t.Error("the overrun was not counted")
			}
		})
	}
}

func TestTheWatchdogResetsAFrozenBoard(t *testing.T) {
	t.Parallel()
	// Were there no reset, the firmware would wake and finish its run.
	o, err := (&Emulation{Image: saveImage(t, sabotage(t, realImage(t), "1000 freeze\n20000 thaw"))}).Run(t.Context())
	if !errors.Is(err, ErrReset) || o.Report.BootMS == 0 || bytes.Contains(o.Console, []byte("panic")) {
		t.Errorf("error %v, want a reset after a clean start", err)
	}
}

func TestPushToTalkOnTheBoard(t *testing.T) {
	t.Parallel()
	var s scene.Scene
	s.Say(scene.Wearer, card(t, tenOfClubs), 5*second)
	s.Say(scene.Wearer, card(t, sevenOfClubs), second) // with the button up
	image := realImage(t)
	image.Profile.Button = "/dev/input/event0"
	o := emulate(t, Emulation{Image: saveImage(t, sabotage(t, image, "900 press\n2400 release"))}, &s)
	plays(t, image.Pack, device.Wearer, o.Inner, tts.Ready, "#ten")
	plays(t, image.Pack, device.Guest, o.Outer, "#ten")
}
