package manifest

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/tools/internal/textio"
)

const sample = "Audio,Text,Speaker\r\nclips\\a.wav,\"Stop, \"\"please\"\"\",Ali\r\n/noise/b.wav,,\r\n"

func TestRead(t *testing.T) {
	t.Chdir(t.TempDir())
	read := func(text string) ([]Clip, error) {
		if err := os.MkdirAll("in", 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile("in/m.csv", []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		return Read("in/m.csv")
	}
	want := []Clip{{"in/clips/a.wav", "Ali", `Stop, "please"`, "in/m.csv:2"}, {"/noise/b.wav", "", "", "in/m.csv:3"}}
	if clips, err := read(sample); err != nil || !slices.Equal(clips, want) {
		t.Errorf("got %q, %v", clips, err)
	}
	for rows, want := range map[string]string{
		"":                "in/m.csv: it lists no recordings",
		",yes":            "in/m.csv:2: the column audio names no file",
		"-,yes":           "in/m.csv:2: the column audio names no file",
		`C:\me\a.wav,yes`: `in/m.csv:2: C:\me\a.wav is on a Windows drive`,
	} {
		if _, err := read("audio,text\n" + rows); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func parse(data []byte) ([]Clip, error) {
	table, err := textio.ParseTable("m", data, "audio", "text")
	if err != nil {
		return nil, err
	}
	return appendClips(nil, table)
}

// try checks that a manifest which is read keeps its clips when it is written and read again.
func try(t *testing.T, data []byte) bool {
	var clips []Clip
	var err error
	if damage.Within(t, 500*len(data)+4<<20, func() { clips, err = parse(data) }); err != nil {
		return false
	}
	for i := range clips {
		clips[i].Audio, clips[i].Speaker = "a.wav", "Ali" // as forced.Export has names of its own
	}
	var written bytes.Buffer
	if err := Write(&written, clips); err != nil {
		t.Fatal(err)
	}
	again, err := parse(written.Bytes())
	if err != nil || !slices.EqualFunc(clips, again, func(a, b Clip) bool { return slices.Equal(strings.Fields(a.Text), strings.Fields(b.Text)) }) {
		t.Errorf("%q came back as %q, %v", clips, again, err)
	}
	return true
}

func TestDamagedManifests(t *testing.T) {
	damage.Trials(t, 300, func(seed uint64) bool { return try(t, damage.Mutate([]byte(sample), seed)) })
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) { try(t, data) })
}
