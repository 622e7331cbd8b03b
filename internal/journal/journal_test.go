package journal

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"dragoman/internal/damage"
)

var sample = []Turn{
	{Speaker: "wearer", From: "eng", Heard: "where does it hurt", Translation: "وين يوجعك؟", Confidence: 97, Accepted: true},
	{Speaker: "guest", From: "acm", Heard: "رجلي تنمل", Translation: "my leg [تنمل]", Untranslated: "تنمل", Confidence: 71, Accepted: true},
}

func session(t *testing.T, path string, logging bool, do func(*Journal) error) {
	t.Helper()
	j, err := Open(path, logging)
	if err != nil {
		t.Fatal(err)
	}
	if err := do(j); err != nil {
		t.Fatal(err)
	}
	if err := j.Close(); err != nil {
		t.Fatal(err)
	}
}

func add(turns ...Turn) func(*Journal) error {
	return func(j *Journal) error {
		for i := range turns {
			if err := j.Add(&turns[i]); err != nil {
				return err
			}
		}
		return nil
	}
}

func read(t *testing.T, path string) (data []byte, turns []Turn) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		turns, err = Read(bytes.NewReader(data))
	}
	if err != nil {
		t.Fatal(err)
	}
	return data, turns
}

func copyOfVersion1(t *testing.T) string {
	data, _ := read(t, "testdata/v1.journal")
	path := filepath.Join(t.TempDir(), "journal")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestVersion1StillOpens(t *testing.T) {
	path := copyOfVersion1(t)
	session(t, path, true, func(j *Journal) error {
		if j.Volume() != -2 {
			t.Errorf("volume = %d, want -2", j.Volume())
		}
		return j.Add(&sample[0])
	})
	if _, turns := read(t, path); !slices.Equal(turns, append(sample[:2:2], sample[0])) {
		t.Errorf("turns = %+v", turns)
	}
}

func TestOnlyTheVolumeIsKeptByDefault(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "journal")
	session(t, path, false, func(j *Journal) error { return j.SetVolume(2) })
	session(t, path, false, func(j *Journal) error {
		if j.Volume() != 2 {
			t.Errorf("volume = %d, want 2", j.Volume())
		}
		return add(sample...)(j)
	})
	if data, turns := read(t, path); len(turns) > 0 || bytes.Contains(data, []byte("hurt")) {
		t.Error("a turn was stored")
	}
}

func TestTheOldestTurnsGiveWay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	var turns []Turn
	for i := range 4000 {
		turns = append(turns, Turn{Heard: strconv.Itoa(i), Translation: strings.Repeat("x", 600+i%3*300)})
	}
	session(t, path, true, add(turns[:3600]...))
	session(t, path, true, add(turns[3600:]...))
	data, kept := read(t, path)
	if len(data) > Size || len(kept) < 3000 || len(kept) == len(turns) || !slices.Equal(kept, turns[len(turns)-len(kept):]) {
		t.Errorf("%d bytes hold %d turns, which should be the newest", len(data), len(kept))
	}
}

func TestAPowerCutLosesOneTurn(t *testing.T) {
	whole, _ := read(t, "testdata/v1.journal")
	last := len(whole) - sector
	for cut := last; cut < last+len(bytes.TrimRight(whole[last:], "\x00")); cut += 13 {
		path := filepath.Join(t.TempDir(), "journal")
		if err := os.WriteFile(path, whole[:cut], 0o600); err != nil {
			t.Fatal(err)
		}
		session(t, path, true, add(Turn{Heard: "next"}))
		if _, turns := read(t, path); !slices.Equal(turns, []Turn{sample[0], {Heard: "next"}}) {
			t.Fatalf("cut at %d: turns = %+v", cut, turns)
		}
	}
}

func TestALongTurnIsClippedBetweenLetters(t *testing.T) {
	path, long := filepath.Join(t.TempDir(), "journal"), "x"+strings.Repeat("ج", 4000)
	session(t, path, true, add(Turn{Speaker: long, From: long, Heard: long, Translation: long, Untranslated: long, Confidence: 100}))
	if _, turns := read(t, path); len(turns) != 1 || len(turns[0].Heard) != maxText-1 || !utf8.ValidString(turns[0].Heard) {
		t.Errorf("turns = %+v", turns)
	}
}

func TestEraseKeepsTheVolume(t *testing.T) {
	path := copyOfVersion1(t)
	session(t, path, false, func(j *Journal) error { return Erase(j.file, logStart+2*sector) })
	session(t, path, false, func(j *Journal) error {
		if data, _ := read(t, path); j.Volume() != -2 || len(bytes.Trim(data[logStart:], "\x00")) > 0 {
			t.Error("the log is there, or the volume is not")
		}
		return nil
	})
}

func TestAnotherFileIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.txt")
	if err := os.WriteFile(path, []byte("my notes"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Open(path, true)
	if data, _ := os.ReadFile(path); err == nil || err.Error() != path+": not a headset's journal" || string(data) != "my notes" {
		t.Errorf("error %v; the file holds %q", err, data)
	}
}

func TestAddAllocatesNothing(t *testing.T) {
	session(t, filepath.Join(t.TempDir(), "journal"), true, func(j *Journal) error {
		if n := testing.AllocsPerRun(20, func() { _ = j.Add(&sample[1]) }); n > 0 {
			t.Errorf("%v allocations a turn", n)
		}
		return nil
	})
}

func FuzzRead(f *testing.F) {
	golden, err := os.ReadFile("testdata/v1.journal")
	if err != nil {
		f.Fatal(err)
	}
	_, payload, _ := turnFormat.Parse(golden[logStart:])
	f.Add(golden[logStart:], payload)
	for seed := range uint64(200) {
		f.Add(damage.Mutate(golden[logStart:], seed), damage.Mutate(payload, seed))
	}
	f.Fuzz(func(t *testing.T, log, payload []byte) {
		// The payload gets a true checksum, so that damage reaches the decoder.
		data := turnFormat.Append(make([]byte, logStart), 1, payload[:min(len(payload), 4000)])
		data = append(append(data, make([]byte, int(padded(len(data)))-len(data))...), log...)
		damage.Within(t, 128<<10+4*len(data), func() {
			if turns, err := Read(bytes.NewReader(data)); err == nil && len(turns) > len(data)/sector+1 {
				t.Errorf("%d turns in %d bytes", len(turns), len(data))
			}
		})
	})
}
