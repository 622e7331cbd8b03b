package asrbuild

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"dragoman/asr"
	"dragoman/internal/asrfile"
	"dragoman/internal/lang"
	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/asreval"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/manifest"
)

const (
	sphinx     = "/usr/share/pocketsphinx/model/en-us/"
	recordings = "/usr/share/pocketsphinx/test/data/"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func dictionary(path string) *lexicon.Lexicon {
	words := lexicon.New(lang.Generic("und"))
	words.Add(must(lexicon.ReadDictionary(path)))
	return words
}

var loadEnglish = sync.OnceValue(func() Input {
	return Input{Acoustic: must(acoustic.Load(sphinx + "en-us")), Pronounce: dictionary(sphinx + "cmudict-en-us.dict").Pronounce}
})

func english(t *testing.T) Input {
	testenv.Installed(t, sphinx)
	testenv.Installed(t, recordings)
	return loadEnglish()
}

func sentences(lines ...string) (text [][]string) {
	for _, line := range lines {
		text = append(text, strings.Fields(line))
	}
	return text
}

func recognizer(t *testing.T, in Input) *asr.Recognizer {
	return asr.NewRecognizer(must(asr.Open(must(Build(t.Context(), in)))))
}

func recording(name string) []int16 { return must(pcm.ReadFile(recordings + name + ".wav")) }

func hear(r *asr.Recognizer, samples []int16, expect string) (string, *asr.Result) {
	r.Reset()
	r.Expect(expect)
	r.Write(samples)
	result := r.End()
	var words []string
	for _, w := range result.Words {
		words = append(words, w.Text)
	}
	return strings.Join(words, " "), result
}

func TestAutomatonScoresAsTheNgramModelDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sentence := func() (words []string) {
		for range random.IntN(7) {
			words = append(words, string(rune('a'+random.IntN(1+random.IntN(8)))))
		}
		return words
	}
	var text [][]string
	for range 200 {
		text = append(text, sentence())
	}
	for order := 1; order <= 4; order++ {
		model, tuning := must(lm.Estimate(text, lm.Options{Order: order})), Tuning{LanguageWeight: 7, WordCost: new(2.0)}
		a := must(fromNgrams(model, nil, &tuning))
		for range 200 {
			words, state, total := sentence(), a.starts[0].state, asrfile.Cost(0)
			for _, word := range words {
				var cost asrfile.Cost
				cost, state = a.Follow(state, uint16(slices.Index(a.words, word)))
				total += cost
			}
			got := float64(total+a.States[state].Final) / 256
			if want := -7*math.Ln10*model.Fit(words).LogProb + 2*float64(len(words)); math.Abs(got-want) > 0.25 {
				t.Fatalf("order %d: %v costs %.2f, want %.2f", order, words, got, want)
			}
		}
	}
}

func TestFixedPointGaussianFollowsTheDensity(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	members := make([]member, 50)
	for i := range members {
		members[i].usage = 1
		for d := range acoustic.Dims {
			unit := math.Pow(1.4, float64(d-4))
			members[i].Mean[d], members[i].Var[d] = float32(2*unit*random.NormFloat64()), float32(unit*unit*math.Exp(random.NormFloat64()/2))
		}
	}
	s := newScale(members)
	var offsets []float64
	for _, m := range members {
		g := s.fix(m.Gaussian)
		got, want := float64(g.Base), 0.0
		for d, term := range g.Terms {
			sigma := math.Sqrt(float64(m.Var[d]))
			x := math.Round(math.Ldexp(float64(m.Mean[d])+sigma*random.NormFloat64(), 6+int(s.shifts[d])))
			got += math.Pow(float64((int32(x)*int32(int16(term))+term)>>16), 2)
			want += math.Pow((math.Ldexp(x, -6-int(s.shifts[d]))-float64(m.Mean[d]))/sigma, 2)/2 + math.Log(sigma)
		}
		offsets = append(offsets, got/2048-want)
	}
	if spread := slices.Max(offsets) - slices.Min(offsets); spread > 0.3 {
		t.Errorf("distances stray from the log density by %.2f nats", spread)
	}
}

