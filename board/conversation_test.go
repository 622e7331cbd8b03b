package board

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/internal/scene"
	"dragoman/internal/testenv"
	"dragoman/packs"
	"dragoman/tts"
)

const second = time.Second

// withinBudget checks a run against what the board promises. ends are the true
// ends of the guest's turns, and answers the starts of the English in the speakers' file.
func withinBudget(t *testing.T, r Report, reported []int, ends, answers []time.Duration) {
	t.Helper()
	var measured []int
	for i := range ends {
		measured = append(measured, int((answers[i] - ends[i]).Milliseconds()))
	}
	t.Logf("latencies: %v reported, %v in the files", reported, measured)
	for _, latencies := range [][]int{reported, measured} {
		if slices.Sort(latencies); latencies[0] < 600 || latencies[len(latencies)/2] > 1000 {
			t.Errorf("latencies of %v ms, want a median of 1000 at most and none inside the closing pause", latencies)
		}
	}
	if r.BootMS < 100 || r.BootMS > 3000 || r.PeakRSSKB < 1000 || r.PeakRSSKB > 9<<10 || r.Overruns > 0 || r.Faults > 0 {
		t.Errorf("want it listening in 3 s, in 9 MiB, with no overrun or fault: %+v", r)
	}
}

// This one goes through the command line, from the parts to the exported log.
func TestAConversationOnTheBoard(t *testing.T) {
	t.Parallel()
	var s scene.Scene
	s.Say(scene.Wearer, card(t, tenOfClubs), 5*second)
	ends := []time.Duration{
		s.Say(scene.Guest, card(t, threeCards), 4*second),
		s.Say(scene.Guest, card(t, sevenOfClubs), 2500*time.Millisecond),
	}
	s.Say(scene.Wearer, card(t, sevenOfClubs), 2*second)
	s.Say(scene.Wearer, synthetic(t, "cancel"), 2500*time.Millisecond)
	ends = append(ends, s.Say(scene.Guest, card(t, tenOfClubs), 0))

	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	must(0, pcm.WriteFile(in("wearer.wav"), s.Microphones[scene.Wearer]))
	must(0, pcm.WriteFile(in("guest.wav"), s.Microphones[scene.Guest]))
	dragoman(t, "board", "image", "--profile", "profiles/versatile", "--parts", built(t, ""), "--pack", built(t, "cards.pack"), "--log", "-o", in("image"))
	dragoman(t, "board", "flash", in("image"), in("card"))
	dragoman(t, "board", "run", "--image", in("card"), "--wearer", in("wearer.wav"), "--guest", in("guest.wav"), "--keep", "-o", in("out"))

	var report Report
	must(0, json.Unmarshal(must(os.ReadFile(in("out/report.json"))), &report))
	turns := turnsOf(must(os.ReadFile(in("out/turns.jsonl"))))
	t.Logf("%+v\n%+v", report, turns)
	pack := part(t, "cards.pack")
	starts := plays(t, pack, device.Wearer, must(pcm.ReadFile(in("out/inner.wav"))),
		tts.Ready, "#ten", "even dark low black lucky red", "lucky black", "#seven", "#cancel", "high black")
	plays(t, pack, device.Guest, must(pcm.ReadFile(in("out/outer.wav"))), "#ten")
	if len(turns) != 6 || turns[0].From != "eng" || turns[1].From != "qaa" || turns[4].Command != "cancel" {
		t.Fatalf("turns = %+v", turns)
	}
	withinBudget(t, report, []int{turns[1].LatencyMS, turns[2].LatencyMS, turns[5].LatencyMS}, ends, []time.Duration{starts[2], starts[3], starts[6]})

	if pool := dragoman(t, "board", "log", in("card")); pool != "eight of spades four of clubs seven of hearts\nseven of clubs\nten of clubs\n" {
		t.Errorf("the log exports as %q", pool)
	}
	dragoman(t, "board", "log", "--erase", "--yes", in("card"))
	if strings.Contains(dragoman(t, "board", "log", "--json", in("card")), "clubs") {
		t.Error("the log was not erased")
	}
}

// allison returns one of Debian's telephone prompts, spoken by a woman.
func allison(t *testing.T, name string) []int16 {
	return made(t, "ffmpeg", "-loglevel", "error", "-i", testenv.Installed(t, "/usr/share/asterisk/sounds/en_US_f_Allison/"+name+".g722"))
}

