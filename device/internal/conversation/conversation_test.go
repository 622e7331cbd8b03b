package conversation

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"dragoman/device"
	"dragoman/internal/pcm"
)

func wearerSays(at int, word string) line { return line{at: at, side: wearer, word: word} }
func guestSays(at int, word string) line  { return line{at: at, side: guest, word: word} }

func everywhere(dB float64) func(int, device.Side, device.Side) float64 {
	return func(int, device.Side, device.Side) float64 { return dB }
}

// from is the level of an echo that is absent until a time, and then as loud as the playback.
func from(ms, start int) float64 {
	if ms < start {
		return -60
	}
	return 0
}

// A word said at 1 s ends at 1.6 s and is answered from 2.2 s to 3.7 s. A phrase
// is then played to the guest from 4.8 s to 6.3 s.
func TestWhoHearsWhat(t *testing.T) {
	exchange := []line{wearerSays(1000, "stop"), guestSays(7500, "naam")}
	const exchanged = "inner stop, outer stop, inner NAAM"
	byLanguage := [2][]string{{"stop", "cancel"}, {"naam", "stop", "playback"}}
	tests := []struct {
		name string
		room room
		want string // after the ready tone
	}{
		{"silence", room{}, ""},
		{"hiss", room{noise: 300}, ""},
		{"an exchange", room{lines: exchange}, exchanged},
		{"in noise", room{lines: exchange, noise: 150}, exchanged},
		{"the guest is as loud at both microphones", room{lines: exchange, leak: [2]float64{-15, -0.1}}, exchanged},
		{"the guest's card lags", room{lines: exchange, skewMS: 60}, exchanged},
		{"the wearer's card lags", room{lines: exchange, skewMS: -60}, exchanged},
		{"a soft guest and a loud wearer", room{lines: []line{{1000, wearer, "stop", 0, 10}, {7500, guest, "naam", 0, -25}}}, exchanged},
		{"a sensitive close microphone, balanced", room{Settings: Settings{BalanceDB: 12}, lines: exchange, leak: [2]float64{-27, 9}}, exchanged},
		{"the recognizers run late", room{lines: []line{wearerSays(2000, "stop"), guestSays(11000, "naam")}, behind: 40, echo: everywhere(0)}, exchanged},
		{"the wearer drowns the middle of the guest's sentence", room{lines: []line{{1000, guest, "naam", 2000, -12}, wearerSays(1400, "stop")}},
			"inner (not understood), inner stop, inner (not understood), outer stop"},

		{"faint echo", room{lines: exchange, echo: everywhere(-30)}, exchanged},
		{"echo as loud as the voices", room{lines: exchange, echo: everywhere(0)}, exchanged},
		{"the outer speakers are turned to the microphones later", room{
			lines: []line{wearerSays(1000, "stop"), wearerSays(8000, "age")},
			echo:  func(ms int, speaker, _ device.Side) float64 { return from(ms*int(speaker), 7000) }}, "inner stop, outer stop, inner age, outer age, inner (not understood)"},
		{"the guest talks on over the English", room{lines: []line{guestSays(1000, "naam"), guestSays(2600, "laa")}, echo: everywhere(-40)}, "inner NAAM, inner LAA"},
		{"the guest's first words drown in the prompt", room{lines: []line{wearerSays(1000, "stop"), {6000, guest, "laa", 1600, 0}}, echo: everywhere(0)},
			"inner stop, outer stop, inner (not understood), outer please_repeat"},
		{"a microphone overruns in a turn", room{lines: exchange, gaps: []span{{7700, 7720}}},
			"inner stop, outer stop, inner (not understood), outer please_repeat"},
		{"an overrun between turns", room{lines: exchange, gaps: []span{{7000, 7020}}}, exchanged},
		{"a pause inside a sentence", room{lines: []line{guestSays(1000, "naam"), guestSays(2100, "naam")}}, "inner NAAM"},

		{"cancel after the read-back", room{lines: []line{wearerSays(1000, "stop"), wearerSays(4600, "cancel")}}, "inner stop, inner cancel"},
		{"cancel over the read-back", room{lines: []line{wearerSays(1000, "stop"), wearerSays(2300, "cancel")}, echo: everywhere(-25)},
			"inner stop, inner cut off, inner cancel"},
		{"cancel over the prompt", room{lines: []line{wearerSays(1000, "age"), wearerSays(7000, "stop"), wearerSays(11000, "cancel")}},
			"inner age, outer age, inner stop, outer stop, outer cut off, inner cancel"},
		{"a protest that is no command", room{lines: []line{wearerSays(1000, "stop"), wearerSays(4300, "mumble")}}, "inner stop, inner (not understood)"},
		{"a correction", room{lines: []line{wearerSays(1000, "stop"), wearerSays(4300, "age")}}, "inner stop, inner age, outer age"},
		{"a phrase that is not in the book", room{lines: []line{wearerSays(1000, "mumble")}}, "inner (not understood)"},
		{"repeat to the guest", room{lines: []line{wearerSays(1000, "stop"), wearerSays(7000, "repeat")}}, "inner stop, outer stop, inner repeat, outer stop"},
		{"repeat to the wearer", room{lines: []line{guestSays(1000, "laa"), wearerSays(5000, "repeat")}}, "inner LAA, inner LAA"},
		{"nothing to repeat", room{lines: []line{wearerSays(1000, "repeat")}}, "inner (not understood)"},
		{"a woman is addressed", room{lines: []line{wearerSays(1000, "woman"), wearerSays(5000, "stop")}}, "inner woman/f, inner stop/f, outer stop/f"},
		{"pause and resume", room{lines: []line{wearerSays(1000, "pause"), guestSays(4500, "laa"), wearerSays(6000, "stop"),
			wearerSays(7500, "mumble"), wearerSays(9000, "resume"), guestSays(13000, "naam")}}, "inner pause, inner resume, inner NAAM"},

		{"the guest is asked to repeat once", room{lines: []line{guestSays(1000, "mumble"), guestSays(6000, "mumble"), guestSays(9000, "naam"), guestSays(13000, "mumble")}},
			"inner (not understood), outer please_repeat, inner (not understood), inner NAAM, inner (not understood), outer please_repeat"},
		{"distant bystanders", room{noise: 60, lines: []line{{1000, guest, "mumble", 900, -20}, {4000, guest, "mumble", 2000, -20}}}, ""},
		{"a door slams", room{lines: []line{{1000, guest, "mumble", 120, 10}, {3000, wearer, "mumble", 100, 10}}}, ""},

		{"push to talk", room{Settings: Settings{PushToTalk: true}, lines: exchange, button: []span{{950, 1700}}}, exchanged},
		{"the button is not pushed", room{Settings: Settings{PushToTalk: true}, lines: exchange}, "inner NAAM"},
		{"the button is tapped", room{Settings: Settings{PushToTalk: true}, button: []span{{1000, 1020}, {1040, 1060}}}, ""},
		{"a tap cancels", room{Settings: Settings{PushToTalk: true}, lines: exchange[:1], button: []span{{950, 1700}, {3600, 3620}}}, "inner stop, inner (not understood)"},
		{"one card", room{Settings: Settings{OneCard: true}, lines: exchange, knows: byLanguage, echo: everywhere(0)}, exchanged},
		{"one card and a button", room{Settings: Settings{OneCard: true, PushToTalk: true}, lines: exchange, button: []span{{950, 1700}}, echo: everywhere(0)}, exchanged},

		{"a card goes during a read-back", room{lines: exchange, missing: []span{{3000, 6000}}}, "inner stop, inner cut off, inner (fault), inner (ready), inner NAAM"},
		{"a card stays away", room{missing: []span{{1000, 99000}}}, "inner (fault), inner (fault)"},
		{"a prompt is damaged", room{lines: exchange[:1], outerFail: errors.New("damaged")}, "inner stop, outer stop, inner (fault)"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.room.seconds = 18
			said := test.room.run().said
			if got := strings.Join(said[1:], ", "); said[0] != "inner (ready)" || got != test.want {
				t.Errorf("played %q\nwant   %q\nturns: %q", said, test.want, test.room.turns)
			}
		})
	}
}

