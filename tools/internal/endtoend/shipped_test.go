package endtoend

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/testenv"
	"dragoman/packs"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/packcheck"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/packtest"
)

// These tests are of the pack that is built in. After a change to its sources or to a format, `make pack` renews it.

func TestTheDemoClipsTranslateAlikeOnHostAndARM(t *testing.T) {
	for clip, c := range map[string]struct {
		flags []string
		want  string
	}{
		"synthetic-wearer.wav": {[]string{"--from", "eng"}, "وين يوجعك؟"},
		"synthetic-guest.wav":  {[]string{"--from", "acm", "--expect", "body"}, "my head hurts"},
	} {
		got, sound := sameOnBoth(t, append(c.flags, "--pack", testenv.Root(t, "packs", "acm-eng.pack"), testenv.Root(t, "docs", "samples", clip))...)
		if !strings.HasPrefix(got[0].Translation, c.want) || len(sound) == 0 {
			t.Errorf("%s: got %+v and %d samples", clip, got[0], len(sound))
		}
	}
}

func TestAPersonsEnglishIsTranslatedOnlyIfItIsInThePhrasebook(t *testing.T) {
	names, want := []string{"conf-onlyperson", "auth-thankyou", "vm-goodbye", "vm-nomore"}, []string{"", "شكرا جزيلا", "مع السلامة", ""}
	args := []string{"translate", "--from", "eng", "--json"}
	for _, name := range names {
		prompt := testenv.Installed(t, "/usr/share/asterisk/sounds/en_US_f_Allison/"+name+".g722")
		clip := filepath.Join(t.TempDir(), "clip.wav")
		if out, err := exec.Command(testenv.Tool(t, "ffmpeg"), "-f", "g722", "-i", prompt, clip).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		args = append(args, clip)
	}
	fresh, session := host(t, "", args...).records(t), host(t, "", append(args, "--session")...).records(t)
	for i, name := range names {
		if session[i].Translation != want[i] {
			t.Errorf("%s, in a session: got %+v, want %q", name, session[i], want[i])
		}
		// One word is too little to learn a voice from, so alone it may be refused. It is never mistranslated.
		if got := fresh[i]; got.Translation != want[i] && (got.Accepted || strings.Contains(got.Heard, " ")) {
			t.Errorf("%s, alone: got %+v, want %q", name, got, want[i])
		}
	}
}

func TestRealArabicWordsComeOutAsTheRightEnglishSpeech(t *testing.T) {
	all, err := manifest.Read(filepath.Join(testenv.Speech(t, "ar-speech-commands"), "test.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	// Two takes of each word from each speaker; `make bench` has all ten. A clip's name gives its English.
	var clips, words, english []string
	for _, clip := range all {
		if name, take, _ := strings.Cut(filepath.Base(clip.Audio), "_"); take == "01.wav" || take == "06.wav" {
			clips, words, english = append(clips, clip.Audio), append(words, clip.Text), append(english, strings.Replace(name, "zoom", "zoom ", 1))
		}
	}
	dir := t.TempDir()
	list, model := filepath.Join(dir, "words.txt"), filepath.Join(dir, "words.asr")
	packtest.Write(t, list, strings.Join(slices.Compact(slices.Sorted(slices.Values(words))), "\n"))
	host(t, "", "asr", "build", "--lang", "acm", "--phrases", list, "-o", model).ok(t)
	heard := host(t, "", append([]string{"recognize", "--model", model}, clips...)...).ok(t)
	right := 0
	for i, r := range host(t, heard, "translate", "--from", "acm", "--text", "--json").records(t) {
		if strings.EqualFold(r.Translation, english[i]) {
			right++
		}
	}
	if len(clips) == 0 || 100*right < 80*len(clips) {
		t.Errorf("%d of %d clips gave the right English, which is below 80%%", right, len(clips))
	}

	// Under the pack's whole vocabulary, on both processors, the sound is that of the English word.
	at := slices.Index(english, "seven")
	_, sound := sameOnBoth(t, "--pack", testenv.Root(t, "packs", "acm-eng.pack"), "--from", "acm", "--expect", "number", clips[at])
	said := filepath.Join(dir, "said.wav")
	host(t, "", "say", "--lang", "eng", "-o", said, english[at]).ok(t)
	if !slices.Equal(sound, readWAV(t, said)) {
		t.Errorf("%s does not come out as the sound of %q", clips[at], english[at])
	}
}

func TestTheBuiltInPackPassesItsCheck(t *testing.T) {
	src, err := packsrc.Load(testenv.Root(t, "packs", "acm-eng"))
	if err != nil {
		t.Fatal(err)
	}
	report, err := packcheck.Check(t.Context(), src, packs.Default())
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range report.Findings {
		if f.Kind.Fatal() {
			t.Error(f)
		}
	}
	if c := report.Coverage[0]; 100*c.Translated < 95*c.Words {
		t.Errorf("fewer than 95%% of the set-aside words have a rule: %v", c)
	}
	if len(report.Suites) < 2 || slices.ContainsFunc(report.Suites, func(s packcheck.Suite) bool { return s.Rows < 100 }) {
		t.Errorf("want 100 negations and 100 numbers, got %v", report.Suites)
	}
}
