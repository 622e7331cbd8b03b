package endtoend

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/packtest"
)

func readWAV(t *testing.T, path string) []int16 {
	t.Helper()
	samples, err := pcm.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

func writeWAV(t *testing.T, samples []int16) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "clip.wav")
	if err := pcm.WriteFile(path, samples); err != nil {
		t.Fatal(err)
	}
	return path
}

// spoken runs translate, and returns its records and its sound.
func spoken(t *testing.T, run program, stdin string, args ...string) ([]record, []int16) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.wav")
	records := run(t, stdin, slices.Concat([]string{"translate"}, args, []string{"--json", "-o", out})...).records(t)
	return records, readWAV(t, out)
}

func sameOnBoth(t *testing.T, args ...string) ([]record, []int16) {
	t.Helper()
	records, sound := spoken(t, host, "", args...)
	armRecords, armSound := spoken(t, arm, "", args...)
	if !slices.Equal(records, armRecords) || !slices.Equal(sound, armSound) {
		t.Errorf("the host gives %v and %d samples, ARM %v and %d", records, len(sound), armRecords, len(armSound))
	}
	return records, sound
}

func TestRealSpeechGivesTheSameTextAndSamplesOnHostAndARM(t *testing.T) {
	pack := packtest.File(t)
	for _, c := range []struct {
		from, addressee, clip string
		heard, translation    string
	}{
		{"qaa", "man", "002", "four queen of clubs", "low lady black"},
		{"qaa", "man", "004", "five five", "[five] [five]"},
		{"eng", "man", "001", "ten of clubs", "king ten"},
		{"eng", "woman", "001", "ten of clubs", "queen ten"},
	} {
		flags := []string{"--pack", pack, "--from", c.from, "--addressee", c.addressee}
		got, sound := sameOnBoth(t, append(flags, packtest.Clip(t, c.clip))...)
		if got[0].Heard != c.heard || got[0].Translation != c.translation || !got[0].Accepted {
			t.Errorf("%+v: got %+v", c, got[0])
		}
		if _, typed := spoken(t, host, c.heard, append(flags, "--text")...); len(sound) < pcm.Rate/10 || !slices.Equal(sound, typed) {
			t.Errorf("%+v: %d samples are not the %d of the typed words", c, len(sound), len(typed))
		}
	}
}

func TestAManAndAWomanHearDifferentPrompts(t *testing.T) {
	flags := []string{"--pack", packtest.File(t), "--from", "eng", "--text"}
	for phrase, differ := range map[string]bool{"ten of clubs": true, "seven of clubs": false} {
		_, man := spoken(t, host, phrase, flags...)
		_, woman := spoken(t, host, phrase, append(flags, "--addressee", "woman")...)
		if slices.Equal(man, woman) == differ {
			t.Errorf("%s: %d samples to a man and %d to a woman", phrase, len(man), len(woman))
		}
	}
}

func TestSpeechThatIsNotInThePhrasebookIsRefusedInSilence(t *testing.T) {
	got, sound := spoken(t, host, "", "--pack", packtest.File(t), "--from", "eng", packtest.Clip(t, "004"), packtest.Clip(t, "005"))
	if len(got) != 2 || got[0].Accepted || got[1].Accepted || got[0].Translation != "" || len(sound) > 0 {
		t.Errorf("got %+v and %d samples", got, len(sound))
	}
}

func TestLinesStayInStep(t *testing.T) {
	pack := packtest.File(t)
	for name, run := range programs {
		for _, c := range []struct{ from, in, want string }{
			{"eng", "\ufeffTEN of clubs\r\n\nno such phrase\nwhos next?!\ncancel\n10 of clubs", "king ten\n\n\nace of spades\n\nking ten\n"},
			{"qaa", "Ten, of  clubs.\n\n...\njoker of hearts\n", "high black\n\n\n[joker] red\n"},
		} {
			if got := run(t, c.in, "translate", "--text", "--from", c.from, "--pack", pack).ok(t); got != c.want {
				t.Errorf("%s, from %s: got %q, want %q", name, c.from, got, c.want)
			}
		}
	}
}

func TestTheOrderOfClipsChangesNothing(t *testing.T) {
	flags := []string{"translate", "--pack", packtest.File(t), "--from", "qaa", "--json"}
	clips := []string{packtest.Clip(t, "001"), packtest.Clip(t, "005"), packtest.Clip(t, "003")}
	forward := host(t, "", append(flags, clips...)...).records(t)
	slices.Reverse(clips)
	backward := host(t, "", append(flags, clips...)...).records(t)
	if slices.Reverse(backward); len(forward) != 3 || !slices.Equal(forward, backward) {
		t.Errorf("forward %v, backward %v", forward, backward)
	}
}