func TestTurnsAreReportedWithTheirLatency(t *testing.T) {
	r := (&room{seconds: 12, lines: []line{wearerSays(1000, "stop"), guestSays(7500, "gap")}}).run()
	if want := []string{"0 stop true", "1 gap true x z"}; !slices.Equal(r.turns, want) {
		t.Fatalf("turns = %q, want %q", r.turns, want)
	}
	for _, ms := range r.latencies {
		// The closing pause and the speakers' delay, and up to two Blocks of rounding.
		if ms < 600+delayMS || ms > 640+delayMS {
			t.Errorf("latency = %d ms", ms)
		}
	}
}

func TestExpectedReplyReachesTheGuestsNextTurn(t *testing.T) {
	r := (&room{seconds: 50, lines: []line{
		wearerSays(1000, "age"), guestSays(7500, "mumble"), guestSays(12000, "naam"), guestSays(16000, "laa"),
		wearerSays(20000, "age"), guestSays(47000, "laa"),
	}}).run()
	// It outlasts a request to repeat, but neither an answer nor a long silence.
	if got, want := r.translators[guest].expected, []string{"number", "number", "", ""}; !slices.Equal(got, want) {
		t.Errorf("expected kinds = %q, want %q", got, want)
	}
}

func TestSoundThatWaitsIsSilencedByACancel(t *testing.T) {
	var said []string
	voice := &fakeSpeaker{said: &said}
	c := newConversation(engines{speakers: [2]speaker{voice, voice}}, Settings{})
	c.sayPhrase(guest, 0)
	var waiting []Sound
	for sound := new(Sound); c.Speak(sound); {
		waiting = append(waiting, *sound)
	}
	c.cancel()
	var heard, kept [2]int
	for _, sound := range waiting {
		if !sound.Skippable() {
			kept[sound.To]++
		}
		if sound.Settle(); sound.Samples != [Block]int16{} {
			heard[sound.To]++
		}
	}
	// The ready tone's 230 ms all stay. Of the prompt, only its first and last Block come back.
	if heard != [2]int{12, 0} || kept != [2]int{12, 2} {
		t.Errorf("by side, %v Blocks are heard and %v are kept", heard, kept)
	}
}

