package selection

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dragoman/tools/internal/smt"
)

func split(lines ...string) (sentences [][]string) {
	for _, line := range lines {
		sentences = append(sentences, strings.Fields(line))
	}
	return sentences
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

// Table 1 of the discriminative paper.
func TestTrigramFeaturesOfHowAreYou(t *testing.T) {
	sentences := split("how are you", "i am going")
	c, err := trainComparator(t.Context(), sentences, []int{3, 0})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []map[string]float64{
		{"how": 1, "are": 1, "you": 1, "how*are": 2, "are*you": 2, "how*are*you": 3},
		{"i": 1, "am": 1, "going": 1, "i*am": 2, "am*going": 2, "i*am*going": 3},
	} {
		names, got := map[int32]string{}, map[string]float64{}
		c.index.walk(sentences[i], func(id int32, start, length int) { names[id] = strings.Join(sentences[i][start:start+length], "*") })
		for _, f := range c.features(sentences[i]) {
			got[names[f.id]] = f.value
		}
		if !maps.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	p := func(u, v []string) float64 {
		return sigmoid(weigh(c.standard, c.features(u)) + weigh(c.complementary, c.features(v)))
	}
	if uv, vu := p(sentences[0], sentences[1]), p(sentences[1], sentences[0]); uv < 0.9 || vu > 0.1 {
		t.Errorf("p(u, v) = %g and p(v, u) = %g, where u has more errors", uv, vu)
	}
	// Once the first is taken, its features are retired, and a sentence that repeats it has nothing left.
	got := slices.Collect(c.rank(split("i am going", "so how are", "you see", "oh how are you", "nothing known")))
	if want := []int{3, 1, 2, 4, 0}; got[0] != want[0] || got[4] != want[4] {
		t.Errorf("the order is %v, want %v", got, want)
	}
	got = slices.Collect(c.rank(split("how are", "oh how are", "you see")))
	if want := []int{0, 2, 1}; !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
}

// Figure 1 of the multilingual paper.
func TestSegmentationsOfGoToSchool(t *testing.T) {
	fragment := strings.Fields("go to school")
	if got := segmentations(3, 2)[3]; got != 3 {
		t.Errorf("there are %g segmentations, want 3", got)
	}
	got := map[string]float64{}
	eachPotential(fragment, 2, func(phrase []string, expected float64) { got[phraseKey(phrase)] += expected })
	want := map[string]float64{"go": 2.0 / 3, "to": 1.0 / 3, "school": 2.0 / 3, "go to": 1.0 / 3, "to school": 1.0 / 3}
	if !maps.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
	// With these ratios, the three segmentations have products of 22, 35 and 30.
	ratio := func(phrase []string) float64 {
		return map[string]float64{"go": 2, "to": 3, "school": 5, "go to": 7, "to school": 11}[phraseKey(phrase)]
	}
	if got := expectedLogRatio(fragment, 2, ratio); !near(got, math.Log(22*35*30)/3) {
		t.Errorf("ELPR = %g", got)
	}
	if got := logExpectedRatio(fragment, 2, ratio); !near(got, math.Log((22+35+30)/3)) {
		t.Errorf("LEPR = %g", got)
	}
	cut := segment(strings.Fields("i will go to school"), smt.Translation{Phrases: []smt.Phrase{
		{Start: 2, End: 3, Unknown: true}, {End: 2}, {Start: 3, End: 4, Unknown: true}, {Start: 4, End: 5, Unknown: true}}})
	if len(cut.regular) != 1 || len(cut.fragments) != 1 || !slices.Equal(cut.fragments[0], fragment) {
		t.Errorf("the sentence is cut into %v", cut)
	}
}

func TestPhraseModels(t *testing.T) {
	c := phraseCounts{counts: [2]map[string][2]float64{{}, {}}}
	a, b := []string{"a"}, []string{"b"}
	c.add(regular, inPool, a, 1)
	c.add(regular, inSeed, a, 4)
	c.add(outOfVocabulary, inPool, b, 2)
	if got := c.ratio(outOfVocabulary, b); !near(got, (2.5/4)/(0.5/5)) {
		t.Errorf("Model 1 gives %g", got)
	}
	c.scoring = elpr
	if got := c.score(segmentation{split("a"), split("b")}); !near(got, 0.4*math.Log((1.5/4)/(4.5/5))+0.6*math.Log(6.25)) {
		t.Errorf("the score is %g", got)
	}
	c.mixture = true
	c.add(outOfVocabulary, inPool, []string{"c"}, 1)
	if got := c.ratio(outOfVocabulary, b); !near(got, (3.5/5*2.5/4)/(0.5/5*0.5/1)) {
		t.Errorf("Model 2 gives %g", got)
	}
}

func TestBatchModeEquations(t *testing.T) {
	c := content{map[string]bool{"the": true}}
	// Of the content n-grams, "dog" is 2 of the seed's 5 words, and "the dog" has 2² capped at its 3 bigrams.
	if got := c.similarityTo(split("the dog ran", "the dog"))(strings.Fields("the dog")); !near(got, (2.0/5+1)/2) {
		t.Errorf("similarity = %g", got)
	}
	b := c.newBatch()
	b.add(strings.Fields("the dog"))
	b.add(strings.Fields("dog"))
	// Shared: dog 1×2, the dog 2×1. New: ran 1, dog ran 2, the dog ran 3.
	for sentence, want := range map[string]float64{"the dog ran": 1 - 4.0/10, "the cat": 1, "dog": 0} {
		if got := b.diversity(strings.Fields(sentence)); !near(got, want) {
			t.Errorf("the diversity of %q is %g, want %g", sentence, got, want)
		}
	}
	// The gains are 0, 3/(1+1), 2 and 2; the last falls to 1 when its twin is taken.
	got := slices.Collect(c.preferredOrder(split("the", "dog", "cat", "cat"), split("dog"), split("the dog", "dog", "dog", "cat", "cat")))
	if want := []int{2, 1, 3, 0}; !slices.Equal(got, want) {
		t.Errorf("the preferred order is %v, want %v", got, want)
	}
}

func TestPerceptronLearnsWhatNoLineSeparates(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var inputs [][]float64
	var labels []bool
	for range 300 {
		x, y := random.Float64()*100-50, random.Float64()-0.5
		inputs, labels = append(inputs, []float64{x, y}), append(labels, x*y > 0)
	}
	p, err := trainPerceptron(t.Context(), inputs, labels, random)
	if err != nil {
		t.Fatal(err)
	}
	for _, x := range [][]float64{{30, 0.3}, {-30, 0.3}, {30, -0.3}, {-30, -0.3}} {
		if odds := p.odds(x); odds*x[0]*x[1] <= 0 {
			t.Errorf("the odds at %v are %g", x, odds)
		}
	}
}

func TestDisagreement(t *testing.T) {
	o := Opinion{Best: split("a b c d", "a b c d", "w x y z"), Consensus: strings.Fields("a b c d")}
	if center, pairwise := (disagreement{}).among(o), (disagreement{pairwise: true}).among(o); !near(center, 1.0/3) || !near(pairwise, 4.0/3) {
		t.Errorf("the disagreement is %g with the consensus and %g in pairs", center, pairwise)
	}
}
