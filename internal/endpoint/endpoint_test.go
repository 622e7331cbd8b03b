package endpoint

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
)

func sine(hertz, amplitude float64) func(int) float64 {
	return func(i int) float64 { return amplitude * math.Sin(2*math.Pi*hertz*float64(i)/pcm.Rate) }
}

func TestLevel(t *testing.T) {
	// 20 log10(amplitude / sqrt 2), plus the response of two poles at 7/8 with their zeros at 1.
	for _, test := range []struct{ hertz, amplitude, want float64 }{
		{2000, 32767, 88.2}, {2000, 100, 37.9}, {1000, 1000, 57.2}, {100, 10000, 56.1},
	} {
		var f Filter
		var level Level
		frame := make([]int16, Frame)
		for n := range 5 {
			for i := range frame {
				frame[i] = int16(sine(test.hertz, test.amplitude)(n*Frame + i))
			}
			level = f.Level(frame)
		}
		if got := float64(level) / float64(DB); math.Abs(got-test.want) > 0.4 {
			t.Errorf("%v Hz at %v: %.1f dB, want %.1f", test.hertz, test.amplitude, got, test.want)
		}
	}
}

// turns returns the first voiced frame of each turn and the one after its last.
func turns(samples []int16) (found [][2]int) {
	var m Meter
	var d Detector
	for n := 0; (n+1)*Frame <= len(samples); n++ {
		if d.Step(m.Hear(samples[n*Frame:][:Frame])) == End {
			found = append(found, [2]int{n + 1 - d.Length, n + 1 - d.Quiet})
		}
	}
	if d.Open {
		found = append(found, [2]int{-1, -1})
	}
	return found
}

func TestRealSpeechInNoise(t *testing.T) {
	raw, err := os.ReadFile(testenv.Installed(t, "/usr/share/pocketsphinx/test/data/goforward.raw"))
	if err != nil {
		t.Fatal(err)
	}
	speech := make([]int16, len(raw)/2)
	if _, err := binary.Decode(raw, binary.LittleEndian, speech); err != nil {
		t.Fatal(err)
	}
	// PocketSphinx aligns "go forward ten meters" from frame 46 to frame 212.
	const first, last, offset = 46, 212, 300
	random := rand.New(rand.NewPCG(1, 1))
	hiss := func(int) float64 { return 100*random.Float64() - 50 }
	hum := make([]float64, pcm.Rate/50)
	for i := range hum {
		hum[i] = sine(50, 3000)(i) + sine(150, 300)(i)
	}
	for name, noise := range map[string]func(int) float64{
		"hiss":           hiss,
		"hum":            func(i int) float64 { return hum[i%len(hum)] + hiss(i) },
		"offset":         func(i int) float64 { return 5000 + hiss(i) },
		"a knock before": func(i int) float64 { return hiss(i) * map[bool]float64{true: 300, false: 1}[i/Frame/3 == 30] },
	} {
		samples := make([]int16, 700*Frame)
		for i := range samples {
			samples[i] = int16(noise(i))
		}
		if found := turns(samples); len(found) != 0 {
			t.Errorf("%s alone gave the turns %v", name, found)
		}
		for i, s := range speech {
			samples[offset*Frame+i] += s
		}
		// The recognizer is given 25 frames before a turn and 40 after it.
		found := turns(samples)
		if len(found) != 1 || math.Abs(float64(found[0][0]-offset-first)) > 15 || math.Abs(float64(found[0][1]-offset-last)) > 25 {
			t.Errorf("speech in %s gave the turns %v, want about [%d %d]", name, found, offset+first, offset+last)
		}
	}
}

func TestANoiseThatStartsIsLearnt(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	samples := make([]int16, 1000*Frame)
	for i := 100 * Frame; i < len(samples); i++ {
		samples[i] = int16(random.IntN(4000) - 2000)
	}
	if found := turns(samples); len(found) != 1 || found[0][1] < 0 || found[0][1] > 310 {
		t.Errorf("turns = %v, want one that ends within two seconds", found)
	}
}

func TestDetector(t *testing.T) {
	for _, test := range []struct {
		name string
		runs []int // voiced and unvoiced frames by turns
		want []int // frames that have passed at each End
	}{
		{"a click", []int{7, 100}, nil},
		{"clicks", []int{4, 10, 4, 10, 4, 100}, nil},
		{"a word", []int{30, 100}, []int{90}},
		{"a pause inside a sentence", []int{30, 59, 30, 100}, []int{179}},
		{"two sentences", []int{30, 60, 30, 100}, []int{90, 180}},
		{"a long turn ends at a breath", []int{1100, 20, 200, 20, 50, 100}, []int{1335, 1450}},
		{"no breath", []int{3100, 100}, []int{1500, 3000, 3160}},
	} {
		var d Detector
		var got []int
		frames := 0
		for i, run := range test.runs {
			for range run {
				if frames++; d.Step(i%2 == 0) == End {
					got = append(got, frames)
				}
			}
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: ends at %v, want %v", test.name, got, test.want)
		}
	}
}