func TestVolume(t *testing.T) {
	normal := (&room{seconds: 4, lines: []line{guestSays(1000, "naam")}}).run().peak[wearer]
	r := (&room{seconds: 10, Settings: Settings{Volume: -5}, lines: []line{wearerSays(1000, "quieter"), wearerSays(5000, "quieter")}}).run()
	if !slices.Equal(r.volumes, []int{-6}) || r.peak[wearer] != normal/8 {
		t.Errorf("stored %v and peaked at %d; want one step down to -18 dB of %d", r.volumes, r.peak[wearer], normal)
	}
	r = (&room{seconds: 5, Settings: Settings{Volume: 1}, lines: []line{wearerSays(1000, "louder")}}).run()
	if !slices.Equal(r.volumes, []int{2}) || r.peak[wearer] != normal*2 {
		t.Errorf("stored %v and peaked at %d; want one step up to 6 dB over %d", r.volumes, r.peak[wearer], normal)
	}
}

func TestEndlessSpeechIsCutIntoTurns(t *testing.T) {
	r := (&room{seconds: 50, lines: []line{{1000, guest, "naam", 46000, 0}}}).run()
	if len(r.turns) != 4 || r.translators[guest].samples > 15*pcm.Rate {
		t.Errorf("46 s of speech gave the turns %q; want three of 15 s and the rest", r.turns)
	}
}

func TestEarpiecesThatStartToLeakAreNotTranslated(t *testing.T) {
	for _, start := range []int{5000, 7800, 8200} {
		r := (&room{seconds: 30, lines: []line{guestSays(1000, "naam"), guestSays(6000, "laa"), guestSays(20000, "naam")},
			echo: func(ms int, _, _ device.Side) float64 { return from(ms, start) }}).run()
		if got := strings.Join(r.said, ", "); strings.Contains(got, "PLAYBACK") || !strings.HasSuffix(got, "inner NAAM") {
			t.Errorf("leaking from %d ms on, it played %s", start, got)
		}
	}
}

func TestAFullQueueSoundsTheFaultTone(t *testing.T) {
	var lines []line
	for at := 1000; at < 20000; at += 900 {
		lines = append(lines, line{at, guest, "naam", 200, 0})
	}
	r := (&room{seconds: 40, lines: lines}).run()
	if r.faults == 0 || !slices.Contains(r.said, "inner (fault)") {
		t.Errorf("%d faults; played %q", r.faults, r.said)
	}
}