func TestPhrasesAreChosenAndOtherSpeechIsRefused(t *testing.T) {
	in := english(t)
	for i, words := range sentences("ten of clubs", "ten of hearts", "seven of clubs", "seven of spades", "five five", "queen of clubs", "he was not", "stop") {
		in.Phrases = append(in.Phrases, Phrase{words, 10 + i})
	}
	data := must(Build(t.Context(), in))
	if !bytes.Equal(data, must(Build(t.Context(), in))) {
		t.Error("two builds differ")
	}
	r := asr.NewRecognizer(must(asr.Open(data)))
	for name, want := range map[string]int{"cards/001": 10, "cards/003": 12, "cards/004": 14} {
		if heard, result := hear(r, recording(name), ""); result.Phrase != want || !result.Accepted {
			t.Errorf("%s: heard %q as %+v, want phrase %d", name, heard, result, want)
		}
	}
	// The first two hold a phrase of the book, and more: "four queen of clubs", "he was not an ill disposed young man".
	for _, name := range []string{"cards/002", "librivox/sense_and_sensibility_01_austen_64kb-0880", "cards/005"} {
		if heard, result := hear(r, recording(name), ""); result.Accepted {
			t.Errorf("%s was accepted as %q: %+v", name, heard, result)
		}
	}
}

// soundAlike pronounces a word without the digits that end it.
func soundAlike(in *Input) {
	plain := in.Pronounce
	in.Pronounce = func(word string) ([][]string, error) { return plain(strings.TrimRight(word, "12")) }
}

func TestTrigramDecidesBetweenWordsThatSoundAlike(t *testing.T) {
	in := english(t)
	soundAlike(&in)
	in.LM = must(lm.Estimate(slices.Repeat(sentences("ten of clubs1", "seven of clubs2"), 20), lm.Options{}))
	r := recognizer(t, in)
	for name, want := range map[string]string{"cards/001": "ten of clubs1", "cards/003": "seven of clubs2"} {
		if heard, _ := hear(r, recording(name), ""); heard != want {
			t.Errorf("heard %q, want %q", heard, want)
		}
	}
}

// Only the second pass can let a later word choose between two earlier ones that share a successor.
func TestSecondPassRevisesAndDoubts(t *testing.T) {
	in := english(t)
	soundAlike(&in)
	text := sentences("ten1 of hearts", "ten1 of spades", "ten2 of clubs", "seven1 of clubs", "seven2 of clubs")
	in.LM = must(lm.Estimate(slices.Repeat(text, 20), lm.Options{}))
	r := recognizer(t, in)
	if heard, _ := hear(r, recording("cards/001"), ""); heard != "ten2 of clubs" {
		t.Errorf("heard %q", heard)
	}
	hear(r, recording("cards/003"), "")
	const posterior = 1
	if evidence := r.Evidence(); math.Abs(float64(evidence[0][posterior])-128) > 15 || evidence[2][posterior] < 240 {
		t.Errorf("a toss-up and a sure word have the evidence %v and %v", evidence[0], evidence[2])
	}
}

