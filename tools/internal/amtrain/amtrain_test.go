package amtrain

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/lang"
	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/manifest"
)

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func english(t *testing.T) *acoustic.Model {
	return must(acoustic.Load(testenv.Installed(t, "/usr/share/pocketsphinx/model/en-us")))(t)
}

// novel returns five sentences of a person reading aloud.
func novel(t *testing.T) Data {
	dir := testenv.Installed(t, "/usr/share/pocketsphinx/test/data/librivox")
	text := string(must(os.ReadFile(filepath.Join(dir, "transcription")))(t))
	data := Data{Lexicon: lexicon.New(lang.Generic("eng"))}
	for line := range strings.Lines(text) {
		f := strings.Fields(line)
		data.Clips = append(data.Clips, manifest.Clip{Speaker: "reader", Origin: "novel.tsv",
			Audio: filepath.Join(dir, strings.Trim(f[len(f)-1], "()")+".wav"), Text: strings.Join(f[1:len(f)-2], " ")})
	}
	words := strings.Fields(text)
	entries := must(lexicon.ReadDictionary("/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict"))(t)
	data.Lexicon.Add(slices.DeleteFunc(entries, func(e lexicon.Entry) bool { return !slices.Contains(words, e.Word) }))
	return data
}

func likelihood(t *testing.T, m *acoustic.Model, data Data) float64 {
	return must(must(load(t.Context(), m, data))(t).align(t.Context(), m, ""))(t)
}

func TestAdaptingHelpsOnOtherSentencesOfTheSpeaker(t *testing.T) {
	m, heard := english(t), novel(t)
	unheard := heard
	heard.Clips, unheard.Clips = heard.Clips[:3], heard.Clips[3:]
	heard.Clips = append(slices.Clone(heard.Clips), manifest.Clip{Audio: filepath.Join(t.TempDir(), "tap.wav"), Text: "young man"})
	if err := pcm.WriteFile(heard.Clips[3].Audio, make([]int16, 480)); err != nil { // too short for its text
		t.Fatal(err)
	}
	adapted := must(Adapt(t.Context(), m, heard))(t)
	if before, after := likelihood(t, m, unheard), likelihood(t, adapted, unheard); after < before+0.2 {
		t.Errorf("log likelihood went from %.2f to %.2f", before, after)
	}
	if n := m.PhoneIndex("N"); m.Phones[n].Frames != 0 || adapted.Phones[n].Frames < 30 || adapted.Phones[m.PhoneIndex("OY")].Frames != 0 {
		t.Error("frames are counted for the wrong phones, or in the original")
	}
}

func TestTrainingGivesTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	data := novel(t)
	data.Augmentation = Augmentation{Copies: 2, Noises: [][]int16{{5, -90, 300, 7, -200}}}
	phones := len(data.Lexicon.PhoneNames()) + 1
	var last *acoustic.Model
	for _, c := range []struct {
		tying        Tying
		books, cores int
	}{{STM, 3 * phones, 2}, {PTM, phones, 1}, {PTM, phones, 5}} {
		runtime.GOMAXPROCS(c.cores)
		m := must(Train(t.Context(), data, Shape{c.tying, 500, 4}))(t)
		if len(m.Codebooks) != c.books || len(m.Codebooks[0][0]) < 2 {
			t.Errorf("%s: %d codebooks, the first of %d Gaussians", c.tying, len(m.Codebooks), len(m.Codebooks[0][0]))
		}
		if c.cores == 5 && !reflect.DeepEqual(m, last) {
			t.Error("the number of cores changes the model")
		}
		last = m
	}
	if _, err := last.Encode(); err != nil {
		t.Error(err)
	}
}

