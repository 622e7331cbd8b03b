package forced

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dragoman/internal/lang"
	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/manifest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// toyModel has silence and two phones. Every state of phone p is a unit Gaussian at levels[p] in the first dimension.
func toyModel(levels [3]float32) *acoustic.Model {
	m := &acoustic.Model{}
	for p, level := range levels {
		var g acoustic.Gaussian
		copy(g.Var[:], slices.Repeat([]float32{1 / (2 * math.Pi)}, acoustic.Dims)) // so that the peak is 1
		first := g
		first.Mean[0] = level
		m.Codebooks = append(m.Codebooks, [acoustic.Streams][]acoustic.Gaussian{{first}, {g}, {g}})
		m.Senones = append(m.Senones, acoustic.Senone{Codebook: p, Weights: [acoustic.Streams][]float32{{1}, {1}, {1}}})
		m.Phones = append(m.Phones, acoustic.Phone{Filler: p == 0, Senones: [acoustic.States]int{p, p, p}})
		m.Transitions = append(m.Transitions, [acoustic.States][2]float32{{0.5, 0.5}, {0.5, 0.5}, {0.5, 0.5}})
	}
	return m
}

// Four frames pass through three states in three equal ways, each of probability 1/16.
func TestOccupancyOfAWorkedExample(t *testing.T) {
	m := toyModel([3]float32{9, 0, 9})
	a := NewAligner(m, gmm.Compile(m))
	got, ok := a.Occupy(make([]gmm.Frame, 4), []Word{{{1}}})
	if !ok || math.Abs(got.Likelihood-math.Log(3.0/16)) > 0.01 {
		t.Fatalf("likelihood %g, %t", got.Likelihood, ok)
	}
	thirds := [4][acoustic.States]float32{{3, 0, 0}, {1, 2, 0}, {0, 2, 1}, {0, 0, 3}}
	var stays float32
	for _, v := range got.Visits {
		if stays += v.Stay; math.Abs(float64(3*v.Probability-thirds[v.Frame][v.Index])) > 1e-3 {
			t.Errorf("%+v", v)
		}
	}
	if len(got.Visits) != 6 || math.Abs(float64(stays-1)) > 1e-3 {
		t.Errorf("%d visits, %g stays", len(got.Visits), stays)
	}
	for _, frames := range []int{0, 2} {
		if _, ok := a.Occupy(make([]gmm.Frame, frames), []Word{{{1}}}); ok {
			t.Errorf("a phone fits %d frames", frames)
		}
	}
}

func TestSpeechChoosesPronunciationsAndPauses(t *testing.T) {
	m := toyModel([3]float32{0, 3, 6})
	var frames []gmm.Frame
	for _, level := range []float32{0, 3, 6, 3, 0, 6} {
		frames = append(frames, slices.Repeat([]gmm.Frame{{level}}, 3)...)
	}
	got, _ := NewAligner(m, gmm.Compile(m)).Occupy(frames, []Word{{{1}, {1, 1}, {1, 2}}, {{2}, {1}}, {{2}}})
	var states []State
	for _, v := range got.Visits {
		if v.Index == 1 && v.Phone != 0 {
			states = append(states, v.State)
		}
	}
	begin, end, single := uint8(acoustic.Begin), uint8(acoustic.End), uint8(acoustic.Single)
	if want := []State{{1, 1, 0, 2, begin}, {2, 1, 1, 1, end}, {1, 1, 2, 0, single}, {2, 1, 0, 0, single}}; !slices.Equal(states, want) {
		t.Errorf("got %v, want %v", states, want)
	}
}

func TestRealSpeech(t *testing.T) {
	const debian, data = "/usr/share/pocketsphinx/model/en-us", "/usr/share/pocketsphinx/test/data/"
	m, err := acoustic.Load(testenv.Installed(t, debian))
	check(t, err)
	entries, err := lexicon.ReadDictionary(debian + "/cmudict-en-us.dict")
	check(t, err)
	words := lexicon.New(lang.Generic("eng"))
	words.Add(entries)
	novel := testenv.Installed(t, data+"librivox") + "/sense_and_sensibility_01_austen_64kb-"
	const first, second = "He was not an ill disposed young man.", "He might even have been made amiable himself."

	t.Run("clips", func(t *testing.T) {
		texts := []string{first, second, "He was not an ill disposed photographer.", "He was not"}
		var clips []manifest.Clip
		for _, text := range texts {
			clips = append(clips, manifest.Clip{Audio: novel + "0880.wav", Text: text})
		}
		pieces, err := Check(t.Context(), m, words, clips, 30)
		check(t, err)
		for i, p := range pieces {
			if p[0].Matches() != (i == 0) {
				t.Errorf("%+v", p[0])
			}
		}
		if got := pieces[2][0].Suspect; got != "photographer" {
			t.Errorf("the suspect is %q", got)
		}
	})

	// The reader says the first line, then something else, skips the second line and says the third.
	raw, err := os.ReadFile(data + "goforward.raw")
	check(t, err)
	aside := make([]int16, len(raw)/2)
	_, err = binary.Decode(raw, binary.LittleEndian, aside)
	check(t, err)
	a, err := pcm.ReadFile(novel + "0880.wav")
	check(t, err)
	b, err := pcm.ReadFile(novel + "0930.wav")
	check(t, err)
	dir := t.TempDir()
	long := []manifest.Clip{{Audio: filepath.Join(dir, "long.wav"), Speaker: "s", Text: first + "\n\nNobody ever read this line aloud.\n" + second}}
	check(t, pcm.WriteFile(long[0].Audio, slices.Concat(a, aside, b)))

	t.Run("script", func(t *testing.T) {
		pieces, err := Check(t.Context(), m, words, long, 30)
		check(t, err)
		p := pieces[0]
		if len(p) != 3 || !p[0].Matches() || p[1].Found() || !p[2].Matches() || p[0].End > len(a)/160+margin || p[2].Start < (len(a)+len(aside))/160-margin {
			t.Fatalf("%+v", p)
		}
		check(t, Export(t.Context(), filepath.Join(dir, "clips"), long, pieces))
		clips, err := manifest.Read(filepath.Join(dir, "clips", "manifest.tsv"))
		check(t, err)
		again, err := Check(t.Context(), m, words, clips, 30)
		check(t, err)
		if len(again) != 2 || again[1][0].Text != second || !again[0][0].Matches() || !again[1][0].Matches() {
			t.Errorf("the clips that were cut: %+v", again)
		}
	})

	t.Run("cut", func(t *testing.T) {
		check(t, pcm.WriteFile(long[0].Audio, slices.Concat(a, b)))
		long[0].Text = first + " " + second
		pieces, err := Check(t.Context(), m, words, long, 4)
		check(t, err)
		if p := pieces[0]; len(p) != 2 || p[0].Text+"." != first || p[0].End > p[1].Start {
			t.Errorf("%+v", p)
		}
	})
}
