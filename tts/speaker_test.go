package tts

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/internal/voicefile"
)

func golden(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/v1.voice")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func say(t *testing.T, s *Speaker, text string) []int16 {
	t.Helper()
	s.Say([]byte(text))
	samples, err := drain(s, 320)
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

func TestSay(t *testing.T) {
	fresh, stored := speakerOf(t, encode(t, toyContents(t))), speakerOf(t, golden(t))
	for _, c := range []struct{ why, text, want string }{
		{"nothing to say", " ... ", ""},
		{"diphones from the letters", "acb", "acb"},
		{"a letter's neighbour counts", "cx xab", "cbcab"},
		{"case and accents do not", "ÁCB", "acb"},
		{"the dictionary", "word", "bac"},
		{"the lexicon wins", "name", "cb"},
		{"a stored word is taken in one piece", "cab", "CAB"},
		{"a phrase as a clause", "c, ab ca. a", "c p a"},
		{"but not inside one", "ab ca c", "abcac"},
		{"a recording anywhere", "a bb c", "a r c"},
		{"the longest recording", "bb a bb", "lr"},
		{"a letter with no name of its own", "a-c", "ac"},
		{"digits", "10", "bca"},
		{"a gap", "a [two words] c", "a # c"},
		{"two gaps", "[x][y]", "# #"},
		{"a gap breaks a phrase", "ab [x] ca", "ab # ca"},
		{"a stray bracket", "a] [c", "ac"},
		{"a word with no pronunciation", "a zzz c", "a # c"},
		{"longer than the search's window", strings.Repeat("acb ", 13), strings.Repeat("acb", 13)},
	} {
		for _, s := range []*Speaker{fresh, stored} {
			if got := hear(say(t, s, c.text)); got != c.want {
				t.Errorf("%s: %q sounds as %q, want %q", c.why, c.text, got, c.want)
			}
		}
		if got, want := fresh.CanSay(c.text), !strings.Contains(c.want, "#"); got != want {
			t.Errorf("CanSay(%q) is %v", c.text, got)
		}
	}
}

func TestJoinsKeepTheWaveform(t *testing.T) {
	samples := say(t, speakerOf(t, golden(t)), "aaaaaaaaa")
	// Out of phase, the two sides of a cross-fade would cancel.
	for period := range slices.Chunk(samples[toyLength:len(samples)-toyLength], 64) {
		if peak := slices.Max(period); len(period) == 64 && (peak < toyLevel*9/10 || peak > toyLevel*11/10) {
			t.Fatalf("a period peaks at %d, want %d", peak, toyLevel)
		}
	}
}

func queueAll(s *Speaker) {
	s.Tone(Ready)
	s.Say([]byte("Word, name cab 17 [gap] bb xab. Ab ca"))
	s.Pause(10)
	s.Prompt("a name that is missing, and too long for a copy on the stack")
	s.Prompt("hello")
}

// The checksum pins version 1 of the format, and is the same on ARM.
func TestSamplesDependOnNothingElse(t *testing.T) {
	s := speakerOf(t, golden(t))
	for _, size := range []int{1, 160, 100000} {
		s.Say([]byte("abc"))
		_, _ = s.Read(make([]int16, 777))
		s.Reset()
		queueAll(s)
		samples, err := drain(s, size)
		raw, _ := binary.Append(nil, binary.LittleEndian, samples)
		if sum := crc32.ChecksumIEEE(raw); sum != 0xd0a43249 || err != nil {
			t.Errorf("blocks of %d: checksum %#x, %v", size, sum, err)
		}
	}
}

func TestSpeakingDoesNotAllocate(t *testing.T) {
	s, block := speakerOf(t, golden(t)), make([]int16, 320)
	if n := testing.AllocsPerRun(2, func() {
		queueAll(s)
		for err := error(nil); err == nil; {
			_, err = s.Read(block)
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestPrompts(t *testing.T) {
	s := speakerOf(t, golden(t))
	if s.Prompt("hell") || s.Prompt("") || !s.Prompt("hello") || NewSpeaker(nil).Prompt("hello") {
		t.Error("wrong prompts are found")
	}
	if samples, _ := drain(s, 320); hear(samples) != "h" {
		t.Errorf("heard %q", hear(samples))
	}
	if all, synthetic := s.voice.Units(); all != 4 || synthetic != 2 {
		t.Errorf("%d units, %d synthetic", all, synthetic)
	}
}

func TestTonesDifferAndDoNotClick(t *testing.T) {
	s, lengths := NewSpeaker(nil), map[int]bool{}
	for tone := Gap; tone <= Fault; tone++ {
		s.Tone(tone)
		samples, _ := drain(s, 100)
		lengths[len(samples)] = true
		last := int16(0)
		for i, v := range append(samples, 0) {
			// A sine of 1 kHz moves by 2π/16 of its peak in a sample.
			if step := max(v-last, last-v); step > slices.Max(samples[:1500])*2/5 {
				t.Fatalf("tone %d jumps by %d at %d", tone, step, i)
			} else if last = v; testing.Short() && i > 2000 {
				break
			}
		}
	}
	if len(lengths) != 4 {
		t.Errorf("lengths %v", lengths)
	}
}

func TestOpenNamesTheCause(t *testing.T) {
	changed := func(at int) []byte {
		data := golden(t)
		data[at]++
		return data
	}
	for want, data := range map[string][]byte{
		"no voice":                                     nil,
		"cut short in its header":                      golden(t)[:20],
		"cut short at 3000 of":                         golden(t)[:3000],
		"version 2 and this program reads version 1":   changed(8),
		"damaged: checksum mismatch in its header; co": changed(20),
	} {
		if _, err := Open(bytes.NewReader(data), int64(len(data))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDamagedSoundIsNeverPlayed(t *testing.T) {
	data := golden(t)
	data[len(data)-2]++
	s := speakerOf(t, data)
	if s.voice.file.Verify() == nil {
		t.Error("Verify finds nothing")
	}
	s.Say([]byte("bb a"))
	if samples, err := drain(s, 2000); len(samples) > 0 || err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Errorf("%d samples, %v", len(samples), err)
	}
	if got := hear(say(t, s, "aabb")); got != "ab" {
		t.Errorf("afterwards, sound from a good page is %q", got)
	}
}

// tryVoice speaks with a file if it opens, and reports whether that went without an error.
func tryVoice(t *testing.T, data []byte) (spoke bool) {
	// The language's profile takes several times its encoded size, and a Speaker has its buffers.
	damage.Within(t, 100*len(data)+256<<10, func() {
		v, err := Open(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		s, block, samples := NewSpeaker(v), make([]int16, 4000), 0
		s.Say([]byte("name word. xa 1 bb, ab ca"))
		s.Prompt("hello")
		for n := 0; err == nil; samples += n {
			if n, err = s.Read(block); samples > 1<<25 {
				t.Fatal("the speech does not end")
			}
		}
		spoke = errors.Is(err, io.EOF)
	})
	return spoke
}

// tryDamaged spoils a section and gives the file fresh checksums, so that the damage is reached.
func tryDamaged(t *testing.T, c voicefile.Contents, section uint64, spoil func([]byte) []byte) bool {
	part := &c.Sections[section%uint64(len(c.Sections))]
	*part = spoil(slices.Clone(*part))
	return tryVoice(t, encode(t, &c))
}

func TestDamagedVoices(t *testing.T) {
	c := toyContents(t)
	damage.Trials(t, 240, func(seed uint64) bool {
		return tryDamaged(t, *c, seed, func(data []byte) []byte { return damage.Mutate(data, seed) })
	})
}

func FuzzVoice(f *testing.F) {
	c := toyContents(f)
	for section, data := range c.Sections {
		f.Add(uint8(section), data)
	}
	f.Fuzz(func(t *testing.T, section uint8, data []byte) {
		tryDamaged(t, *c, uint64(section), func([]byte) []byte { return data })
	})
}

// FuzzOpen changes the counts and lengths of the header, and mends its checksum.
func FuzzOpen(f *testing.F) {
	const checksumAt, countsAt, pagesAt = 12, 16, 76
	good := golden(f)
	bodyAt := pagesAt + (len(good)-pagesAt+1027)/1028*4
	f.Add(good[countsAt:pagesAt])
	f.Fuzz(func(t *testing.T, fields []byte) {
		data := slices.Clone(good)
		copy(data[countsAt:pagesAt], fields)
		binary.LittleEndian.PutUint32(data[checksumAt:], crc32.ChecksumIEEE(data[countsAt:bodyAt]))
		if !tryVoice(t, data) && bytes.Equal(data[countsAt:], good[countsAt:]) {
			t.Error("the good file is refused")
		}
	})
}

func FuzzSay(f *testing.F) {
	s := speakerOf(f, golden(f))
	f.Add("a [b 1.5, \xff] 9:00.")
	f.Fuzz(func(t *testing.T, text string) { say(t, s, text[:min(len(text), 40)]) })
}
