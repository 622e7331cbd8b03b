package board

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/internal/scene"
	"dragoman/tts"
)

// laptop runs the host's program with one sound card, "shared", that ALSA feeds from a scene.
func laptop(t *testing.T, s *scene.Scene, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	dir := t.TempDir()
	raw := must(binary.Append(nil, binary.LittleEndian, slices.Concat(make([]int16, pcm.Rate), s.Microphones[0], make([]int16, 120*pcm.Rate))))
	config := fmt.Sprintf(`pcm.shared { type asym
		capture.pcm { type file; slave.pcm { type null }; file "/dev/null"; infile %q; format raw }
		playback.pcm { type null } }
		pcm.default { type null }`, save(t, "microphone", raw))
	var out, complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), built(t, "dragoman"), args...)
	cmd.Env = append(os.Environ(), "ALSA_CONFIG_PATH="+save(t, "alsa.conf", []byte(config)), "XDG_CONFIG_HOME="+dir)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &complaints
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return out.String(), complaints.String(), cmd.ProcessState.ExitCode()
}

func TestOneCardOnALaptop(t *testing.T) {
	t.Parallel()
	var s scene.Scene
	s.Wait(3 * second)
	// This card has no clock, so playback falls as far behind as the queues allow.
	s.Say(scene.Wearer, card(t, tenOfClubs), 15*second)
	s.Say(scene.Wearer, card(t, threeCards), 0)
	out, complaints, status := laptop(t, &s, "run", "--pack", built(t, "cards.pack"), "--wearer", "shar", "--for", "25s")
	if status != 0 || !strings.Contains(out, "of clubs -> king ten\nqaa: eight of spades") {
		t.Errorf("status %d:\n%s%s", status, out, complaints)
	}
	if out, _, _ := laptop(t, &s, "devices"); !strings.Contains(out, "  shared\n") || !strings.Contains(out, "default  (the default)") {
		t.Errorf("devices:\n%s", out)
	}
}

func TestRecordingsInPlaceOfCards(t *testing.T) {
	t.Parallel()
	var s scene.Scene
	s.Say(scene.Wearer, card(t, tenOfClubs), 5*second)
	s.Say(scene.Guest, card(t, sevenOfClubs), 0)
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	must(0, pcm.WriteFile(in("wearer.wav"), s.Microphones[scene.Wearer]))
	must(0, pcm.WriteFile(in("guest.wav"), s.Microphones[scene.Guest]))
	dragoman(t, "run", "--pack", built(t, "cards.pack"), "--wearer-wav", in("wearer.wav"), "--guest-wav", in("guest.wav"), "-o", dir, "--log", "--journal", in("journal"))
	plays(t, part(t, "cards.pack"), device.Wearer, must(pcm.ReadFile(in("inner.wav"))), tts.Ready, "#ten", "lucky black")
	plays(t, part(t, "cards.pack"), device.Guest, must(pcm.ReadFile(in("outer.wav"))), "#ten")
	if pool := dragoman(t, "board", "log", in("journal")); pool != "seven of clubs\n" {
		t.Errorf("the log exports as %q", pool)
	}
}

func TestMistakesGetOneLine(t *testing.T) {
	t.Parallel()
	notes, image, keys := save(t, "notes", []byte("notes")), saveImage(t, smallImage()), filepath.Join(t.TempDir(), "k")
	dragoman(t, "board", "update", "keygen", "-o", keys)
	profile := filepath.Dir(must(filepath.Abs("profiles/versatile/profile.toml")))
	sign := "board update make --board b --release 1 -o out --key " + keys
	for _, test := range []struct {
		command string
		status  int
		want    string
	}{
		{"run --wearer nothing", 1, `no microphone called "nothing"`},
		{"run --wearer shared --guest shared", 2, "the same card"},
		{"run -o heard", 2, "live sound is never stored"},
		{"run --guest-wav " + notes, 1, notes},
		{"run --journal " + notes, 1, "not a headset's journal"},
		{"run --button absent:57", 1, "open absent: no such file"},
		{"board run -o out --image " + notes, 1, "not a headset image"},
		{"board log " + notes, 1, "not a headset's journal"},
		{"board flash " + image + " " + notes, 1, "nothing was written"},
		{"board update keygen -o " + keys, 1, "never overwritten"},
		{"board update apply " + notes + " " + image, 1, "not an update bundle"},
		{"board image -o out --profile " + profile + " --parts " + built(t, "") + " --key " + keys + ".key", 1, "not an Ed25519 PUBLIC KEY"},
		{sign + ".pub --pack " + notes, 1, "not an Ed25519 PRIVATE KEY"},
		{sign + ".key --pack " + notes, 1, notes},
		{sign + ".key --firmware /bin/true", 1, "a board runs 32-bit ARM"},
		{sign + ".key", 2, "give --firmware, --pack or both"},
	} {
		out, complaints, status := laptop(t, new(scene.Scene), strings.Fields(test.command)...)
		if status != test.status || out != "" || !strings.Contains(complaints, test.want) || strings.Count(complaints, "dragoman: ") != 1 {
			t.Errorf("%s: status %d, output %q, and %q; want %d and %q", test.command, status, out, complaints, test.status, test.want)
		}
	}
	if string(must(os.ReadFile(notes))) != "notes" {
		t.Error("the file that was named by mistake has changed")
	}
}
