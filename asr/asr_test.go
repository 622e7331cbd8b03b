package asr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/asrfile"
	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
)

// testdata/cards.asr is a file of format version 1, which every release must
// open: a trigram of playing cards, on a reduced copy of CMUSphinx's English model.
func goldenBytes(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/cards.asr")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func golden(t testing.TB) *Model {
	m, err := Open(goldenBytes(t))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// cards holds what a person says in Debian's recordings.
var cards = []string{1: "ten of clubs", 2: "four queen of clubs", 3: "seven of clubs", 4: "five five"}

func card(t testing.TB, n int) []int16 {
	samples, err := pcm.ReadFile(testenv.Installed(t, fmt.Sprintf("/usr/share/pocketsphinx/test/data/cards/%03d.wav", n)))
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

func text(r *Result) string {
	var words []string
	for _, w := range r.Words {
		words = append(words, w.Text)
	}
	return strings.Join(words, " ")
}

func hearFresh(r *Recognizer, samples []int16) *Result {
	r.Reset()
	r.Write(samples)
	return r.End()
}

func TestHearsRealSpeechWhateverTheOrderAndTheChunks(t *testing.T) {
	r := NewRecognizer(golden(t))
	first := map[int]string{}
	for n := 1; n < len(cards); n++ {
		samples := card(t, n)
		result := hearFresh(r, samples)
		if text(result) != cards[n] || result.Phrase != -1 {
			t.Errorf("heard %+v, want %q", result, cards[n])
		}
		end := 0
		for _, w := range result.Words {
			if w.Start < end || w.End < w.Start+3 || w.End > len(samples)/160 {
				t.Errorf("%q is at %d to %d, after %d", w.Text, w.Start, w.End, end)
			}
			end = w.End
		}
		first[n] = fmt.Sprint(*result)
	}
	for n := len(cards) - 1; n > 0; n-- {
		r.Reset()
		for chunk := range slices.Chunk(card(t, n), 1+n*n*n*7) {
			r.Write(chunk)
		}
		if again := fmt.Sprint(*r.End()); again != first[n] {
			t.Errorf("first %s, then %s", first[n], again)
		}
	}
}

func sound(samples int, at func(i float64) float64) []int16 {
	out := make([]int16, samples)
	for i := range out {
		out[i] = int16(at(float64(i)))
	}
	return out
}

func TestNoSpeechGivesNoWordsAndNoSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	r := NewRecognizer(golden(t))
	for name, samples := range map[string][]int16{
		"no samples": nil,
		"30 ms":      card(t, 1)[6000:6480],
		"silence":    make([]int16, 3*SampleRate),
		"an offset":  sound(SampleRate, func(float64) float64 { return 9000 }),
		"hiss":       sound(3*SampleRate, func(float64) float64 { return 800 * random.NormFloat64() }),
		"mains hum": sound(3*SampleRate, func(i float64) float64 {
			return 4000*math.Sin(i*2*math.Pi*50/SampleRate) + 900*math.Sin(i*2*math.Pi*150/SampleRate) + 20*random.NormFloat64()
		}),
	} {
		r.Reset()
		r.Write(samples)
		searched := r.search.frame
		if result := r.End(); len(result.Words) > 0 || result.Accepted || searched > 0 {
			t.Errorf("%s: %+v after searching %d frames", name, result, searched)
		}
	}
}

func TestAPauseInsideAnUtteranceKeepsTheTimes(t *testing.T) {
	samples := slices.Concat(card(t, 1), make([]int16, 5*SampleRate), card(t, 3))
	result := hearFresh(NewRecognizer(golden(t)), samples)
	if text(result) != cards[1]+" "+cards[3] || result.Words[3].Start < len(card(t, 1))/160+500 {
		t.Errorf("heard %+v", result)
	}
}

func TestLongSpeechIsSearchedInSegmentsWithoutAllocating(t *testing.T) {
	const times = 30
	r, samples := NewRecognizer(golden(t)), slices.Repeat(card(t, 3), times)
	if len(samples)/160 <= hardSegment {
		t.Fatal("the speech fits one segment")
	}
	var result *Result
	if allocations := testing.AllocsPerRun(1, func() { result = hearFresh(r, samples) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
	if got := strings.Count(text(result), cards[3]); got < times-1 || len(result.Words) > 3*times+1 {
		t.Errorf("heard %q", text(result))
	}
}

func TestNoiseCannotRaiseTheWorkAboveTheCap(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	bursts := sound(2*SampleRate, func(i float64) float64 { return 3000 * math.Sin(i/900) * random.NormFloat64() })
	busiest := func(active int) (most int) {
		m := golden(t)
		m.file.Search.Active, m.file.Search.Beam, m.file.Search.EndingBeam = active, 900<<8, 900<<8
		r := NewRecognizer(m)
		for chunk := range slices.Chunk(bursts, 160) {
			r.Write(chunk)
			most = max(most, r.search.active)
		}
		return most
	}
	if free, capped := busiest(asrfile.MaxActive), busiest(20); free <= 80 || capped > 40 {
		t.Errorf("%d HMMs were active without a cap, and %d with a cap of 40", free, capped)
	}
}

func TestAFullLatticeEndsTheSegmentInTime(t *testing.T) {
	var l lattice
	for l.init(); !l.full(); {
		l.add(entry{})
	}
	// The frame that filled it may have had one entry, or all that there was room for.
	if most := len(l.entries) - 1 + l.room() + horizon*l.room(); most > maxEntries {
		t.Errorf("a segment may end with %d entries, and there is room for %d", most, maxEntries)
	}
}
