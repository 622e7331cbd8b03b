package pcm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"dragoman/internal/damage"
)

func little(values ...any) (b []byte) {
	for _, v := range values {
		b, _ = binary.Append(b, binary.LittleEndian, v)
	}
	return b
}

func chunk(id string, body []byte) []byte {
	return slices.Concat([]byte(id), little(uint32(len(body))), body, make([]byte, len(body)&1))
}

func riff(chunks ...[]byte) []byte {
	return chunk("RIFF", append([]byte("WAVE"), slices.Concat(chunks...)...))
}

func format(tag, channels, rate, bits int) []byte {
	frame := channels * bits / 8
	return chunk("fmt ", little(uint16(tag), uint16(channels), uint32(rate), uint32(rate*frame), uint16(frame), uint16(bits)))
}

func mono(tag, bits int, values ...any) []byte {
	return riff(format(tag, 1, Rate, bits), chunk("data", little(values...)))
}

// piped returns a file of two samples whose data chunk claims length bytes.
func piped(length uint32) []byte {
	return append(riff(format(tagInteger, 1, Rate, 16), little([]byte("data"), length)), 1, 0, 2, 0)
}

func decodeAll(file []byte) ([]int16, error) {
	r, err := NewReader("in.wav", iotest.HalfReader(bytes.NewReader(file)))
	if err != nil {
		return nil, err
	}
	return r.ReadAll()
}

func TestReader(t *testing.T) {
	stereo := func(s ...int16) []byte { return riff(format(tagInteger, 2, Rate, 16), chunk("data", little(s))) }
	padded := func(s ...uint32) []byte {
		file := mono(tagInteger, 32, s)
		file[34] = 24
		return file
	}
	plain := format(tagInteger, 1, Rate, 16)
	for name, c := range map[string]struct {
		file []byte
		want []int16
	}{
		"no samples":       {mono(tagInteger, 16), nil},
		"none, then a tag": {riff(plain, chunk("data", nil), chunk("LIST", []byte("INFO"))), nil},
		"odd chunk first":  {riff(chunk("note", []byte("odd")), plain, chunk("data", []byte{5, 0}), chunk("LIST", nil)), []int16{5}},
		"8-bit":            {mono(tagInteger, 8, []byte{0, 128, 255}), []int16{-32768, 0, 32512}},
		"24-bit rounds":    {mono(tagInteger, 24, []byte{0x80, 1, 0, 0xff, 0xff, 0x7f}), []int16{2, 32767}},
		"float": {mono(tagFloat, 32, []float32{0.5, -1, 1, 7, 1e-9, 3.0 / 65536, float32(math.NaN()), float32(math.Inf(-1))}),
			[]int16{16384, -32768, 32767, 32767, 0, 2, 0, -32768}},
		"24 bits high in 32": {padded(0x12340000, 0xffff0000), []int16{0x1234, -1}},
		"24 bits low in 32":  {padded(0x00123400, 0x00ffff01), []int16{0x1234, -1}},
		"double":             {mono(tagFloat, 64, []float64{-0.25, 0.1, 1e300}), []int16{-8192, 3277, 32767}},
		"mu-law":             {mono(tagMuLaw, 8, []byte{0x00, 0xff, 0x80}), []int16{-32124, 0, 32124}},
		"A-law":              {mono(tagALaw, 8, []byte{0x55, 0xd5, 0xaa}), []int16{-8, 8, 32256}},
		"stereo":             {stereo(100, 300, 0, -50), []int16{200, -25}},
		"silent left":        {stereo(0, 300, 0, -51), []int16{300, -51}},
		"hiss on the right":  {stereo(9000, 1, -32768, -2), []int16{9000, -32768}},
		"piped by ffmpeg":    {piped(0xffffffff), []int16{1, 2}},
		"piped by sox":       {piped(0x7ffff000), []int16{1, 2}},
		"piped by arecord":   {piped(0x80000000), []int16{1, 2}},
		"length left at 0":   {piped(0), []int16{1, 2}},
	} {
		if got, err := decodeAll(c.file); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestReaderNamesTheCause(t *testing.T) {
	data := chunk("data", nil)
	for want, file := range map[string][]byte{
		"the file is empty":          nil,
		"not a WAV file":             []byte("ID3 and then some MP3"),
		"ends inside its header":     mono(tagInteger, 16)[:30],
		"ends before its samples":    mono(tagInteger, 16)[:36],
		"promises 100 bytes":         piped(100),
		"format 0x0011":              mono(0x11, 8),
		"0 channels":                 riff(format(tagInteger, 0, Rate, 16), data),
		"rate of 7 Hz":               riff(format(tagInteger, 1, 7, 16), data),
		"no samples of 2 bytes":      mono(tagFloat, 16),
		"come before their format":   riff(data),
		"longer than 4 hours":        piped(1 << 30),
		"in the first 1000 chunks":   riff(make([]byte, 10000)),
		"do not make frames of 0 by": mono(tagInteger, 4),
	} {
		if _, err := decodeAll(file); err == nil || !strings.HasPrefix(err.Error(), "in.wav: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOpenRefusesACutFileAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cut.wav")
	if err := os.WriteFile(path, piped(6), 0o644); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "cut.wav: cut short") {
		t.Errorf("got %v", err)
	}
}

func TestReadDoesNotAllocate(t *testing.T) {
	r, err := NewReader("in.wav", bytes.NewReader(mono(tagInteger, 16, make([]int16, 3*Rate))))
	if err != nil {
		t.Fatal(err)
	}
	block := make([]int16, Rate)
	if n := testing.AllocsPerRun(2, func() { _, _ = r.Read(block) }); n > 0 {
		t.Errorf("%v allocations a read", n)
	}
	if n, err := r.Read(block); n != 0 || !errors.Is(err, io.EOF) {
		t.Errorf("at the end: %d, %v", n, err)
	}
}

func seedFiles() [][]byte {
	return [][]byte{mono(tagFloat, 32, []float32{0.5, -1}), mono(tagALaw, 8, []byte{1, 2, 3}), piped(0),
		riff(chunk("ds64", make([]byte, 28)), format(tagInteger, 2, 8000, 24), chunk("data", make([]byte, 60)))}
}

func checkDamaged(t *testing.T, file []byte) {
	// The buffers for 64 channels and the longest filter are fixed costs. The slowest rate makes 16 samples of one byte.
	damage.Within(t, 4<<20+400*len(file), func() {
		if got, _ := decodeAll(file); len(got) > len(file)*Rate/minRate {
			t.Errorf("%d samples from %d bytes", len(got), len(file))
		}
	})
}

func TestDamagedFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, seed := range seedFiles() {
		for range 100 {
			file := slices.Clone(seed)
			file[random.IntN(len(file))] = byte(random.Uint32())
			checkDamaged(t, file[:len(file)-random.IntN(3)])
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range seedFiles() {
		f.Add(seed)
	}
	f.Fuzz(checkDamaged)
}
