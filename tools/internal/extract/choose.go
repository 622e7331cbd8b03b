package extract

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dragoman/rules"
	"dragoman/tools/internal/progress"
)

// A pick is a rule and what it gains for each bit.
type pick struct {
	phrase phraseID
	target []int32
	merit  float64
}

// A chooser holds the rules that are worth their bits at the present price.
type chooser struct {
	*extraction
	judge                  *judge
	order                  []phraseID // short phrases first, so that longer ones must beat them
	merit                  []float32  // by phrase, as last judged; NaN before that
	reserve                map[phraseID][]int32
	weight                 map[phraseID]float64
	tokenUses, wordUses    map[int32]int
	tokenTotal, wordsTotal float64
	scratch                []float64
}

const (
	// No rule gains more than this in a sentence, on average; it spares judging rare phrases at high prices.
	plausibleGain     = 5
	leastBitsPerToken = 20
	// Prices are gains for a bit. The first is for each token of the text; at the lowest, all that gains is kept.
	startPrice   = 1.0 / 40000
	lowestPrice  = 1e-3
	steepestFall = 0.4
)

func (e *extraction) chooseByGain(ctx context.Context) ([]pick, error) {
	c := newChooser(e)
	stage := progress.Start(ctx, "choosing rules", e.budget)
	defer stage.Done()
	size, price, fall := 0, startPrice*float64(e.tokenCount), 0.0
	for {
		if err := c.round(ctx, price); err != nil {
			return nil, err
		}
		picks := c.picks()
		file, err := e.packer.packPicks(picks)
		if err != nil {
			return nil, err
		}
		stage.Add(min(len(file), e.budget) - min(size, e.budget))
		if len(file) > e.budget || price <= lowestPrice {
			return picks, nil
		}
		if e.step != nil {
			e.step(file)
		}
		// The size grows about as the price falls. Aim just past the budget, so
		// that little has to be cut; but hurry if the last such aim fell short.
		aim := float64(len(file)) / (1.1 * float64(e.budget))
		if fall > steepestFall {
			aim = steepestFall
		}
		fall = max(aim, steepestFall)
		size, price = len(file), max(price*fall, lowestPrice)
	}
}

func newChooser(e *extraction) *chooser {
	c := &chooser{extraction: e, tokenUses: map[int32]int{}, wordUses: map[int32]int{}, reserve: map[phraseID][]int32{}, weight: map[phraseID]float64{}}
	// A word that the text lacks is still worth a rule, by its count in the system's own corpus.
	e.supplier.words(func(token string, count int) {
		if id := e.child(0, e.tokens.Add(token)); e.phrases[id].count == 0 && !isSlot(token) {
			c.weight[id] = math.Log2(1 + float64(count))
		}
	})
	n := len(e.phrases)
	c.judge = &judge{
		text: e.text, chosen: make([]bool, n), targets: make([][]int32, n),
		slots: [2]int32{e.words.Add(rules.NumberSlot), e.words.Add(rules.TimeSlot)},
	}
	c.merit = slices.Repeat([]float32{float32(math.NaN())}, n)
	for id := phraseID(1); int(id) < n; id++ {
		if o := e.options[id]; o != nil && o.fixed {
			c.set(id, o.list[0].target)
		} else if e.phrases[id].count > 0 || c.weight[id] > 0 {
			c.order = append(c.order, id)
		}
	}
	slices.SortFunc(c.order, func(a, b phraseID) int {
		p, q := &e.phrases[a], &e.phrases[b]
		if p.length != q.length {
			return int(p.length) - int(q.length)
		}
		return cmp.Or(int(q.count-p.count), int(a-b))
	})
	return c
}

