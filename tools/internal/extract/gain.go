package extract

import (
	"math/bits"
	"slices"
)

// The weights were set on the dev splits of Tatoeba's Spanish and Arabic. The unit is one matched n-gram.
const (
	// wordCost makes translations about as long as their references.
	wordCost = 0.45
	// wordPrior is what a trusted translation of one word is worth in the contexts that the text lacks.
	wordPrior    = 3
	wordDiscount = 0.8
	// contextCost is for each word by which a target is longer than its phrase's shortest. In a rare
	// phrase such a word is an unaligned neighbour, which fits its own sentence and few others.
	contextCost = 0.3
	// maxSamples is how many of a phrase's sentences are translated to judge it.
	maxSamples = 300
)

// A judge translates the text's sentences as the headset would, with the rules
// chosen so far, and scores them by a linear stand-in for BLEU: each matched
// n-gram earns, and each word costs.
type judge struct {
	*text
	chosen  []bool    // by phrase
	targets [][]int32 // by phrase, if chosen
	slots   [2]int32  // the target words that are slots

	owner  [maxSentenceTokens]int16 // by token, the index of the place that took it
	output []int32
}

const (
	untaken = -1
	gapWord = -1 // matches no word of a reference
)

// cover gives each token to a place, as microtrans does, and reports whether the phrase took any.
func (j *judge) cover(s *sentence, id phraseID) (used bool) {
	owner := j.owner[:len(s.tokens)]
	for i := range owner {
		owner[i] = untaken
	}
	for i, p := range s.places {
		if j.chosen[p.phrase] && owner[p.start] == untaken && owner[p.end-1] == untaken {
			for at := p.start; at < p.end; at++ {
				owner[at] = int16(i)
			}
			used = used || p.phrase == id
		}
	}
	return used
}

// translate writes out the last cover.
func (j *judge) translate(s *sentence) []int32 {
	out := j.output[:0]
	for at := 0; at < len(s.tokens); {
		tok := &s.tokens[at]
		end, lost := at, false
		for ; end < len(s.tokens) && s.tokens[end].word == tok.word; end++ {
			lost = lost || j.owner[end] == untaken && !s.tokens[end].affix && s.tokens[end].numberEnd == 0
		}
		switch owner := j.owner[at]; {
		case owner != untaken && (!lost || int(s.places[owner].end) > end):
			p := &s.places[owner]
			for _, word := range j.targets[p.phrase] {
				if p.slot > 0 && (word == j.slots[0] || word == j.slots[1]) {
					word = s.tokens[p.slot-1].digits
				}
				out = append(out, word)
			}
			at = int(p.end)
		case lost:
			if last := j.owner[end-1]; last != untaken && int(s.places[last].end) > end {
				end = int(s.places[last].start)
			}
			out, at = append(out, gapWord), end
		case tok.numberEnd > 0:
			out, at = append(out, tok.digits), int(tok.numberEnd)
		default:
			out, at = append(out, gapWord), at+1
		}
	}
	j.output = out
	return out
}

func (j *judge) score(s *sentence) float64 {
	// Sets of places in the reference: where an n-gram that ends at the present word ends, and those already matched.
	var ends, taken [4]uint64
	matches, output := 0, j.translate(s)
	for _, word := range output {
		var same uint64
		for i, wanted := range s.reference {
			if wanted == word {
				same |= 1 << i
			}
		}
		ends = [4]uint64{same, same & (ends[0] << 1), same & (ends[1] << 1), same & (ends[2] << 1)}
		for n, set := range ends {
			if free := set &^ taken[n]; free != 0 {
				taken[n] |= 1 << bits.TrailingZeros64(free)
				matches++
			}
		}
	}
	return float64(matches) - wordCost*float64(len(output))
}

// gains estimates what each option would add on new text of the same size, if the phrase had no rule now.
//
// Each pair was extracted from one of the sentences that it is judged on, and
// fits that one by construction. So most of its best sentence's gain is taken off.
func (j *judge) gains(id phraseID, list []option, gains []float64) []float64 {
	p := j.phrases[id]
	wasChosen, target := j.chosen[id], j.targets[id]
	gains = append(gains[:0], make([]float64, 3*len(list))...)
	gains, best, now := gains[:len(list)], gains[len(list):2*len(list)], gains[2*len(list):3*len(list)]
	samples := min(p.count, maxSamples)
	for i := range int64(samples) {
		s := &j.sentences[j.postings[int64(p.first)+i*int64(p.count)/int64(samples)]]
		if j.chosen[id] = true; !j.cover(s, id) {
			continue
		}
		for k, o := range list {
			j.targets[id] = o.target
			now[k] = j.score(s)
		}
		j.chosen[id] = false
		j.cover(s, id)
		without := j.score(s)
		for k := range list {
			gains[k] += now[k] - without
			best[k] = max(best[k], now[k]-without)
		}
	}
	j.chosen[id], j.targets[id] = wasChosen, target
	shortest := len(slices.MinFunc(list, func(a, b option) int { return len(a.target) - len(b.target) }).target)
	for k, o := range list {
		gains[k] *= float64(p.count) / float64(max(samples, 1))
		if p.length == 1 {
			gains[k] += wordPrior*o.trust - wordDiscount*best[k]
		} else {
			gains[k] -= phraseDiscount(p.length)*best[k] + contextCost*float64(len(o.target)-shortest)
		}
	}
	return gains
}

func phraseDiscount(length uint8) float64 { return 0.9 + 0.01*float64(length) }
