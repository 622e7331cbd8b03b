package elicit

import (
	"math/rand/v2"

	"dragoman/tools/internal/align"
)

// A Strategy is a measure of doubt.
type Strategy int

// The strategies.
const (
	Confidence  Strategy = iota // the two directions' posteriors do not bear out the word's links
	Margin                      // the second-best choice is nearly as likely as the best
	Uncertainty                 // the two words are seldom linked elsewhere
	Committee                   // the two directions disagree
	Random
)

// StrategyNames are the strategies' names on the command line.
var StrategyNames = []string{"confidence", "margin", "uncertainty", "committee", "random"}

// A doubter scores a word from 0, for sure, upwards.
type doubter func(*word) float64

func (s Strategy) prepare(a *align.Alignment, pairs []align.Pair, seed uint64) doubter {
	switch s {
	case Margin:
		return margin
	case Uncertainty:
		return uncertainty(a, pairs)
	case Committee:
		return committee(pairs)
	case Random:
		generator := rand.New(rand.NewPCG(seed, 0))
		return func(*word) float64 { return generator.Float64() }
	}
	return confidence
}

func harmonic(x, y float64) float64 {
	if x+y == 0 {
		return 0
	}
	return 2 * x * y / (x + y)
}

// confidence takes the harmonic mean of the two posteriors, for each link that
// the word has and against each that it lacks. The paper looks at links alone,
// which cannot find one that is missing.
func confidence(w *word) float64 {
	sure := 1.0
	for _, c := range w.cells {
		if c.linked {
			sure *= harmonic(c.forward, c.backward)
		} else {
			sure *= harmonic(1-c.forward, 1-c.backward)
		}
	}
	return 1 - sure
}

// margin compares the word's two best choices, of which "nothing" may be one.
func margin(w *word) float64 {
	unlinkedForward, unlinkedBackward := 1.0, 1.0
	var first, second float64
	offer := func(p float64) { first, second = max(first, p), max(second, min(first, p)) }
	for _, c := range w.cells {
		offer(harmonic(c.forward, c.backward))
		unlinkedForward *= 1 - c.forward
		unlinkedBackward -= c.backward
	}
	offer(harmonic(unlinkedForward, max(unlinkedBackward, 0)))
	return 1 - (first - second)
}

// uncertainty takes the harmonic mean of p(t|s) and p(s|t), counted from the
// corpus's links. "Nothing" is a target like any other.
func uncertainty(a *align.Alignment, pairs []align.Pair) doubter {
	joint, sources, targets := map[[2]string]float64{}, map[string]float64{}, map[string]float64{}
	for pair, text := range pairs {
		for _, answer := range align.AnswersFrom(pair, len(text.Source), a.Links(pair, align.Posterior)) {
			s := text.Source[answer.Source]
			sources[s] += float64(max(len(answer.Targets), 1))
			if len(answer.Targets) == 0 {
				joint[[2]string{s, ""}]++
			}
			for _, j := range answer.Targets {
				joint[[2]string{s, text.Target[j]}]++
				targets[text.Target[j]]++
			}
		}
	}
	return func(w *word) float64 {
		s, t := pairs[w.Pair].Source[w.Source], pairs[w.Pair].Target[w.Target]
		if !w.cells[w.Target].linked {
			return 1 - joint[[2]string{s, ""}]/sources[s]
		}
		both := joint[[2]string{s, t}]
		return 1 - harmonic(both/sources[s], both/targets[t])
	}
}

// committee puts first the words with a link that one direction alone makes,
// and among equals those whose two words are most frequent.
func committee(pairs []align.Pair) doubter {
	sources, targets, tokens := map[string]float64{}, map[string]float64{}, 1.0
	for _, pair := range pairs {
		for _, s := range pair.Source {
			sources[s]++
		}
		for _, t := range pair.Target {
			targets[t]++
		}
		tokens += float64(len(pair.Source) + len(pair.Target))
	}
	return func(w *word) float64 {
		frequency := (sources[pairs[w.Pair].Source[w.Source]] + targets[pairs[w.Pair].Target[w.Target]]) / tokens
		for _, c := range w.cells {
			if c.directions == 1 {
				return 1 + frequency
			}
		}
		return frequency
	}
}