func TestExpectedRepliesLeanWithoutExcluding(t *testing.T) {
	in := english(t)
	soundAlike(&in)
	in.LM = must(lm.Estimate(slices.Repeat(sentences("ten1 of clubs", "ten1 of clubs", "ten2 of clubs", "five five"), 5), lm.Options{}))
	in.Expectations = map[string][]string{"second": {"ten2", "unheard of"}}
	r := recognizer(t, in)
	for _, c := range []struct{ clip, expect, want string }{
		{"cards/001", "", "ten1 of clubs"},
		{"cards/001", "second", "ten2 of clubs"},
		{"cards/001", "no such kind", "ten1 of clubs"},
		{"cards/004", "second", "five five"},
	} {
		if heard, _ := hear(r, recording(c.clip), c.expect); heard != c.want {
			t.Errorf("expecting %q, heard %q, want %q", c.expect, heard, c.want)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for cause, change := range map[string]func(*Input){
		"either":         func(in *Input) { in.Phrases = nil },
		`"zzyzzx"`:       func(in *Input) { in.Phrases[0].Words = []string{"zzyzzx"} },
		`"AIN", which`:   func(in *Input) { in.Pronounce = func(string) ([][]string, error) { return [][]string{{"AIN"}}, nil } },
		"weights is NaN": func(in *Input) { in.Tuning.WordWeights = []float64{math.NaN()} },
		"beam is -3":     func(in *Input) { in.Tuning.Beam = -3 },
	} {
		in := english(t)
		in.Phrases = []Phrase{{Words: []string{"stop"}}}
		change(&in)
		if _, err := Build(t.Context(), in); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
}

func TestZeroIsASetting(t *testing.T) {
	var read Tuning
	must(0, toml.Unmarshal([]byte("threshold = 0\nword_cost = 0.0"), &read))
	var again Tuning // a pack keeps its settings as TOML
	must(0, toml.Unmarshal(must(toml.Marshal(read)), &again))
	if got := again.complete(true); again.Check() != nil || *got.Threshold != 0 || *got.WordCost != 0 || *got.SilenceCost != 5 {
		t.Errorf("threshold %d, word cost %g, silence cost %g", *got.Threshold, *got.WordCost, *got.SilenceCost)
	}
}

func TestSpellingsOfAWordAreOneWord(t *testing.T) {
	words := must(lexicon.Builtin("acm"))
	// With marks, stretched, in presentation forms, and from a Persian keyboard.
	in := FromTexts(nil, words, []string{"كبير", "", "كَبِير", "كبـــير؟", "\ufedb\ufe92\ufef4\ufeae", "\u06a9\u0628\u06cc\u0631"})
	for _, p := range in.Phrases {
		if !slices.Equal(p.Words, []string{"كبير"}) || p.ID == 1 {
			t.Errorf("phrase %d is %q", p.ID, p.Words)
		}
	}
	if ways := must(in.Pronounce("كبير")); len(in.Phrases) != 5 || !slices.Equal(ways[0], words.Listed("كبير")[0]) {
		t.Errorf("%d phrases, pronounced %q", len(in.Phrases), ways)
	}
}

func TestAnInterruptedBuildGivesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	in := english(t)
	in.Phrases = []Phrase{{Words: []string{"stop"}}}
	in.Pronounce = func(string) ([][]string, error) {
		cancel()
		return [][]string{{"S", "T", "AA1", "P"}}, nil
	}
	if data, err := Build(ctx, in); data != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("%d bytes, %v", len(data), err)
	}
}

func TestBenchmarkTasksFromAFreshState(t *testing.T) {
	for _, c := range []struct {
		task, clips string
		limit       float64
	}{
		{"en-2k", testenv.Shared(t, "bench", "en-2k"), 25},
		{"en-an4", testenv.Speech(t, "en-an4"), 15},
	} {
		in, dir := english(t), testenv.Shared(t, "bench", c.task)
		in.LM, in.Pronounce = must(lm.ReadFile(filepath.Join(dir, "lm.arpa"))), dictionary(filepath.Join(dir, "words.dict")).Pronounce
		model := must(asr.Open(must(Build(t.Context(), in))))
		outcomes := must(asreval.Run(t.Context(), model, must(manifest.Read(filepath.Join(c.clips, "test.tsv"))), asreval.Options{}))
		wer := asreval.Summarise(outcomes).Errors.Score()
		t.Logf("%s: WER %.1f", c.task, wer)
		if wer > c.limit {
			t.Errorf("%s: WER %.1f is above %.0f", c.task, wer, c.limit)
		}
	}
}
