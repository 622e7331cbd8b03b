package endtoend

import (
	"errors"
	"io"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dragoman/device"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/armcount"
	"dragoman/tools/internal/packtest"
)

// softFloat matches the routines that stand in for a floating-point unit in Go's runtime.
var softFloat = regexp.MustCompile(`^runtime\.(f(add|sub|mul|div|neg|cmp|eq|gt|ge|pack|unpack)(32|64)|f(32|64)to.*|fu?int(32|64)?to(32|64)|float64to.*|u?int(32|64)tofloat(32|64))$`)

func softFloatInstructions(p *armcount.Profile) (n int64) {
	for name, count := range p.ByFunction {
		if softFloat.MatchString(name) {
			n += count
		}
	}
	return n
}

// Go's runtime uses floats as it starts, and as its heap grows. So two runs are
// compared that start up alike: one that then hears nothing, and one that translates.
func TestNoSoftFloatRunsWhileSpeechIsTranslated(t *testing.T) {
	testenv.Tool(t, "qemu-arm")
	pack, program := packtest.File(t), packtest.BuildForARM(t, "./testdata/turns")
	t.Setenv("GOGC", "off")
	t.Setenv("GOMAXPROCS", "1")
	for side, want := range map[string]string{"guest": "high black", "wearer": "king ten"} {
		var counts [2]int64
		for times := range counts {
			p, err := armcount.Run(t.Context(), nil, program, pack, side, packtest.Clip(t, "001"), strconv.Itoa(times))
			if err != nil {
				t.Fatal(err)
			}
			if string(p.Stdout) != strings.Repeat(want, times) {
				t.Fatalf("the %s, %d times: got %q", side, times, p.Stdout)
			}
			counts[times] = softFloatInstructions(p)
		}
		if counts[0] == 0 {
			t.Fatal("the runtime's own soft-float work was not seen, so this test sees nothing")
		}
		if counts[1] > counts[0] {
			t.Errorf("the %s's speech adds %d soft-float instructions to the %d of starting", side, counts[1]-counts[0], counts[0])
		}
	}
}

func TestATurnAllocatesNothing(t *testing.T) {
	pack, err := device.OpenPack(packtest.File(t))
	if err != nil {
		t.Fatal(err)
	}
	defer pack.Close()
	clip, sound := readWAV(t, packtest.Clip(t, "001")), make([]int16, 320)
	for from, listener := range map[device.Side]device.Side{device.Guest: device.Wearer, device.Wearer: device.Guest} {
		translator, err := pack.NewTranslator(from)
		if err != nil {
			t.Fatal(err)
		}
		speaker, err := pack.NewSpeaker(listener)
		if err != nil {
			t.Fatal(err)
		}
		said := 0
		allocations := testing.AllocsPerRun(2, func() {
			translator.Begin()
			translator.Expect("rank")
			for piece := range slices.Chunk(clip, 320) {
				translator.Write(piece)
			}
			speaker.SayResult(translator.End(), device.Woman)
			var n int
			for err = nil; err == nil; said += n {
				n, err = speaker.Read(sound)
			}
		})
		if allocations > 0 || said == 0 || !errors.Is(err, io.EOF) {
			t.Errorf("side %d: %v allocations, %d samples, %v", from, allocations, said, err)
		}
	}
}

func goList(t *testing.T, args ...string) []string {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list", "-tags", "portaudio"}, args...)...)
	cmd.Dir = testenv.Root(t)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

func TestImportsRunOneWay(t *testing.T) {
	// A folder may import itself and those of a lower layer. So the three engines do not know each other.
	layers := map[string]int{"internal": 1, "rules": 2, "asr": 3, "microtrans": 3, "tts": 3, "device": 4, "board": 5, "packs": 6, "tools": 7, "packaging": 8}
	folder := func(path string) string { return strings.Split(path, "/")[1] }
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		paths := strings.Fields(line)
		from := folder(paths[0])
		if layers[from] == 0 {
			t.Errorf("%s is in no layer", paths[0])
		}
		for _, path := range paths[1:] {
			if strings.HasPrefix(path, "dragoman/") && folder(path) != from && layers[folder(path)] >= layers[from] {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
}

func TestTheFirmwareLinksNoHostLibrary(t *testing.T) {
	heavy := regexp.MustCompile(`^(net|regexp|golang.org/x/text|github.com/spf13|gonum.org)(/|$)`)
	for _, path := range goList(t, "-deps", "./device/dragomand") {
		if heavy.MatchString(path) {
			t.Errorf("the firmware links %s", path)
		}
	}
}
