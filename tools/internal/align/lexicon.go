package align

import "math"

// levels is the length of the chain of back-offs: words, long stems, short stems.
const levels = 3

var (
	// stemLetters is how many letters of a word each level looks at; 0 for all.
	stemLetters = [levels]int{0, 5, 3}
	// backoff is the weight, in links, that each level gives to the one below it.
	backoff = [levels]float32{30, 5, 5}
)

const (
	// Below the last level, two words that are spelt the same are cognateLift times
	// likelier than chance, and each step of likeness less divides that by e^cognateDecay.
	cognateLift  = 200
	cognateDecay = 1.5
	// leaveOut is the part of a link's own count that is taken from the lexicon
	// before the link is judged. With none, a rare word keeps whatever it was first given.
	leaveOut = 0.7
	// nullPrior is the weight, in tokens, of the belief that a word goes unlinked as often as any other.
	nullPrior = 2
)

// A vocabulary is the part of a lexicon that training does not change.
type vocabulary struct {
	*wordIndex
	levels   [levels]level
	likeness []uint8 // of each entry
}

func newVocabulary(c *corpus) *vocabulary {
	v := &vocabulary{wordIndex: newWordIndex(c)}
	for k, letters := range stemLetters {
		v.levels[k] = newLevel(c, v.wordIndex, letters)
	}
	v.likeness = likenesses(c, v.wordIndex)
	return v
}

// A lexicon scores a link by its lift, p(t|s)/p(t): dividing by p(t) changes no
// posterior, and lets words and stems be mixed. At each level,
//
//	lift = (links(s,t)/p(t) + backoff × the lift of the next level) / (links(s) + backoff)
//
// Both directions use one table of counts, the products of their posteriors, as
// in Liang, Taskar and Klein's alignment by agreement (2006).
type lexicon struct {
	*vocabulary
	evidence *Alignment // what the counts come from
	leaveOut float32    // see the constant
	entries  []entry
	words    [2][]wordCounts
	stems    [levels][]float32 // links of each level's entries; nil for whole words
}

// An entry has all that a cell needs in one piece of a cache line.
type entry struct {
	links   [levels]float32
	cognate float32 // the lift below the last level
}

type wordCounts struct {
	links, rare [levels]float32 // of the word's class at each level
	null        float32         // the lift of the word given nothing
}

// newLexicon returns a lexicon that knows only spellings until it is estimated.
func newLexicon(v *vocabulary, evidence *Alignment) *lexicon {
	x := &lexicon{vocabulary: v, evidence: evidence, leaveOut: leaveOut, entries: make([]entry, len(v.targets))}
	cognate := [likenessSteps + 1]float32{0: 1}
	for k := 1; k < len(cognate); k++ {
		cognate[k] = float32(1 + cognateLift*math.Exp(cognateDecay*float64(k-likenessSteps)))
	}
	for e, likeness := range v.likeness {
		x.entries[e].cognate = cognate[likeness]
	}
	for k := 1; k < levels; k++ {
		x.stems[k] = make([]float32, v.levels[k].size)
	}
	for side := range x.words {
		x.words[side] = make([]wordCounts, len(evidence.sides[side].words))
		for w := range x.words[side] {
			x.words[side][w].null = 1
			for k, level := range v.levels {
				x.words[side][w].rare[k] = level.rare[side][level.class[side][w]]
			}
		}
	}
	return x
}

// estimate counts the links that the evidence now holds.
func (x *lexicon) estimate() {
	a := x.evidence
	for e := range x.entries {
		x.entries[e].links[0] = 0
	}
	var seen, linked [2][]float64 // of each word
	for side := range seen {
		seen[side], linked[side] = make([]float64, len(x.words[side])), make([]float64, len(x.words[side]))
	}
	for pair := range a.pairs() {
		weight := float32(a.weight(pair))
		fwd, bwd := a.beliefs(pair)
		if len(fwd) == 0 || weight == 0 {
			continue
		}
		for side := range seen {
			for _, w := range a.sides[side].sentence(pair) {
				seen[side][w] += float64(weight)
			}
		}
		for c, e := range x.entry[a.cells[pair]:][:len(fwd)] {
			if both := agreement(fwd[c], bwd[c]); both > 0 {
				x.entries[e].links[0] += weight * both.value()
			}
		}
	}
	x.countStems(linked)
	for side := range seen {
		x.countWords(side, seen[side], linked[side])
	}
}

