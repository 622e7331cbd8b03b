package device

import (
	"errors"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"dragoman/internal/container"
	"dragoman/internal/damage"
	"dragoman/internal/packfile"
	"dragoman/internal/pcm"
)

// golden returns a whole pack of version 1, made from tools/internal/packtest/cards with very small models.
func golden(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/v1.pack")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// converse has each side say a line and some sound. It returns the lines' translations, and how many samples they made.
func converse(data []byte, lines [2]string, sound []int16) (translations [2]string, samples [2]int, err error) {
	pack, err := ParsePack("test", data)
	if err != nil {
		return translations, samples, err
	}
	for _, from := range []Side{Wearer, Guest} {
		translator, errTranslator := pack.NewTranslator(from)
		speaker, errSpeaker := pack.NewSpeaker(1 - from)
		if err := errors.Join(errTranslator, errSpeaker); err != nil {
			return translations, samples, err
		}
		translator.Address(Woman)
		translator.Expect("rank")
		translator.Write(sound)
		pack.Phrase(translator.End().Phrase)
		turn := translator.Text(lines[from])
		translations[from] = string(turn.Translation)
		speaker.SayResult(turn, Woman)
		var block [320]int16
		for err = nil; err == nil; {
			var n int
			n, err = speaker.Read(block[:])
			samples[from] += n
		}
		if !errors.Is(err, io.EOF) {
			return translations, samples, err
		}
	}
	pack.Prompt("please_repeat")
	return translations, samples, nil
}

var cardLines = [2]string{Wearer: "The ten of clubs!", Guest: "queen of hearts"}

func TestVersion1StillTranslatesAndSpeaks(t *testing.T) {
	translations, samples, err := converse(golden(t), cardLines, nil)
	if err != nil || translations != [2]string{"queen ten", "lady red"} || min(samples[0], samples[1]) < pcm.Rate/4 {
		t.Errorf("got %q in %v samples, %v", translations, samples, err)
	}
}

// A spoiler replaces one section of the golden pack, or its manifest, under true checksums.
type spoiler struct {
	parts []container.Section // the manifest, then the sections that the headset reads
	sound []int16
}

func newSpoiler(t testing.TB) *spoiler {
	file, err := packfile.Parse("golden", golden(t))
	if err != nil {
		t.Fatal(err)
	}
	meta, _ := container.Marshal(file.Meta)
	s := &spoiler{parts: []container.Section{{Data: meta}}}
	for _, name := range []string{"phrases", "wordings", "rules", "eng/profile", "eng/recognizer", "eng/voice", "qaa/recognizer", "qaa/voice"} {
		data, _ := file.Section(name)
		s.parts = append(s.parts, container.Section{Name: name, Data: data})
	}
	if s.sound, err = pcm.ReadFile("../asr/testdata/synthetic-king.wav"); err != nil {
		t.Fatal(err)
	}
	s.sound = s.sound[:pcm.Rate/2]
	return s
}

func (s *spoiler) try(t *testing.T, part int, content []byte) (accepted bool) {
	parts := slices.Clone(s.parts)
	parts[part].Data = content
	data, err := packfile.Format.Encode(msgpack.RawMessage(parts[0].Data), parts[1:])
	if err != nil {
		t.Fatal(err)
	}
	const buffers = 16 << 20 // those of two recognizers, which no file can enlarge
	damage.Within(t, buffers+4*len(data), func() { _, _, err = converse(data, cardLines, s.sound) })
	return err == nil
}

func TestDamagedPacksAreRefusedOrHarmless(t *testing.T) {
	s := newSpoiler(t)
	damage.Trials(t, 10*len(s.parts), func(seed uint64) bool {
		part := int(seed) % len(s.parts)
		return s.try(t, part, damage.Mutate(s.parts[part].Data, seed))
	})
	// Each section is sound by itself here, and may not suit the others.
	for part := 1; part < len(s.parts); part++ {
		for _, other := range s.parts[1:] {
			s.try(t, part, other.Data)
		}
	}
}

// The large sections have fuzzers of their own, which see past their own checksums.
func FuzzPack(f *testing.F) {
	s := newSpoiler(f)
	const small = 5
	for part := range small {
		f.Add(uint8(part), s.parts[part].Data)
	}
	f.Fuzz(func(t *testing.T, part uint8, content []byte) { s.try(t, int(part%small), content) })
}
