package selection

import (
	"context"
	"iter"
	"math"
)

// defaultRuleBytes is the size of the rule file in the headset paper.
const defaultRuleBytes = 32 << 10

// ruleGain aims at the headset's translator, which has room for only so many
// rules. It is coverage over the n-grams that are likely to win a place in the
// rule file, so that the translator's time goes into getting those right and not
// into phrases that will be left out.
type ruleGain struct{}

// The cost of a rule in a packed file, roughly: a word brings its spelling and
// that of its translation, and a phrase mostly refers to words that are there.
const (
	wordRuleBytes   = 12
	phraseRuleBytes = 8
)

func (ruleGain) Rank(ctx context.Context, t *Task) (iter.Seq[int], error) {
	d, err := estimateDemand(ctx, t)
	if err != nil {
		return nil, err
	}
	cost := func(id int) int {
		if d.index.lengths[id] == 1 {
			return wordRuleBytes
		}
		return phraseRuleBytes
	}
	// A phrase earns a rule only where its words' rules would go wrong, which is less often the longer it is.
	worth, perByte := make([]float64, d.index.size()), make([]float64, d.index.size())
	for id := range worth {
		worth[id] = d.frequency.of(int32(id)) * math.Pow(0.5, float64(d.index.lengths[id]-1))
		perByte[id] = worth[id] / float64(cost(id))
	}
	room := t.RuleBytes
	if room == 0 {
		room = defaultRuleBytes
	}
	// What misses the file keeps a trace of its worth, to rank sentences that offer nothing else.
	const trace = 0.01
	for _, id := range byScore(perByte) {
		if room -= cost(id); room < 0 {
			worth[id] *= trace
		}
	}
	return d.rank(t, worth), nil
}