// countStems passes the counts of word pairs on to stem pairs, and sums them for each word in linked.
func (x *lexicon) countStems(linked [2][]float64) {
	for _, stems := range x.stems {
		clear(stems)
	}
	for s := range linked[source] {
		for e := x.starts[s]; e < x.starts[s+1]; e++ {
			if c := x.entries[e].links[0]; c != 0 {
				linked[source][s] += float64(c)
				linked[target][x.targets[e]] += float64(c)
				for k := 1; k < levels; k++ {
					x.stems[k][x.levels[k].entry[e]] += c
				}
			}
		}
	}
	for k := 1; k < levels; k++ {
		for e, stem := range x.levels[k].entry {
			x.entries[e].links[k] = x.stems[k][stem]
		}
	}
}

// countWords sets one side's totals from how often each word was seen and linked.
func (x *lexicon) countWords(side int, seen, linked []float64) {
	words := x.words[side]
	for k, level := range x.levels {
		totals := make([]float64, len(level.rare[side]))
		for w, class := range level.class[side] {
			totals[class] += linked[w]
		}
		for w, class := range level.class[side] {
			words[w].links[k] = float32(totals[class])
		}
	}
	tokens, unlinked := 2.0, 1.0
	for w, n := range seen {
		tokens += n
		unlinked += max(n-linked[w], 0)
	}
	for w, n := range seen {
		// A token is no evidence about itself.
		others, lift := float32(max(n-1, 0)), float32(max(1-linked[w]/max(n, 1), 0)*tokens/unlinked)
		words[w].null = (others*lift + nullPrior) / (others + nullPrior)
	}
}

// agreement is the belief that both directions make a link.
func agreement(f, b belief) belief { return belief(uint32(f) * (uint32(b) + 1) >> 16) }

// A token is one word of a sentence with the back-off chain multiplied out: the
// lift of t given it is the sum of links[k] × t.rare[k] × share[k], plus cognate × rest.
type token struct {
	share, rare [levels]float32
	rest        float32
	own         float32 // the links that the token itself has put in the counts
}

func (t *token) prepare(w *wordCounts) {
	t.rare, t.rest = w.rare, 1
	for k, links := range w.links {
		t.share[k] = t.rest / (positive(links-t.own) + backoff[k])
		t.rest = t.share[k] * backoff[k]
	}
}

// positive is max(x, 0) without the cost of caring for NaN.
func positive(x float32) float32 {
	if x < 0 {
		return 0
	}
	return x
}

// score adds a pair's lifts, times part, to the lattices of both directions.
func (x *lexicon) score(pair int, part float32, w *workspace) {
	src, tgt := x.evidence.words(pair)
	fwd, bwd := x.evidence.beliefs(pair)
	own := x.leaveOut * float32(x.evidence.weight(pair))
	w.tokens = resize(w.tokens, len(src)+len(tgt))
	clear(w.tokens)
	rows, columns := w.tokens[:len(src)], w.tokens[len(src):]
	// Fetching the entries in a loop of their own lets their cache misses overlap.
	w.entries = resize(w.entries, len(fwd))
	for c, e := range x.entry[x.evidence.cells[pair]:][:len(fwd)] {
		w.entries[c] = x.entries[e]
	}
	for i := range rows {
		for j := range columns {
			c := i*len(columns) + j
			if both := agreement(fwd[c], bwd[c]); both > 0 {
				q := own * both.value()
				rows[i].own += q
				columns[j].own += q
				for k, links := range w.entries[c].links {
					w.entries[c].links[k] = positive(links - q)
				}
			}
		}
	}
	for side, tokens := range [2][]token{rows, columns} {
		l := &w.lattices[1-side]
		for k, word := range l.generated {
			tokens[k].prepare(&x.words[side][word])
			l.null[k] += float64(part * x.words[side][word].null)
		}
	}
	ahead, back := w.lattices[forward].score, w.lattices[backward].score
	for i := range rows {
		s, entries, back := &rows[i], w.entries[i*len(columns):][:len(columns)], back[i*len(columns):][:len(columns)]
		for j := range columns {
			t, e := &columns[j], &entries[j]
			ahead[j*len(rows)+i] += float64(part * e.lift(s, t))
			back[j] += float64(part * e.lift(t, s))
		}
	}
}

func (e *entry) lift(given, generated *token) float32 {
	return e.links[0]*generated.rare[0]*given.share[0] + e.links[1]*generated.rare[1]*given.share[1] +
		e.links[2]*generated.rare[2]*given.share[2] + e.cognate*given.rest
}