func shippedImage(t *testing.T) *Image {
	image := realImage(t)
	image.Pack, image.Profile.SlotMiB = packs.Default(), 0
	return image
}

// iraqi returns the guest's part: real Arabic where the corpus is at hand, and
// otherwise the pack's own synthetic prompts, which load the board as much.
func iraqi(t *testing.T) (clips [][]int16, english []string) {
	if _, err := os.Stat(testenv.Root(t, "..", "shared", "data", "speech")); err != nil {
		pack := must(device.ParsePack("pack", packs.Default()))
		for _, id := range []string{"#yes", "#thank_you", "#no"} {
			clips = append(clips, render(pack, device.Guest, id))
		}
		return clips, nil
	}
	english = []string{"right", "open", "left"}
	for _, word := range english {
		clips = append(clips, must(pcm.ReadFile(filepath.Join(testenv.Speech(t, "ar-speech-commands"), "audio/asc02", word+"_01.wav"))))
	}
	return clips, english
}

func TestTheShippedPackOnTheBoard(t *testing.T) {
	t.Parallel()
	var s scene.Scene
	var ends []time.Duration
	clips, english := iraqi(t)
	s.Say(scene.Wearer, allison(t, "auth-thankyou"), 5*second)
	for _, clip := range clips {
		ends = append(ends, s.Say(scene.Guest, clip, 7*second))
	}
	s.Say(scene.Wearer, allison(t, "im-sorry"), 0)
	image := shippedImage(t)
	o := emulate(t, Emulation{Image: saveImage(t, image)}, &s)

	turns := turnsOf(o.Turns)
	if len(turns) != len(clips)+2 {
		t.Fatalf("%d turns", len(turns))
	}
	inner, outer := []any{tts.Ready, "#thank_you"}, []any{"#thank_you"}
	var reported []int
	right := 0
	for i, turn := range turns[1 : 1+len(clips)] {
		reported = append(reported, turn.LatencyMS)
		if english != nil && strings.EqualFold(turn.Translation, english[i]) {
			right++
		}
		if turn.Accepted {
			inner = append(inner, turn.Translation)
			continue
		}
		if inner = append(inner, tts.NotUnderstood); i == 0 || turns[i].Accepted {
			outer = append(outer, "#please_repeat")
		}
	}
	// Accuracy is measured elsewhere, on thousands of clips.
	if right < len(english)-1 {
		t.Errorf("%d of %q came out right", right, english)
	}
	starts := plays(t, image.Pack, device.Wearer, o.Inner, append(inner, "#im_sorry")...)
	plays(t, image.Pack, device.Guest, o.Outer, append(outer, "#im_sorry")...)
	withinBudget(t, o.Report, reported, ends, starts[2:])
}

func TestTheVolumeOutlastsThePowerAndNoWordsDo(t *testing.T) {
	t.Parallel()
	image := saveImage(t, shippedImage(t))
	var s scene.Scene
	s.Say(scene.Wearer, synthetic(t, "volume down"), 0)
	before := emulate(t, Emulation{Image: image, Keep: true}, &s)
	after := emulate(t, Emulation{Image: image}, new(scene.Scene))
	// The ready tone is the first second's only sound.
	if loud, soft := int(slices.Max(before.Inner[:pcm.Rate])), int(slices.Max(after.Inner[:pcm.Rate])); soft != loud*181/256 || loud == 0 {
		t.Errorf("the ready tone peaks at %d and then at %d, want 3 dB less", loud, soft)
	}
	if log := dragoman(t, "board", "log", "--json", image); log != "" {
		t.Errorf("it logged without being asked: %s", log)
	}
}

func TestAShortSoakOnTheBoard(t *testing.T) {
	t.Parallel()
	const rounds = 8
	var s scene.Scene
	for range rounds {
		s.Say(scene.Wearer, card(t, tenOfClubs), 5*second)
		s.Say(scene.Guest, card(t, sevenOfClubs), 3*second)
	}
	image := realImage(t)
	image.Log = true
	o := emulate(t, Emulation{Image: saveImage(t, image)}, &s)
	// By the eighth sample every buffer has been round once.
	memory := o.Report.AnonymousKB[7:]
	if turns := turnsOf(o.Turns); len(turns) != 2*rounds || o.Report.Overruns > 0 || slices.Max(memory)-memory[0] > 32 {
		t.Errorf("%d turns, %d overruns, memory of %v kB", len(turns), o.Report.Overruns, memory)
	}
}
