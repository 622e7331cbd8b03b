package asrbuild

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/internal/mfcc"
	"dragoman/tools/internal/acoustic"
)

// Tuning trades accuracy against work, and calibrates confidence. Costs and
// beams are in nats. A field that is zero or nil takes its default; those for
// which zero is a value are pointers.
type Tuning struct {
	// LanguageWeight multiplies the language model's log probabilities.
	LanguageWeight float64  `toml:"language_weight,omitempty"`
	WordCost       *float64 `toml:"word_cost,omitempty"`
	SilenceCost    *float64 `toml:"silence_cost,omitempty"`
	// NoiseCost applies to n-gram models. Among phrases, noise is left to silence and to the filler model.
	NoiseCost *float64 `toml:"noise_cost,omitempty"`
	// ExpectedShare is the probability that goes to the kind of reply that is expected.
	ExpectedShare *float64 `toml:"expected_share,omitempty"`

	// Beam is how far behind the best a path may fall.
	Beam float64 `toml:"beam,omitempty"`
	// Active is the number of HMMs above which the beam narrows. Twice as many is the hard cap.
	Active int `toml:"active,omitempty"`
	// Gaussians is the most that a stream of a codebook keeps. Fewer make a smaller file.
	Gaussians int `toml:"gaussians,omitempty"`
	// ShortList is the mean number of them that are scored in a frame.
	ShortList float64 `toml:"short_list,omitempty"`
	// Hold is how many frames of speech are heard, to learn the speaker, before the
	// search starts. Fewer answer a short reply sooner.
	Hold int `toml:"hold,omitempty"`

	// WordWeights and UtteranceWeights are what `asr calibrate` prints.
	WordWeights      []float64 `toml:"word_weights,omitempty"`
	UtteranceWeights []float64 `toml:"utterance_weights,omitempty"`
	// Threshold is the least confidence, of 100, that is accepted.
	Threshold *int `toml:"threshold,omitempty"`
}

// The defaults were set on development data, which the benchmarks in docs/ name. `make calibration` prints the weights.
var (
	ngramDefaults = Tuning{
		LanguageWeight: 9, WordCost: new(5.0), SilenceCost: new(5.0), NoiseCost: new(30.0), ExpectedShare: new(0.6),
		Beam: 135, Active: 2800, Gaussians: 128, ShortList: 34,
		WordWeights:      []float64{-2.59, -0.56, 0.67, 0.29, -0.81, -0.03, 1.13},
		UtteranceWeights: []float64{-7.77, 0.98, 0.42, 0.41, -0.33, -1.22, -0.11, -1.01, 2.82, 0.02, -0.28, 1.35},
		Threshold:        new(40),
	}
	phraseDefaults = Tuning{
		LanguageWeight: 9, WordCost: new(5.0), SilenceCost: new(5.0), NoiseCost: new(30.0), ExpectedShare: new(0.6),
		Beam: 350, Active: 1200, Gaussians: 128, ShortList: 48,
		WordWeights:      []float64{-5.16, -2, 0.8, 0.81, -0.38, 0.6, 1.25},
		UtteranceWeights: []float64{-11.14, -0.4, 0.28, 0.66, 0.83, -1.67, -1.08, 0, 2.87, 1.21, 0.57, 1.76},
		Threshold:        new(35),
	}
)

// maxWeight is far beyond any weight that calibration gives.
const maxWeight = 1000

// Check reports the first setting that is out of range.
func (t Tuning) Check() error {
	t = t.complete(false)
	if max(len(t.WordWeights), len(t.UtteranceWeights)) > asrfile.Measures {
		return fmt.Errorf("word_weights and utterance_weights have at most %d numbers each", asrfile.Measures)
	}
	for _, weight := range slices.Concat(t.WordWeights, t.UtteranceWeights) {
		if err := within("one of the weights", weight, -maxWeight, maxWeight); err != nil {
			return err
		}
	}
	return cmp.Or(
		within("language_weight", t.LanguageWeight, 1, 30),
		within("word_cost", *t.WordCost, -50, 100),
		within("silence_cost", *t.SilenceCost, 0, 200),
		within("noise_cost", *t.NoiseCost, 0, 200),
		within("expected_share", *t.ExpectedShare, 0, 0.99),
		within("beam", t.Beam, 10, 1000),
		within("active", t.Active, 20, asrfile.MaxActive),
		within("gaussians", t.Gaussians, 1, acoustic.MaxGaussians),
		within("short_list", t.ShortList, 1, acoustic.MaxGaussians),
		within("hold", t.Hold, 1, 200),
		within("threshold", *t.Threshold, 0, 100))
}

func within[T int | float64](name string, value, low, high T) error {
	if value >= low && value <= high { // as NaN is not
		return nil
	}
	return fmt.Errorf("%s is %v, and must be from %v to %v", name, value, low, high)
}

// complete fills in the defaults.
func (t Tuning) complete(phrases bool) Tuning {
	d := ngramDefaults
	if phrases {
		d = phraseDefaults
	}
	t.LanguageWeight, t.ExpectedShare = cmp.Or(t.LanguageWeight, d.LanguageWeight), cmp.Or(t.ExpectedShare, d.ExpectedShare)
	t.WordCost, t.SilenceCost, t.NoiseCost = cmp.Or(t.WordCost, d.WordCost), cmp.Or(t.SilenceCost, d.SilenceCost), cmp.Or(t.NoiseCost, d.NoiseCost)
	t.Beam, t.Active = cmp.Or(t.Beam, d.Beam), cmp.Or(t.Active, d.Active)
	t.Gaussians, t.ShortList = cmp.Or(t.Gaussians, d.Gaussians), cmp.Or(t.ShortList, d.ShortList)
	t.Hold, t.Threshold = cmp.Or(t.Hold, mfcc.UsualHold), cmp.Or(t.Threshold, d.Threshold)
	if len(t.WordWeights) == 0 {
		t.WordWeights = d.WordWeights
	}
	if len(t.UtteranceWeights) == 0 {
		t.UtteranceWeights = d.UtteranceWeights
	}
	return t
}

func (t *Tuning) header(phrases bool) asrfile.Header {
	// Few words end at once in a phrase list, and a phrase that loses one of them is lost whole.
	ending, word := 0.6, 0.5
	if phrases {
		ending, word = 0.9, 0.8
	}
	return asrfile.Header{
		Search: asrfile.Search{
			Beam:           toCost(t.Beam),
			EndingBeam:     toCost(t.Beam * ending),
			WordBeam:       toCost(t.Beam * word),
			LatticeBeam:    toCost(min(t.Beam*0.6, 14*t.LanguageWeight)),
			Active:         t.Active,
			Foresight:      288,
			PhoneCost:      toCost(6),
			SpliceCost:     toCost(6),
			PosteriorScale: int32(math.Round(256 / t.LanguageWeight)),
		},
		Calibration: t.calibration(),
	}
}

func (t *Tuning) calibration() asrfile.Calibration {
	c := asrfile.Calibration{Threshold: *t.Threshold}
	for i, w := range t.WordWeights {
		c.Word[i] = toCost(w)
	}
	for i, w := range t.UtteranceWeights {
		c.Utterance[i] = toCost(w)
	}
	return c
}

// weighted turns a base-10 log probability of the language model into nats of cost.
func (t *Tuning) weighted(log10 float32) float64 {
	return -float64(log10) * math.Ln10 * t.LanguageWeight
}