func TestClipsWithoutSpeechGiveNoWords(t *testing.T) {
	pack, random := packtest.File(t), rand.New(rand.NewPCG(1, 2))
	hiss, hum := make([]int16, 2*pcm.Rate), make([]int16, 2*pcm.Rate)
	for i := range hiss {
		hiss[i] = int16(300 * random.NormFloat64())
		hum[i] = int16(3000 * math.Sin(2*math.Pi*50*float64(i)/pcm.Rate))
	}
	for name, samples := range map[string][]int16{"no samples": nil, "30 ms": hiss[:480], "silence": make([]int16, pcm.Rate), "hiss": hiss, "hum": hum} {
		for _, from := range []string{"qaa", "eng"} {
			if got, _ := spoken(t, host, "", "--pack", pack, "--from", from, writeWAV(t, samples)); got[0].Accepted || got[0].Heard != "" {
				t.Errorf("%s, from %s: %+v", name, from, got[0])
			}
		}
	}
}

func TestALongRecordingIsCutBetweenWords(t *testing.T) {
	const times = 30 // about a minute
	long := writeWAV(t, slices.Repeat(readWAV(t, packtest.Clip(t, "002")), times))
	got := host(t, "", "translate", "--pack", packtest.File(t), "--from", "qaa", "--json", long).records(t)
	if len(got) != 1 || strings.Count(got[0].Heard, "queen of clubs") != times || strings.Count(got[0].Translation, "lady black") != times {
		t.Errorf("got %+v", got)
	}
}

func TestRecognizeRunsWhatASRBuildWrites(t *testing.T) {
	dir := t.TempDir()
	phrases, model := filepath.Join(dir, "phrases.txt"), filepath.Join(dir, "model.asr")
	packtest.Write(t, phrases, "ten of clubs\nseven of clubs\nfive five\nace of spades\n")
	host(t, "", "asr", "build", "--pack", packtest.File(t), "--lang", "qaa", "--phrases", phrases, "-o", model).ok(t)
	for name, run := range programs {
		got := run(t, "", "recognize", packtest.Clip(t, "003"), writeWAV(t, nil), packtest.Clip(t, "004"), "--session", "--model", model).ok(t)
		if want := "seven of clubs\n\nfive five\n"; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestBadInputGetsOneLineAndLeavesNoOutput(t *testing.T) {
	dir, pack, clip := t.TempDir(), packtest.File(t), packtest.Clip(t, "001")
	file := func(name, content string) string {
		packtest.Write(t, filepath.Join(dir, name), content)
		return filepath.Join(dir, name)
	}
	good := string(packtest.Data(t))
	with := func(at int) string { return good[:at] + string([]byte{good[at] + 1}) + good[at+1:] }
	out := filepath.Join(dir, "out.wav")
	translate := func(pack string, rest ...string) []string {
		return append([]string{"translate", "--pack", pack, "--from", "qaa", "-o", out, clip}, rest...)
	}
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{translate(pack, file("text.wav", "This is no recording, whatever its name says.")), 1, "text.wav: "},
		{translate(pack, file("cut.wav", packtest.Read(t, clip)[:9000])), 1, "cut.wav: "},
		{translate(pack, file("empty.wav", "")), 1, "empty.wav: "},
		{translate(pack, filepath.Join(dir, "absent.wav")), 1, "absent.wav: "},
		{translate(file("flipped.pack", with(len(good)/2))), 1, "flipped.pack: the language pack is damaged"},
		{translate(file("cut.pack", good[:len(good)/2])), 1, "cut.pack: the language pack is cut short"},
		{translate(file("newer.pack", with(8))), 1, "version 2 and this program reads version 1"},
		{translate(clip), 1, "001.wav: wrong kind of file: this is no language pack"},
		{translate(pack, "-o", filepath.Join(dir, "absent", "out.wav")), 1, "out.wav: cannot write"},
		{[]string{"recognize", "--model", pack, clip}, 1, "cards.pack: wrong kind of file"},
		{translate(pack, "-o", pack), 2, "would overwrite"},
		{translate(pack, "--from", "fra"), 2, `from qaa or eng, not from "fra"`},
		{translate(pack, "--expect", "colour"), 2, "rank, suit"},
		{translate(pack, "--addressee", "cat"), 2, "man or woman"},
		{translate(pack, "--text"), 2, "--text"},
		{translate(pack, "--loud"), 2, "loud"},
		{[]string{"translate", "--pack", pack, clip}, 2, "--from"},
		{[]string{"recognize", clip}, 2, "--model"},
	} {
		for name, run := range programs {
			got := run(t, "", c.args...)
			if got.status != c.status || !strings.Contains(got.stderr, c.want) || strings.Count(got.stderr, "\n") != 1 || got.stdout != "" {
				t.Errorf("%s %v: got %+v, want status %d and %q", name, c.args, got, c.status, c.want)
			}
			if _, err := os.Stat(out); err == nil {
				t.Fatalf("%s %v left its output", name, c.args)
			}
		}
	}
}
