package speechcodec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
)

func decodeAll(frames [][]byte) []int16 {
	d := NewDecoder()
	var block [Hop]int16
	var out []int16
	for _, frame := range frames {
		d.Decode(&block, frame)
		out = append(out, block[:]...)
	}
	return out[Hop:]
}

func signalToNoise(want, got []int16) float64 {
	var signal, noise float64
	for i, v := range want {
		signal += float64(v) * float64(v)
		noise += (float64(v) - float64(got[i])) * (float64(v) - float64(got[i]))
	}
	return 10 * math.Log10(signal/noise)
}

func TestTransformFollowsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var x [Hop]int32
	for i := range x {
		x[i] = random.Int32N(1<<16) - 1<<15
	}
	got := x
	sharedTables().cosineTransform(&got)
	for k := 0; k < Hop; k += 15 {
		var want float64
		for n, v := range x {
			want += float64(v) * math.Cos(math.Pi/Hop*(float64(n)+0.5)*(float64(k)+0.5))
		}
		if math.Abs(want-float64(got[k])) > 128 {
			t.Errorf("coefficient %d is %d, want %.0f", k, got[k], want)
		}
	}
}

func TestRealSpeechKeepsItsShapeWithinTheBudget(t *testing.T) {
	speech, err := pcm.ReadFile(testenv.Installed(t, "/usr/share/pocketsphinx/test/data/cards/001.wav"))
	if err != nil {
		t.Fatal(err)
	}
	for budget, want := range map[int]float64{40: 10, 64: 15, MaxFrame: 35} {
		frames := Encode(speech, budget)
		for i, frame := range frames {
			if len(frame) > budget {
				t.Fatalf("frame %d has %d bytes of %d", i, len(frame), budget)
			}
		}
		whole := decodeAll(frames)
		got := signalToNoise(speech, whole)
		if t.Logf("%d bytes a frame: %.1f dB", budget, got); got < want {
			t.Errorf("want %.0f dB", want)
		}
		if !slices.Equal(decodeAll(frames[20:]), whole[20*Hop:]) {
			t.Error("decoding from the middle gives other samples")
		}
	}
}

func TestExtremes(t *testing.T) {
	for name, sample := range map[string]func(i int) int16{
		"the lowest value":  func(int) int16 { return math.MinInt16 },
		"full-scale square": func(i int) int16 { return int16(i/20%2*math.MaxUint16 + math.MinInt16) },
		"highest frequency": func(i int) int16 { return int16(i%2*math.MaxUint16 + math.MinInt16) },
	} {
		sound := make([]int16, 1000)
		for i := range sound {
			sound[i] = sample(i)
		}
		if got := signalToNoise(sound, decodeAll(Encode(sound, 100))); got < 15 {
			t.Errorf("%s: %.1f dB", name, got)
		}
	}
	silence := make([]int16, 2*Hop)
	if frames := Encode(silence, 64); len(slices.Concat(frames...)) > 0 || !slices.Equal(decodeAll(frames), silence) {
		t.Errorf("silence became %v", frames)
	}
}

func TestRangeCoderGivesNumbersBack(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	odds := &sharedTables().odds
	for range 300 {
		numbers := make([]int32, random.IntN(30))
		var e rangeEncoder
		e.reset()
		for i := range numbers {
			numbers[i] = (random.Int32N(2*maxNumber+1) - maxNumber) >> random.IntN(10)
			e.putNumber(numbers[i], uint32(odds[uint8(i*85)]))
		}
		var d rangeDecoder
		d.reset(e.finish())
		for i, want := range numbers {
			if got := d.getNumber(uint32(odds[uint8(i*85)])); got != want {
				t.Fatalf("number %d of %v came back as %d", i, numbers, got)
			}
		}
	}
}

// A frame reaches two blocks of sound, so the harm of a damaged one ends there.
func FuzzDecode(f *testing.F) {
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0xff})
	f.Add([]byte{0x07, 0xe0, 0x55, 0xaa})
	f.Fuzz(func(t *testing.T, frame []byte) {
		if out := decodeAll([][]byte{frame, nil, nil}); !slices.Equal(out[Hop:], make([]int16, Hop)) {
			t.Errorf("sound after two empty frames: %v", out[Hop:])
		}
	})
}
