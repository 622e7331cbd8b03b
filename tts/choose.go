package tts

import (
	"math"

	"dragoman/internal/voicefile"
)

const (
	// beam is how many instances of each diphone stay in the search.
	beam = 12
	// shortList is how many instances, the best for their place, are tried against every survivor.
	shortList = 16
	// window is how many diphones are held undecided. When it fills, the older half is settled.
	window = 32
)

// Costs, in the steps of a Timbre: a semitone of pitch is 4, and a decibel of level 1.5.
const (
	costJoin      = 30 // any cut
	costVoicing   = 25 // a cut with pitch on one side only
	costOtherWord = 10
	costStress    = 40
	costWordEdge  = 14
	costLastWord  = 20
	costFirstWord = 5
	costNeighbour = 8 // sixteenths of the distance between the wanted neighbour and the real one
	costNearVowel = 8 // a neighbour with the wrong stress
)

// A candidate is an instance of a diphone with the cheapest path that ends in it.
type candidate struct {
	voicefile.Diphone
	cost int32
	back uint8 // its predecessor in the column before
}

// A trace is what is kept of a candidate once the search has moved on.
type trace struct {
	start  int32
	length uint16
	back   uint8
}

// A chooser finds the cheapest chain of diphones for a clause, by a Viterbi search.
type chooser struct {
	source     *voicefile.Reader
	likeness   []byte
	placeCosts [32]int32 // by the traits in which two places differ

	records       [32]voicefile.Diphone
	last, next    []candidate // at most beam, the cheapest first
	short         []candidate // at most shortList, with the cost of their place alone
	traces        [window][beam]trace
	settled, done int // the columns that are queued, and that are searched
}

func (c *chooser) prepare(v *Voice, source *voicefile.Reader) {
	c.source, c.likeness = source, v.likeness
	c.last, c.next, c.short = make([]candidate, 0, beam), make([]candidate, 0, beam), make([]candidate, 0, shortList)
	for differ := range c.placeCosts {
		for trait, cost := range [...]int32{costStress, costWordEdge, costWordEdge, costLastWord, costFirstWord} {
			c.placeCosts[differ] += int32(differ>>trait&1) * cost
		}
	}
}

// choose queues the diphones of a clause, which starts and ends with a pause.
func (c *chooser) choose(clause []voicefile.Slot, out *player) {
	c.last, c.settled, c.done = c.last[:0], 0, 0
	for i := range len(clause) - 1 {
		if c.extend(clause, i); len(c.last) == 0 {
			return // the source has the cause
		}
		if c.done-c.settled == window {
			c.settle(window/2, out)
		}
	}
	c.settle(c.done-c.settled, out)
}

// extend adds the column for the diphone from slot i to the next.
func (c *chooser) extend(clause []voicefile.Slot, i int) {
	want := voicefile.Diphone{
		Before: clause[max(0, i-1)].Phone, After: clause[min(len(clause)-1, i+2)].Phone,
		Places: [2]voicefile.Place{clause[i].Place, clause[i+1].Place},
		Words:  [2]byte{clause[i].Word, clause[i+1].Word},
	}
	c.next, c.short = c.next[:0], c.short[:0]
	var ends [beam]int
	var someEnd uint32 // a bit for each end's low bits, to pass over most instances at once
	for k := range c.last {
		ends[k] = c.last[k].Start() + c.last[k].Length()
		someEnd |= 1 << (ends[k] >> 4 & 31)
	}
	for from, to := c.source.Instances(clause[i].Phone, clause[i+1].Phone); from < to; from += len(c.records) {
		records := c.records[:min(len(c.records), to-from)]
		c.source.ReadDiphones(records, from)
		for r := range records {
			d := &records[r]
			cost, start := c.placeCost(&want, d), d.Start()
			c.short = keep(c.short, d, cost, 0)
			for k := 0; k < len(c.last) && someEnd>>(start>>4&31)&1 != 0; k++ {
				if ends[k] == start {
					c.next = keep(c.next, d, c.last[k].cost+cost, k)
				}
			}
		}
	}
	for n := range c.short {
		c.join(&c.short[n])
	}
	// Only differences matter, and a long clause must not overflow.
	for k := len(c.next) - 1; k >= 0; k-- {
		n := &c.next[k]
		n.cost -= c.next[0].cost
		c.traces[c.done%window][k] = trace{int32(n.Start()), uint16(n.Length()), n.back}
	}
	c.last, c.next = c.next, c.last
	c.done++
}

// join enters an instance in the column by its cheapest cut.
func (c *chooser) join(n *candidate) {
	best, back := int32(math.MaxInt32), 0
	if len(c.last) == 0 {
		best = 0
	}
	for k := 0; k < len(c.last) && c.last[k].cost+costJoin < best; k++ {
		if cost := c.last[k].cost + joinCost(&c.last[k].Tail, &n.Head); cost < best {
			best, back = cost, k
		}
	}
	for k := range c.next {
		if c.next[k].Start() == n.Start() {
			if c.next[k].cost <= best+n.cost {
				return
			}
			c.next = append(c.next[:k], c.next[k+1:]...)
			break
		}
	}
	c.next = keep(c.next, &n.Diphone, best+n.cost, back)
}

// keep inserts a candidate in a sorted list, which never outgrows its capacity.
func keep(list []candidate, d *voicefile.Diphone, cost int32, back int) []candidate {
	if len(list) < cap(list) {
		list = list[:len(list)+1]
	} else if cost >= list[len(list)-1].cost {
		return list
	}
	at := len(list) - 1
	for ; at > 0 && list[at-1].cost > cost; at-- {
		list[at] = list[at-1]
	}
	list[at] = candidate{*d, cost, uint8(back)}
	return list
}

// placeCost is how badly an instance suits the place that is wanted.
func (c *chooser) placeCost(want, d *voicefile.Diphone) int32 {
	cost := c.neighbourCost(want.Before, d.Before) + c.neighbourCost(want.After, d.After)
	for half := range 2 {
		cost += c.placeCosts[(want.Places[half]^d.Places[half])&31]
		if want.Words[half] != d.Words[half] {
			cost += costOtherWord
		}
	}
	return cost
}

func (c *chooser) neighbourCost(want, have voicefile.Phone) (cost int32) {
	if at := int(want%voicefile.MaxPhones)*int(c.source.Phones) + int(have%voicefile.MaxPhones); at < len(c.likeness) {
		cost = int32(c.likeness[at]) * costNeighbour >> 4
	}
	return cost + int32((want^have)/voicefile.Stressed)*costNearVowel
}

// joinCost is how audible a cut between two sounds would be.
func joinCost(a, b *voicefile.Timbre) int32 {
	cost, from := int32(costJoin), 0
	if (a[0] == 0) != (b[0] == 0) {
		cost, from = cost+costVoicing, 1
	}
	for i := from; i < len(a); i++ {
		step := int32(a[i]) - int32(b[i])
		cost += max(step, -step)
	}
	return cost
}

// settle queues the n oldest undecided diphones of the cheapest path.
func (c *chooser) settle(n int, out *player) {
	var path [window]trace
	back := uint8(0)
	for column := c.done - 1; column >= c.settled; column-- {
		path[column-c.settled] = c.traces[column%window][back]
		back = path[column-c.settled].back
	}
	for _, t := range path[:n] {
		out.add(piece{kind: diphones, start: int(t.start), length: int(t.length)})
	}
	c.settled += n
}
