package align

import "slices"

// ballots are the votes of boosting's rounds.
type ballots struct {
	links []map[Link]tally // of each pair
	total float64          // the sum of the rounds' weights
}

// A tally is what the rounds that made a link gave it.
type tally struct {
	votes  float64 // the sum of each round's weight times the two words' association in it
	voters float64 // the sum of the weights alone
}

func newBallots(pairs int) ballots {
	b := ballots{links: make([]map[Link]tally, pairs)}
	for pair := range b.links {
		b.links[pair] = map[Link]tally{}
	}
	return b
}

func (b ballots) add(pair int, l Link, votes, voters float64) {
	t := b.links[pair][l]
	b.links[pair][l] = tally{t.votes + votes, t.voters + voters}
}

// cast has a round vote for its links. The association of words s and t is
// 2 count(s,t) / (count(s,·) + count(·,t)) over those links.
func (b *ballots) cast(c *corpus, links [][]Link, weight float64) {
	b.total += weight
	joint := map[[2]int32]int{}
	sources, targets := make([]int, len(c.sides[source].words)), make([]int, len(c.sides[target].words))
	each := func(do func(pair int, l Link, s, t int32)) {
		for pair := range links {
			src, tgt := c.words(pair)
			for _, l := range links[pair] {
				do(pair, l, src[l.Source], tgt[l.Target])
			}
		}
	}
	each(func(_ int, _ Link, s, t int32) {
		joint[[2]int32{s, t}]++
		sources[s]++
		targets[t]++
	})
	each(func(pair int, l Link, s, t int32) {
		b.add(pair, l, weight*2*float64(joint[[2]int32{s, t}])/float64(sources[s]+targets[t]), weight)
	})
}

// mixed returns the weighted sum of two methods' votes, in which b has the given part.
func (b ballots) mixed(other ballots, part float64) ballots {
	mix := newBallots(len(b.links))
	mix.total = 1
	for k, from := range []ballots{b, other} {
		scale := []float64{part, 1 - part}[k] / from.total
		for pair, links := range from.links {
			for l, t := range links {
				mix.add(pair, l, scale*t.votes, scale*t.voters)
			}
		}
	}
	return mix
}

// elect returns the links that have the most votes of their source word or of
// their target word. A word may also have no link, so a winner needs a quorum of
// the rounds and a floor of votes, both as parts of the total weight.
func (b ballots) elect(pair int, quorum, floor float64) []Link {
	rows, columns := map[int]float64{}, map[int]float64{}
	for l, t := range b.links[pair] {
		rows[l.Source], columns[l.Target] = max(rows[l.Source], t.votes), max(columns[l.Target], t.votes)
	}
	var elected []Link
	for l, t := range b.links[pair] {
		won := t.votes == rows[l.Source] || t.votes == columns[l.Target]
		if won && t.voters > quorum*b.total && t.votes > floor*b.total {
			elected = append(elected, l)
		}
	}
	slices.SortFunc(elected, compareLinks)
	return elected
}

// elections returns the ways to elect that tuning chooses among.
func (b ballots) elections() []func(pair int) []Link {
	var all []func(int) []Link
	for _, quorum := range []float64{0.5, 0.65} {
		for _, floor := range []float64{0, 0.003, 0.01} {
			all = append(all, func(pair int) []Link { return b.elect(pair, quorum, floor) })
		}
	}
	return all
}
