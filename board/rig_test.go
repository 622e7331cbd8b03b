package board

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/internal/scene"
	"dragoman/internal/testenv"
	"dragoman/tts"
)

// rig holds what the tests of the emulated board share. Time on that board is
// counted in instructions, so its figures do not depend on how busy the host is.
var rig struct {
	once sync.Once
	dir  string
	err  error
}

func TestMain(m *testing.M) {
	m.Run()
	if rig.dir != "" {
		os.RemoveAll(rig.dir)
	}
}

// built returns the path of something that is built once for all tests: zImage,
// init, dragomand, saboteur, the host's dragoman, or cards.pack. In that small
// pack the guest's language is the names of playing cards, of which Debian has real recordings.
func built(t *testing.T, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("starts the emulated board")
	}
	for _, tool := range []string{emulator, "arm-linux-gnueabi-gcc", "lz4", "flite", "espeak-ng"} {
		testenv.Tool(t, tool)
	}
	root, cache := testenv.Root(t), testenv.Cache(t)
	rig.once.Do(func() {
		rig.dir = must(os.MkdirTemp("", "board"))
		cmd := exec.Command("sh", "-ec", `
			board/scripts/parts "$1" board/profiles/versatile "$0"
			GOOS=linux GOARCH=arm GOARM=5 CGO_ENABLED=0 go build -trimpath -ldflags '-s -w' -o "$0" ./board/testdata/saboteur
			go build -tags portaudio -ldflags '-s -w' -o "$0" ./tools/dragoman
			"$0/dragoman" pack build tools/internal/packtest/cards -o "$0/cards.pack"`, rig.dir, cache)
		cmd.Dir = root
		if out, err := cmd.CombinedOutput(); err != nil {
			rig.err = fmt.Errorf("%w\n%s", err, out)
		}
	})
	if rig.err != nil {
		t.Fatal(rig.err)
	}
	return filepath.Join(rig.dir, name)
}

func part(t *testing.T, name string) []byte { return must(os.ReadFile(built(t, name))) }

// realImage is the emulated board with the pack of cards.
func realImage(t *testing.T) *Image {
	t.Helper()
	return &Image{
		Profile: Profile{Name: "versatile", CPU: "armv5", Wearer: "wearer", Guest: "guest", Watchdog: "/dev/watchdog", SlotMiB: 16},
		ALSA:    must(os.ReadFile("profiles/versatile/alsa.conf")),
		Kernel:  part(t, "zImage"), Init: part(t, "init"), Firmware: part(t, "dragomand"), Pack: part(t, "cards.pack"),
		Release: "old", Key: publicKey,
	}
}

// sabotage has an image follow a script; see testdata/saboteur.
func sabotage(t *testing.T, m *Image, script string) *Image {
	lengths := must(binary.Append(nil, binary.LittleEndian, [2]uint32{uint32(len(m.Init)), uint32(len(script))}))
	m.Init = slices.Concat(part(t, "saboteur"), m.Init, []byte(script), lengths)
	return m
}

func emulate(t *testing.T, e Emulation, s *scene.Scene) *Outcome {
	t.Helper()
	e.Wearer, e.Guest = s.Microphones[scene.Wearer], s.Microphones[scene.Guest]
	o, err := e.Run(t.Context())
	if err != nil {
		if o != nil {
			t.Logf("%s", o.Console)
		}
		t.Fatal(err)
	}
	t.Logf("%+v\n%s%s", o.Report, o.Turns, o.Console)
	return o
}

// dragoman runs the host's program and returns what it printed.
func dragoman(t *testing.T, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), built(t, "dragoman"), args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("dragoman %v: %v\n%s", args, err, &complaints)
	}
	return string(out)
}

// Debian's recordings of people naming cards.
const (
	tenOfClubs   = "001"
	sevenOfClubs = "003"
	threeCards   = "005" // eight of spades, four of clubs, seven of hearts
)

func card(t *testing.T, name string) []int16 {
	return must(pcm.ReadFile(testenv.Installed(t, "/usr/share/pocketsphinx/test/data/cards/"+name+".wav")))
}

// made returns the sound that a command writes to the file that ends its arguments.
func made(t *testing.T, tool string, args ...string) []int16 {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sound.wav")
	if out, err := exec.Command(testenv.Tool(t, tool), append(args, path)...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, out)
	}
	return must(pcm.ReadFile(path))
}

// synthetic speaks the commands, of which there are no recordings.
func synthetic(t *testing.T, text string) []int16 {
	return made(t, "flite", "-voice", "rms", "-t", text, "-o")
}

type turn struct {
	From, Heard, Translation, Command string
	Accepted                          bool
	LatencyMS                         int `json:"latency_ms"`
}

func turnsOf(lines []byte) (turns []turn) {
	for line := range bytes.Lines(lines) {
		turns = append(turns, turn{})
		must(0, json.Unmarshal(line, &turns[len(turns)-1]))
	}
	return turns
}

// render returns what a side's speakers play for a tone, a text, or a phrase given by its ID after "#".
func render(pack *device.Pack, side device.Side, what any) []int16 {
	speaker := must(pack.NewSpeaker(side))
	switch what := what.(type) {
	case tts.Tone:
		speaker.Tone(what)
	case string:
		if what[0] != '#' {
			speaker.Say([]byte(what))
		}
		for i := 0; what[0] == '#' && pack.Phrase(i).ID != ""; i++ {
			if pack.Phrase(i).ID == what[1:] {
				speaker.SayPhrase(i, device.Man)
				break
			}
		}
	}
	var samples []int16
	for buffer := make([]int16, 4096); ; {
		n, err := speaker.Read(buffer)
		if errors.Is(err, io.EOF) {
			return trim(samples)
		}
		samples = append(samples, buffer[:must(n, err)]...)
	}
}

func trim(samples []int16) []int16 {
	for len(samples) > 0 && samples[0] == 0 {
		samples = samples[1:]
	}
	for len(samples) > 0 && samples[len(samples)-1] == 0 {
		samples = samples[:len(samples)-1]
	}
	return samples
}

// plays checks that a speaker played exactly these things, sample for sample, with
// only silence between them. It returns when each began, on the scene's clock.
func plays(t *testing.T, packData []byte, side device.Side, played []int16, things ...any) (starts []time.Duration) {
	t.Helper()
	pack := must(device.ParsePack("pack", packData))
	at := 0
	for _, what := range things {
		for at < len(played) && played[at] == 0 {
			at++
		}
		want := render(pack, side, what)
		if len(want) == 0 || !slices.Equal(played[at:min(at+len(want), len(played))], want) {
			t.Fatalf("at %v, side %d does not hear %v", scene.Duration(at), side, what)
		}
		starts = append(starts, scene.Duration(at)-LeadIn)
		at += len(want)
	}
	if rest := trim(played[at:]); len(rest) > 0 {
		t.Errorf("side %d hears %v more after %v", side, scene.Duration(len(rest)), scene.Duration(at))
	}
	return starts
}

// count returns how often a tone was played whole.
func count(played []int16, tone tts.Tone) int {
	speaker, samples := tts.NewSpeaker(nil), make([]int16, 2*pcm.Rate)
	speaker.Tone(tone)
	samples = trim(samples[:must(speaker.Read(samples))])
	// Silence is left out, since a card whose clock is settling may be given some more.
	raw := func(s []int16) []byte {
		return must(binary.Append(nil, binary.LittleEndian, slices.DeleteFunc(slices.Clone(s), func(x int16) bool { return x == 0 })))
	}
	return bytes.Count(raw(played), raw(samples))
}