func TestBadDataIsRefused(t *testing.T) {
	data := novel(t)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := Train(stopped, data, Shape{PTM, 100, 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted: %v", err)
	}
	first := data.Clips[0]
	for want, clip := range map[string]manifest.Clip{
		`m.tsv:2: "zebra" has no pronunciation`: {Audio: first.Audio, Text: "zebra"},
		"m.tsv:2: absent.wav":                   {Audio: "absent.wav", Text: "man"},
		"m.tsv:2: neither this recording nor":   {Audio: first.Audio, Text: strings.Repeat("young man ", 200)},
	} {
		clip.Origin = "m.tsv:2"
		data.Clips = []manifest.Clip{clip}
		if _, err := Train(t.Context(), data, Shape{PTM, 100, 2}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSeedCopiesSoundsAndContexts(t *testing.T) {
	source := english(t)
	phones := []lexicon.Phone{{Name: "a", Seeds: []string{"AA"}}, {Name: "aa", Seeds: []string{"AA"}}, {Name: "r", Seeds: []string{"R", "D"}}}
	m := must(Seed(source, phones))(t)
	got := m.Senones[m.HMM(m.PhoneIndex("aa"), m.PhoneIndex("r"), m.Silence, acoustic.End).Senones[0]]
	want := source.Senones[source.HMM(source.PhoneIndex("AA"), source.PhoneIndex("D"), source.Silence, acoustic.End).Senones[0]]
	if !slices.Equal(got.Weights[1], want.Weights[1]) || !slices.Equal(m.Codebooks[got.Codebook][1], source.Codebooks[want.Codebook][1]) {
		t.Error("aa after r is not AA after D")
	}
	if m.Senones[m.Phones[m.PhoneIndex("a")].Senones[0]].Codebook == got.Codebook {
		t.Error("phones with one seed share a codebook")
	}
	if _, err := Seed(source, []lexicon.Phone{{Name: "x", Seeds: []string{"KH"}}}); err == nil || !strings.Contains(err.Error(), "KH") {
		t.Errorf("an unknown seed: %v", err)
	}
}

func TestRegressionRecoversAnAffineMapForUnseenGaussians(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	m := &acoustic.Model{Codebooks: make([][streams][]acoustic.Gaussian, 1)}
	st := &statistics{moments: make([][streams][]gmm.Moments, 1)}
	var want []acoustic.Gaussian
	for i := range 60 {
		var g acoustic.Gaussian
		for d := range dims {
			g.Mean[d], g.Var[d] = float32(10*random.NormFloat64()), 1+9*random.Float32()
		}
		moved := g
		for d := range dims {
			moved.Mean[d] = 0.8*g.Mean[d] + 0.3*g.Mean[(d+1)%dims] - 2
		}
		var moments gmm.Moments
		moments.AddGaussian(&moved, float64(i%2*1000))
		for stream := range streams {
			m.Codebooks[0][stream], st.moments[0][stream] = append(m.Codebooks[0][stream], g), append(st.moments[0][stream], moments)
		}
		want = append(want, moved)
	}
	regress(m, st, []int{0}, 1)
	for i, g := range m.Codebooks[0][2] {
		for d, mean := range g.Mean {
			if math.Abs(float64(mean-want[i].Mean[d])) > 0.02 {
				t.Fatalf("Gaussian %d: mean %v, want %v", i, g.Mean, want[i].Mean)
			}
		}
	}
}

func TestTreeFindsTheContextThatMattersAndGeneralises(t *testing.T) {
	const nasals = 1<<1 | 1<<2 | 1<<5
	var contexts []*heard
	for left := range uint8(5) {
		for right := range uint8(5) {
			h := &heard{State: forced.State{Left: left, Right: right}}
			for stream := range streams {
				h.summary[stream].AddGaussian(&acoustic.Gaussian{Mean: gmm.Vector{float32(uint64(nasals) >> right & 1)}, Var: gmm.Vector{1}}, 200)
			}
			contexts = append(contexts, h)
		}
	}
	questions := []question{{0, nasals}, {1, 1 << 1}, {1, nasals}, {1, 1<<0 | 1<<1}}
	root := newTree(contexts, questions, &floors{})
	growTrees([]*tree{root}, 10, questions, &floors{})
	if root.question != questions[2] || root.leaf(forced.State{Right: 5}) != root.yes || root.leaf(forced.State{Left: 1}) != root.no {
		t.Fatalf("asked %+v, or split further than it gains by", root.question)
	}
	m := &acoustic.Model{}
	if root.assign(m, addCodebook(m, [streams]acoustic.Gaussian{}), Shape{SCTM, 10, 4}, [streams]acoustic.Gaussian{}); len(m.Codebooks) != 2 {
		t.Errorf("SCTM has %d codebooks for two large clusters", len(m.Codebooks))
	}
}

func TestAlterationHasItsSpeedAndNoiseLevel(t *testing.T) {
	tone := make([]int16, pcm.Rate)
	for i := range tone {
		tone[i] = int16(3000 * math.Sin(float64(i)/5))
	}
	change := alteration{resampler: must(pcm.NewResampler(17600, pcm.Rate))(t), noise: []int16{9, -9}, snr: 10}
	out := change.apply(tone, rand.New(rand.NewPCG(1, 1)))
	if ratio := power(out) / power(tone); math.Abs(float64(len(out))-pcm.Rate/1.1) > 2 || math.Abs(ratio-1.1) > 0.01 {
		t.Errorf("%d samples, with %.3f times the power", len(out), ratio)
	}
}
