package tts

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"dragoman/internal/lang"
	"dragoman/internal/pcm"
	"dragoman/internal/speechcodec"
	"dragoman/internal/voicefile"
)

// The toy language's sounds are pure tones, so a test can hear exactly what was
// said. Its phones are a, b and c. Capitals are those phones as the stored word
// "cab" has them, # is the Gap tone, and the others are whole units.
var toyPitch = map[rune]float64{
	'a': 250, 'b': 500, 'c': 750, '#': 1000, 'A': 1250, 'B': 1500, 'C': 1750, 'p': 2000, 'r': 2250, 'l': 2500, 'h': 2750,
}

const (
	toyPhones = " abc"
	toyLength = 1000 // of a phone, and no whole number of periods
	toyLevel  = 8000
)

func toyPronunciation(s string) (phones []voicefile.Phone) {
	for _, c := range strings.ToLower(s) {
		phones = append(phones, voicefile.Phone(strings.IndexRune(toyPhones, c)))
	}
	return phones
}

func toyContents(t testing.TB) *voicefile.Contents {
	t.Helper()
	profile, err := lang.New(lang.Spec{Code: "qaa", Spelling: []lang.SpellingRule{
		{Set: "cardinal", When: "0", Say: "ca"}, {Set: "cardinal", When: "10", Say: "b {low}"},
	}})
	if err != nil {
		t.Fatal(err)
	}
	var tape [][]byte
	record := func(sounds string) voicefile.Unit {
		samples := make([]int16, len(sounds)*toyLength)
		for i := range samples {
			samples[i] = int16(toyLevel * math.Sin(2*math.Pi*toyPitch[rune(sounds[i/toyLength])]*float64(i)/pcm.Rate))
		}
		u := voicefile.Unit{Start: len(tape) * speechcodec.Hop, Length: len(samples)}
		tape = append(tape, speechcodec.Encode(samples, 60)...)
		return u
	}
	pairs := make([][]voicefile.Diphone, len(toyPhones)*len(toyPhones))
	for _, word := range []string{"aabbccacba", "bca", "cab", "c", "CAB"} {
		key, start := "nonsense", record(" "+word+" ").Start
		if word == "CAB" {
			key = "cab"
		}
		slots := append(voicefile.AppendSlots([]voicefile.Slot{{}}, []byte(key), toyPronunciation(word), 0), voicefile.Slot{})
		for i := range len(slots) - 1 {
			a, b := slots[i], slots[i+1]
			d := voicefile.Diphone{Words: [2]byte{a.Word, b.Word}}
			if word == "CAB" {
				d.Head[2], d.Tail[2] = 100*min(1, a.Phone), 100*min(1, b.Phone)
			}
			d.SetSpan(start+i*toyLength+toyLength/2, toyLength)
			pair := int(a.Phone)*len(toyPhones) + int(b.Phone)
			pairs[pair] = append(pairs[pair], d)
		}
	}
	recorded := func(u voicefile.Unit, continues bool) []byte {
		u.Recorded, u.Continues = true, continues
		return u.Encode()
	}
	c := &voicefile.Contents{Counts: voicefile.Counts{Phones: uint32(len(toyPhones)), Units: 4, Synthetic: 2}}
	c.Sections[voicefile.Language] = profile.Marshal()
	c.Sections[voicefile.Prompts] = voicefile.EncodeTable(map[string][]byte{"hello": record("h").Encode()})
	c.Sections[voicefile.Units] = voicefile.EncodeTable(map[string][]byte{
		"ab": voicefile.Unit{Continues: true}.Encode(), "ab ca": record("p").Encode(),
		"bb": recorded(record("r"), true), "bb a": recorded(record("l"), false),
	})
	c.Sections[voicefile.Lexicon] = voicefile.EncodeTable(map[string][]byte{"name": toyPronunciation("cb")})
	c.Sections[voicefile.Dictionary] = voicefile.EncodeTable(map[string][]byte{"name": toyPronunciation("a"), "word": toyPronunciation("bac")})
	// The letter x is b, but ca before an a.
	c.Sections[voicefile.Letters] = voicefile.EncodeTable(map[string][]byte{"a": {1}, "b": {2}, "c": {3}, "x": {2}, "x\x00": {2}, "x\x00a": {3, 1}})
	c.Sections[voicefile.Likeness] = make([]byte, len(pairs))
	c.SetDiphones(pairs)
	c.SetTape(append(tape, nil))
	return c
}

func encode(t testing.TB, c *voicefile.Contents) []byte {
	t.Helper()
	data, err := c.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func speakerOf(t testing.TB, data []byte) *Speaker {
	t.Helper()
	v, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	return NewSpeaker(v)
}

// drain reads the queue in blocks of a size.
func drain(s *Speaker, size int) (samples []int16, err error) {
	block := make([]int16, size)
	for err == nil {
		var n int
		n, err = s.Read(block)
		samples = append(samples, block[:n]...)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return samples, err
}

// hear writes down toy speech, with one letter for each stretch of a pitch.
func hear(samples []int16) string {
	const block = 64 // a whole number of periods of every pitch
	var turns [block]complex128
	for i := range turns {
		turns[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/block)
	}
	var heard []rune
	last, held := ' ', 0
	for ; len(samples) >= block; samples = samples[min(len(samples), 2*block):] {
		now, strongest := ' ', toyLevel*block/8.0
		for sound, hertz := range toyPitch {
			var sum complex128
			for i, step := 0, int(hertz)*block/pcm.Rate; i < block; i++ {
				sum += complex(float64(samples[i]), 0) * turns[i*step%block]
			}
			if cmplx.Abs(sum) > strongest {
				now, strongest = sound, cmplx.Abs(sum)
			}
		}
		if held++; now != last {
			last, held = now, 1
		}
		if held == 3 {
			heard = append(heard, now)
		}
	}
	return strings.TrimSpace(string(heard))
}
