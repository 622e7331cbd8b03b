package smt

import (
	"math/bits"
	"slices"
)

// maxDistortion is the furthest, in source words, that a phrase may end from
// the first word left untranslated, unless it begins there.
const maxDistortion = 8

// triesPerHypothesis is how many extensions are scored for each place in the beam.
const triesPerHypothesis = 6

// coverage is the set of source words translated: all below gap, and word gap+i for each bit i of ahead.
type coverage struct {
	gap   int32
	ahead uint32
}

func (c coverage) with(start, end int32) coverage {
	c.ahead |= (1<<(end-start) - 1) << (start - c.gap)
	done := bits.TrailingZeros32(^c.ahead)
	return coverage{c.gap + int32(done), c.ahead >> done}
}

// Hypotheses with one signature have nearly the same future, and only the best
// is extended. They may differ in the orientation that their last phrase prefers.
type signature struct {
	covered coverage
	history history
	end     int32
}

// A hypothesis translates some of the source words. Links are indices into Decoder.hypotheses.
type hypothesis struct {
	signature
	previous, option int32
	rival            int32   // the next best with the same signature, or 0
	score            float32 // so far
	outlook          float32 // score, and the estimate for what is left
}

// An extension is a hypothesis with the options for one stretch that it has not yet tried.
type extension struct {
	hypothesis int32
	options    span
	covered    coverage
	future     float32
	base       float32 // the estimated outlook, less the option's estimate
}

// run fills one stack of hypotheses for each number of source words covered.
// It draws the extensions of earlier stacks in the order of their estimates, so
// the language model is asked about a fixed number of them however many there are.
func (d *Decoder) run() {
	start := hypothesis{signature: signature{history: d.system.start()}}
	d.hypotheses = append(d.hypotheses[:0], start)
	d.stacks = append(d.stacks[:0], span{0, 1})
	d.kept = append(d.kept[:0], 0)
	for covered := 1; covered <= len(d.ids); covered++ {
		d.extensions, d.queue = d.extensions[:0], d.queue[:0]
		for length := 1; length <= min(covered, maxPhrase); length++ {
			stack := d.stacks[covered-length]
			for _, h := range d.kept[stack.from:stack.to] {
				d.offer(h, int32(length))
			}
		}
		d.queue.init()
		first := len(d.hypotheses)
		for tries := d.search.Beam * triesPerHypothesis; tries > 0 && len(d.queue) > 0; tries-- {
			top := d.queue[0].index()
			x := &d.extensions[top]
			d.extend(x)
			if x.options.from++; x.options.from < x.options.to {
				d.queue.replaceTop(rank(x.base+d.options[x.options.from].estimate, top))
			} else {
				d.queue.pop()
			}
		}
		d.prune(first)
	}
}

// offer queues the stretches of a given length that a hypothesis can translate next.
func (d *Decoder) offer(index, length int32) {
	h := &d.hypotheses[index]
	last := &d.options[h.option]
	gap := h.covered.gap
	latest := min(max(gap, gap+d.reach-length), int32(len(d.ids))-length)
	for start := gap; start <= latest; start++ {
		options := d.spans[start][length-1]
		if options.from == options.to || h.covered.ahead>>(start-gap)&(1<<length-1) != 0 {
			continue
		}
		x := extension{hypothesis: index, options: options, covered: h.covered.with(start, start+length)}
		x.future = d.future(x.covered, start+length)
		o := orient(last.start, last.end, start, start+length)
		best := &d.options[options.from]
		x.base = h.score + x.future + d.system.Weights[featureDistortion]*distance(h.end, start) +
			last.order[1][o] + best.order[0][o] - best.order[0][monotone]
		d.queue = append(d.queue, rank(x.base+best.estimate, len(d.extensions)))
		d.extensions = append(d.extensions, x)
	}
}

// future estimates the score of the words left, the jump back to the first of them included.
func (d *Decoder) future(c coverage, end int32) float32 {
	sum := d.system.Weights[featureDistortion] * distance(end, c.gap)
	at := int(c.gap)
	for ahead := c.ahead; ahead != 0; {
		open := bits.TrailingZeros32(ahead)
		done := bits.TrailingZeros32(^(ahead >> open))
		sum += d.gaps[at][open]
		at, ahead = at+open+done, ahead>>(open+done)
	}
	return sum + d.tails[at]
}

// extend scores an extension's next option.
func (d *Decoder) extend(x *extension) {
	from := &d.hypotheses[x.hypothesis]
	last, next := &d.options[from.option], &d.options[x.options.from]
	weights, n := d.system.Weights, int32(len(d.ids))
	complete := x.covered.gap == n
	scores, history := d.fluency(from.history, next.target, complete)
	o := orient(last.start, last.end, next.start, next.end)
	h := hypothesis{previous: x.hypothesis, option: x.options.from}
	h.score = from.score + next.fixed + dot(scores[:], weights) + last.order[1][o] + next.order[0][o] +
		weights[featureDistortion]*distance(last.end, next.start)
	if complete {
		// All complete hypotheses share the zero signature, and so form one list of rivals.
		h.score += x.future + next.order[1][orient(next.start, next.end, n, n+1)]
		h.outlook = h.score
	} else {
		h.signature = signature{x.covered, history, next.end}
		h.outlook = h.score + x.future + next.order[1][orient(next.start, next.end, x.covered.gap, x.covered.gap+1)]
	}
	d.hypotheses = append(d.hypotheses, h)
}

// prune makes a stack of the best hypotheses from first onwards, and chains each one's rivals to it.
func (d *Decoder) prune(first int) {
	d.queue = d.queue[:0]
	for i := first; i < len(d.hypotheses); i++ {
		d.queue = append(d.queue, rank(d.hypotheses[i].outlook, i))
	}
	slices.Sort(d.queue)
	from := len(d.kept)
	d.signatures, d.lastRival = d.signatures[:0], d.lastRival[:0]
	for _, r := range d.queue {
		index := int32(r.index())
		h := &d.hypotheses[index]
		if place := slices.Index(d.signatures, h.signature); place >= 0 {
			d.hypotheses[d.lastRival[place]].rival, d.lastRival[place] = index, index
		} else if len(d.signatures) < d.search.Beam {
			d.signatures, d.lastRival = append(d.signatures, h.signature), append(d.lastRival, index)
			d.kept = append(d.kept, index)
		} else if d.search.NBest == 1 {
			break
		}
	}
	d.stacks = append(d.stacks, span{int32(from), int32(len(d.kept))})
}
