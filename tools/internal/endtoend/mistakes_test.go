package endtoend

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"dragoman/internal/pcm"
	"dragoman/internal/scene"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/packtest"
)

// played has a synthetic wearer say some things, a second apart, and returns what each pair of speakers plays.
func played(t *testing.T, sayings ...string) (inner, outer []scene.Sound) {
	t.Helper()
	var s scene.Scene
	dir := t.TempDir()
	for _, text := range sayings {
		clip := filepath.Join(dir, "saying.wav")
		if out, err := exec.Command(testenv.Tool(t, "flite"), "-voice", "rms", "-t", text, "-o", clip).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		s.Say(scene.Wearer, readWAV(t, clip), time.Second)
	}
	host(t, "", "run", "--wearer-wav", writeWAV(t, s.Microphones[scene.Wearer]), "-o", dir).ok(t)
	return scene.Sounds(readWAV(t, filepath.Join(dir, "inner.wav"))), scene.Sounds(readWAV(t, filepath.Join(dir, "outer.wav")))
}

func TestAWordCloseToOneInTheBookNeverReachesTheGuestUnannounced(t *testing.T) {
	for _, saying := range []string{"does your chest hurt", "does your cheek hurt"} {
		inner, outer := played(t, saying)
		if len(inner) != 2 || len(outer) == 0 && saying == "does your chest hurt" {
			t.Fatalf("%q: the wearer hears %d sounds, and the guest %d; want the ready tone and an answer", saying, len(inner), len(outer))
		}
		readBack := scene.Duration(len(inner[1].Samples))
		if len(outer) > 0 && (readBack < time.Second/2 || outer[0].Start < inner[1].Start+readBack+time.Second) {
			t.Errorf("%q: a read-back of %v at %v leaves no time before the prompt at %v", saying, readBack, inner[1].Start, outer[0].Start)
		}
		if _, outer := played(t, saying, "cancel that"); len(outer) > 0 {
			t.Errorf("%q reaches the guest, though it was cancelled", saying)
		}
	}
}

func TestOneLineOfTheLexiconMendsAName(t *testing.T) {
	testenv.Tool(t, "flite")
	dir, pack := filepath.Join(t.TempDir(), "acm-eng"), filepath.Join(t.TempDir(), "mended.pack")
	if err := os.CopyFS(dir, os.DirFS(testenv.Root(t, "packs", "acm-eng"))); err != nil {
		t.Fatal(err)
	}
	packtest.Append(t, dir, "eng/lexicon.tsv", "ur\tT EH L AE L M UW K AY AA R\n") // as its neighbours call the place
	host(t, "", "pack", "build", dir, "-o", pack).ok(t)
	growth := func(text string) int {
		return len(host(t, "", "say", "--pack", pack, "-o", "-", text).ok(t)) - len(host(t, "", "say", "-o", "-", text).ok(t))
	}
	const thirdOfASecond = 2 * pcm.Rate / 3 // bytes
	if name, other := growth("Ur"), growth("stop"); name < thirdOfASecond || other != 0 {
		t.Errorf("the name grew by %d bytes, and another word by %d", name, other)
	}
}
