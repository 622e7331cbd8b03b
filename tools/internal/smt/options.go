package smt

import (
	"cmp"
	"math"
	"slices"

	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/vocab"
)

// An option is one way to translate a stretch of the sentence.
type option struct {
	start, end int32
	table      int     // -1 if the source word is unknown and is copied
	entry      *entry  // the probabilities
	target     []int32 // a copied word is vocab.None unless the target language has it too
	fixed      float32 // the weighted features that do not depend on context
	estimate   float32 // fixed, and the language models' opinion of the words alone
	order      [2][orientations]float32
}

// copied stands in for the entry of an unknown word, which is most likely to stay in place.
var copied = entry{order: [2][orientations]logProb{{-64, -640, -512}, {-64, -640, -512}}}

// span is a range of the decoder's options, the most promising first.
type span struct{ from, to int32 }

// collectOptions finds the options for every stretch of the sentence.
func (d *Decoder) collectOptions() {
	d.ids, d.copies = d.ids[:0], d.copies[:0]
	for _, word := range d.sentence {
		d.ids = append(d.ids, d.system.sourceWords.Find(word))
		d.copies = append(d.copies, d.system.targetWords.Find(word))
	}
	// Option 0 stands before the first phrase.
	d.options = append(d.options[:0], option{start: -1})
	d.spans = append(d.spans[:0], make([][maxPhrase]span, len(d.ids))...)
	// A narrow search would never reach the unlikely translations.
	limit := min(2+d.search.Beam, maxTranslations)
	for start := range d.ids {
		for end := start + 1; end <= min(start+maxPhrase, len(d.ids)); end++ {
			first := len(d.options)
			if d.ids[end-1] != vocab.None {
				for i, t := range d.system.tables {
					entries := t.lookup(d.ids[start:end])
					for j := range entries[:min(len(entries), limit)] {
						d.addOption(start, end, i, &entries[j], t.target(&entries[j]))
					}
				}
			}
			if end == start+1 && len(d.options) == first {
				d.addOption(start, end, -1, &copied, d.copies[start:end])
			}
			slices.SortStableFunc(d.options[first:], func(a, b option) int { return cmp.Compare(b.estimate, a.estimate) })
			d.spans[start][end-start-1] = span{int32(first), int32(len(d.options))}
			if d.ids[end-1] == vocab.None {
				break
			}
		}
	}
}

func (d *Decoder) addOption(start, end, table int, e *entry, target []int32) {
	weights := d.system.Weights
	o := option{start: int32(start), end: int32(end), table: table, entry: e, target: target, fixed: weights[featureUnknown]}
	if table >= 0 {
		features := e.features()
		o.fixed = dot(features[:], weights[featureTables+table*tableFeatures:])
	}
	o.fixed += weights[featureWords] * float32(len(target))
	for side := range o.order {
		for i := range o.order[side] {
			o.order[side][i] = weights[featureOrder+side*orientations+i] * e.order[side][i].value()
		}
	}
	scores, _ := d.fluency(history{}, target, false)
	o.estimate = o.fixed + dot(scores[:], weights) + o.order[0][monotone] + o.order[1][monotone]
	d.options = append(d.options, o)
}

// A history is the state of the static and of the biased language model.
type history [2]lm.State

// unlikeliest keeps a word that a closed vocabulary lacks from outweighing all else.
const unlikeliest = -10

// fluency returns both language models' log probabilities of words, and of the
// sentence's end after them if last is set.
func (d *Decoder) fluency(h history, words []int32, last bool) (scores [2]float32, next history) {
	static := &d.system.static
	for _, word := range words {
		var p float32
		p, h[0] = static.model.Score(h[0], static.words[word+1])
		scores[0] += max(p, unlikeliest)
	}
	if last {
		p, _ := static.model.Score(h[0], static.end)
		scores[0] += max(p, unlikeliest)
	}
	if d.biased != nil {
		for _, word := range words {
			var p float32
			p, h[1] = d.biased.Score(h[1], d.system.biased.words[word+1])
			scores[1] += p
		}
		if last {
			p, _ := d.biased.Score(h[1], d.system.biased.end)
			scores[1] += p
		}
	}
	return [2]float32{scores[0] * math.Ln10, scores[1] * math.Ln10}, h
}

// estimateFuture finds the best that the options promise for each stretch that
// a search can leave open: the short gaps behind it, and the rest of the sentence.
func (d *Decoder) estimateFuture() {
	n := len(d.ids)
	d.gaps = append(d.gaps[:0], make([][maxDistortion + 1]float32, n+1)...)
	d.tails = append(d.tails[:0], make([]float32, n+1)...)
	for start := n - 1; start >= 0; start-- {
		d.tails[start] = -math.MaxFloat32
		for width := 1; width <= maxDistortion; width++ {
			d.gaps[start][width] = -math.MaxFloat32
		}
		for i, s := range d.spans[start] {
			if s.from == s.to {
				continue
			}
			length, best := i+1, d.options[s.from].estimate
			d.tails[start] = max(d.tails[start], best+d.tails[start+length])
			for width := length; width <= maxDistortion; width++ {
				d.gaps[start][width] = max(d.gaps[start][width], best+d.gaps[start+length][width-length])
			}
		}
	}
}
