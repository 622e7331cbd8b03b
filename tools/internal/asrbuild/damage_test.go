package asrbuild

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"testing"

	"dragoman/asr"
	"dragoman/internal/damage"
	"dragoman/internal/pcm"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/features"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/gmm"
)

// A specimen is the golden acoustic model, opened as far as its body, and some speech.
type specimen struct {
	head, body []byte
	speech     []int16
	packer     *flate.Writer
}

func newSpecimen() *specimen {
	file := must(os.ReadFile("../acoustic/testdata/v1.am"))
	return &specimen{file[:8], must(io.ReadAll(flate.NewReader(bytes.NewReader(file[12:])))),
		must(pcm.ReadFile("../../../asr/testdata/synthetic-king.wav"))[:pcm.Rate/2], must(flate.NewWriter(nil, flate.NoCompression))}
}

// try checks that an acoustic model which opens can also be compiled, heard with and aligned with.
func (s *specimen) try(t *testing.T, body []byte) bool {
	var packed bytes.Buffer
	s.packer.Reset(&packed)
	must(s.packer.Write(body))
	must(0, s.packer.Close())
	m, err := acoustic.Decode(slices.Concat(s.head, binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(packed.Bytes())), packed.Bytes()))
	if err != nil {
		return false
	}
	first, last := m.Phones[0].Name, m.Phones[len(m.Phones)-1].Name
	ways := [][]string{{last}, {last, first, last}}
	data, err := Build(t.Context(), Input{Acoustic: m, Phrases: []Phrase{{Words: []string{"word"}}},
		Pronounce: func(string) ([][]string, error) { return ways, nil }})
	if err != nil {
		t.Fatal(err)
	}
	hear(asr.NewRecognizer(must(asr.Open(data))), s.speech, "")
	aligner, words := forced.NewAligner(m, gmm.Compile(m)), []forced.Word{must(m.Number("word", ways))}
	frames := features.NewExtractor(m.Front).Utterance(s.speech)
	aligner.Occupy(frames, words)
	must(aligner.Passages(t.Context(), frames, [][]forced.Word{words}, 20, func() {}))
	return true
}

func TestDamagedAcousticModelsThatOpenCanBeUsed(t *testing.T) {
	if testing.Short() {
		t.Skip("compiling recognizers is too slow on an emulated core with no floating point")
	}
	s := newSpecimen()
	damage.Trials(t, 150, func(seed uint64) bool { return s.try(t, damage.Mutate(s.body, seed)) })
}

func FuzzAcousticModel(f *testing.F) {
	s := newSpecimen()
	f.Add(s.body)
	f.Fuzz(func(t *testing.T, body []byte) { s.try(t, body) })
}
