package workbench

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/packtest"
)

// record presses the microphone's button, lets the clip play, and presses it again.
func (b *browser) record() {
	b.t.Helper()
	b.tabTo("#microphone")
	b.press(space)
	b.await(`$("#level").value > -30`)
	time.Sleep(2 * time.Second)
	b.await(`$("#level").value < -50`)
	b.press(space)
}

func (b *browser) goTo(screen string) {
	b.t.Helper()
	b.tabTo(fmt.Sprintf(`nav a[href="#%s"]`, strings.ToLower(screen)))
	b.press(enter)
	b.awaitText("h2", screen)
}

// firmwareSays translates on the ARM build, and returns the text and the number of samples.
func firmwareSays(t *testing.T, stdin string, args ...string) (string, []int16) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.wav")
	cmd := packtest.OnARM(t, append([]string{"translate", "-o", out}, args...)...)
	cmd.Stdin = strings.NewReader(stdin)
	text, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	samples, err := pcm.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(text)), samples
}

// The whole round, from the keyboard alone. The microphone hears a person say "five five".
func TestAnAfternoonsWorkReachesTheFirmware(t *testing.T) {
	s, clip := serve(t), packtest.Clip(t, "004")
	speech, err := pcm.ReadFile(clip)
	microphone, pause := filepath.Join(t.TempDir(), "microphone.wav"), make([]int16, pcm.Rate)
	if err == nil {
		err = pcm.WriteFile(microphone, slices.Concat(pause, speech, pause))
	}
	if err != nil {
		t.Fatal(err)
	}
	b := openBrowser(t, microphone)
	b.visit(s.url)
	b.awaitFocus("#text")
	b.tabTo("#who")
	b.press("<b>Amal</b>")

	b.record()
	b.awaitText("#translation", "[five]")
	b.tabTo(".segment.gap")
	b.press(enter)
	b.awaitFocus("#target")
	b.press("middle" + enter)
	b.awaitText("#translation", "middle")

	b.goTo("Review")
	b.awaitFocus("#file")
	b.tabTo("#qaa-1")
	b.press(enter)
	b.awaitText(".row.checked", "Checked by <b>Amal</b>")

	b.goTo("Translate")
	b.tabTo("#more")
	b.press("two of hearts" + tab + enter)
	b.awaitFocus("#target")
	b.press("worst red" + enter)
	b.awaitText("main", "Nothing is waiting")

	b.goTo("Align")
	b.awaitFocus(".words button")
	b.press(enter)
	b.awaitText("main", "Question 2 of")

	b.goTo("Record")
	b.awaitFocus("#microphone")
	prompt := b.eval(`$("#prompt").textContent`)
	b.tabTo("#consent")
	b.press(space)
	b.record()
	b.await(`!$("#save").disabled`)
	b.tabTo("#save")
	b.press(enter)
	b.awaitText("#tally", "1 of the headset's 5")

	b.goTo("Build")
	b.awaitFocus("#build")
	b.press(enter)
	b.awaitText("#status", "The pack is built")
	// The set-aside sentences are "ten of clubs" and "five jack".
	b.awaitText("#measures", "have a rule60.0%80.0%")

	for name, want := range map[string]string{
		packsrc.RulesFile: "five\tmiddle\t<b>Amal</b>\n", packsrc.TrainFile: "two of hearts\tworst red\t<b>Amal</b>\n",
		packsrc.LinksFile: "\t<b>Amal</b>\n", takesFile: "\t<b>Amal</b>\t" + prompt + "\t20",
	} {
		if got := s.file(name); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", name, want, got)
		}
	}

	_, downloaded := s.request("GET", strings.TrimPrefix(b.eval(`$("#download").href`), s.url), "", nil)
	pack := filepath.Join(t.TempDir(), "new.pack")
	packtest.Write(t, pack, downloaded)
	if text, _ := firmwareSays(t, "", "--pack", pack, "--from", "qaa", clip); text != "middle middle" {
		t.Errorf("the firmware says %q", text)
	}
	// The prompt is now the recording, so the firmware's own recognizer hears the recording's words in it.
	src, err := packsrc.Load(s.dir)
	if err != nil {
		t.Fatal(err)
	}
	recorded := src.Prompts()[slices.IndexFunc(src.Prompts(), func(p packsrc.Prompt) bool { return p.Text == prompt })]
	addressee := map[bool]string{false: "man", true: "woman"}[recorded.ToWoman]
	_, said := firmwareSays(t, recorded.Meaning, "--pack", pack, "--from", "eng", "--addressee", addressee, "--text")
	if err := pcm.WriteFile(microphone, slices.Concat(pause[:pcm.Rate/4], said, pause[:pcm.Rate/4])); err != nil {
		t.Fatal(err)
	}
	if text, _ := firmwareSays(t, "", "--pack", pack, "--from", "qaa", microphone); !strings.Contains(text, "middle") {
		t.Errorf("the prompt %s sounds like %q", recorded.Name, text)
	}
}