// round lets each phrase take the target that is worth most at this price of a bit, or none.
func (c *chooser) round(ctx context.Context, price float64) error {
	for i, id := range c.order {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p := &c.phrases[id]
		if c.judge.chosen[id] || p.count == 1 && c.reserve[id] != nil {
			c.unset(id)
		} else if p.length > 1 && c.hopeless(id, price) {
			continue
		}
		o := c.optionsOf(id)
		if c.merit[id] = -1; len(o.list) == 0 {
			continue
		}
		c.scratch = c.judge.gains(id, o.list, c.scratch)
		best, bestProfit, sourceBits := 0, math.Inf(-1), c.sourceBits(id)
		for k, gain := range c.scratch {
			if w := c.weight[id]; w > 0 {
				gain *= w / 2
			}
			size := sourceBits + c.targetBits(o.list[k].target)
			if profit := gain - price*size; profit > bestProfit {
				best, bestProfit, c.merit[id] = k, profit, float32(gain/size)
			}
		}
		if o.needed {
			c.merit[id] = math.MaxFloat32
		} else if p.length == 1 && bestProfit <= 0 && price <= lowestPrice {
			bestProfit, c.merit[id] = 1, lowestPrice
		}
		if bestProfit > 0 || o.needed {
			c.set(id, o.list[best].target)
		}
	}
	return nil
}

// hopeless reports a phrase that is too rare for this price, or that is rare and was far from worth it before.
func (c *chooser) hopeless(id phraseID, price float64) bool {
	p := &c.phrases[id]
	return plausibleGain*(float64(p.count)-phraseDiscount(2)) < price*leastBitsPerToken*float64(p.length) ||
		p.count < 3 && 3*float64(c.merit[id]) < price
}

// set gives a phrase a rule. A phrase of one sentence is held in reserve: new
// text will hardly ever have it, so it must not hide its parts from the judge.
func (c *chooser) set(id phraseID, target []int32) {
	if p, o := c.phrases[id], c.options[id]; p.length > 1 && p.count == 1 && !o.fixed {
		c.reserve[id] = target
	} else {
		c.judge.chosen[id], c.judge.targets[id] = true, target
	}
	c.countUses(id, target, 1)
}

func (c *chooser) unset(id phraseID) {
	target := c.reserve[id]
	if c.judge.chosen[id] {
		target = c.judge.targets[id]
	}
	delete(c.reserve, id)
	c.judge.chosen[id] = false
	c.countUses(id, target, -1)
}

func (c *chooser) countUses(id phraseID, target []int32, n int) {
	for ; id != 0; id = c.phrases[id].parent {
		c.tokenUses[c.phrases[id].token] += n
		c.tokenTotal += float64(n)
	}
	for _, word := range target {
		c.wordUses[word] += n
		c.wordsTotal += float64(n)
	}
}

// These estimate what package rules spends: on a rule's shape, on naming a word, and on a new word's letters.

func (c *chooser) sourceBits(id phraseID) float64 {
	size := 4.0
	for ; id != 0; id = c.phrases[id].parent {
		p := &c.phrases[id]
		if uses := c.tokenUses[p.token]; uses == 0 {
			size += spellingBits(c.tokens.Words[p.token])
		}
		if p.parent != 0 {
			size += namingBits(c.tokenUses[p.token], c.tokenTotal) - 1
		}
	}
	return size
}

func (c *chooser) targetBits(target []int32) float64 {
	size := 1.5
	for _, word := range target {
		if size += namingBits(c.wordUses[word], c.wordsTotal); c.wordUses[word] == 0 {
			size += spellingBits(c.words.Words[word])
		}
	}
	return size
}

func namingBits(uses int, total float64) float64 {
	return math.Log2((total + 500) / float64(max(uses+1, 2)))
}

func spellingBits(word string) float64 { return 6 + 2*float64(len([]rune(word))) }

// picks returns the extracted rules, the most gain for a bit first.
func (c *chooser) picks() (picks []pick) {
	for _, id := range c.order {
		if c.judge.chosen[id] {
			picks = append(picks, pick{id, c.judge.targets[id], float64(c.merit[id])})
		} else if target := c.reserve[id]; target != nil {
			picks = append(picks, pick{id, target, float64(c.merit[id])})
		}
	}
	slices.SortStableFunc(picks, func(a, b pick) int { return cmp.Compare(b.merit, a.merit) })
	return picks
}
