package asrbuild

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/tools/internal/acoustic"
)

// endingFlag marks a target as an ending while the number of nodes is not yet known.
const endingFlag = 1 << 31

// A branch is one pronunciation of one step of a state.
type branch struct {
	models []uint32 // of all its phones but the last: a row, then HMMs
	ending uint32
	cost   uint16
	first  uint8 // its first phone, as a context
}

// A link is an arc or a root before the targets are numbered.
type link struct {
	target uint32
	cost   uint16
	first  uint8
}

type node struct {
	sound uint32
	links []link
}

// A tailKey identifies a node that has one way on, at no cost.
type tailKey struct {
	model, next uint32
	root        bool
}

type graphBuilder struct {
	file           *asrfile.File
	language       *automaton
	pronunciations [][][]uint8
	models         *modelSet

	lefts   phoneSet     // the phones that can end a word
	rights  []phoneSet   // the phones that can begin one, in each tree
	chains  [][][]uint32 // the models of each word's pronunciations
	fans    pool[fanKey]
	endings pool[asrfile.Ending]
	nodes   []node
	tails   map[tailKey]uint32
}

func buildGraph(ctx context.Context, f *asrfile.File, language *automaton, pronunciations [][][]uint8, models *modelSet, t *Tuning) error {
	g := &graphBuilder{file: f, language: language, pronunciations: pronunciations, models: models, tails: map[tailKey]uint32{}}
	g.findContexts()
	g.findChains()
	var trees [][]link
	stage := startStage(ctx, "growing the lexical trees", language.trees)
	defer stage.Done()
	for state := range uint32(language.trees) {
		if err := ctx.Err(); err != nil {
			return err
		}
		trees = append(trees, g.tree(state, t))
		if err := g.checkSize(); err != nil {
			return err
		}
		stage.Add(1)
	}
	for _, s := range language.starts {
		silence := g.ending(asrfile.Filler, []uint8{uint8(f.Silence)}, s.state)
		f.Starts = append(f.Starts, asrfile.Start{Kind: s.kind, Ending: silence &^ endingFlag})
	}
	if err := g.checkSize(); err != nil {
		return err
	}
	g.store(trees)
	return nil
}

func (g *graphBuilder) checkSize() error {
	if len(g.nodes)+len(g.endings.items) > asrfile.MaxTargets || len(g.file.Fans) > asrfile.MaxModels {
		return fmt.Errorf("the search graph would have more than %d nodes or %d kinds of word ending; use fewer words, bigrams or phrases",
			asrfile.MaxTargets, asrfile.MaxModels)
	}
	return nil
}

// context returns what a phone is to its neighbours.
func (g *graphBuilder) context(phone uint8) uint8 {
	if g.models.source.Phones[phone].Filler {
		return uint8(g.file.Silence)
	}
	return phone
}

func (g *graphBuilder) findContexts() {
	silence := uint8(g.file.Silence)
	g.lefts.add(silence)
	g.rights = make([]phoneSet, g.language.trees)
	for state := range g.rights {
		rights := &g.rights[state]
		rights.add(silence)
		if backoff := g.language.States[state].Backoff; backoff != asrfile.NoState {
			*rights |= g.rights[backoff]
		}
		for _, step := range g.language.stepsOf(uint32(state)) {
			for _, phones := range g.pronunciations[step.Word] {
				rights.add(g.context(phones[0]))
				g.lefts.add(g.context(phones[len(phones)-1]))
			}
		}
	}
}

func (g *graphBuilder) findChains() {
	rows := map[[2]uint8]uint32{}
	g.chains = make([][][]uint32, len(g.pronunciations))
	for w, ways := range g.pronunciations {
		for _, p := range ways {
			chain := make([]uint32, len(p)-1)
			for i := range chain {
				if i > 0 {
					chain[i] = g.models.number(g.models.inContext(p[i], p[i-1], p[i+1], acoustic.Internal))
					continue
				}
				row, ok := rows[[2]uint8(p)]
				if !ok {
					row = g.models.row(p[0], g.lefts, p[1], acoustic.Begin)
					rows[[2]uint8(p)] = row
				}
				chain[0] = row
			}
			g.chains[w] = append(g.chains[w], chain)
		}
	}
}

// ending returns the target for the last of a word's phones, with a state's tree to follow.
func (g *graphBuilder) ending(word uint16, phones []uint8, state uint32) uint32 {
	key := fanKey{phone: phones[len(phones)-1], whole: len(phones) == 1, rights: g.rights[state]}
	if !key.whole {
		key.left = phones[len(phones)-2]
	} else if g.models.source.Phones[key.phone].Filler {
		key.rights = 1<<g.file.Phones - 1 // lets all states share the fan
	}
	number, _ := g.endings.add(asrfile.Ending{Word: word, State: state, Fan: uint16(g.fan(key))})
	return number | endingFlag
}

// tree returns the roots of a state's lexical tree.
func (g *graphBuilder) tree(state uint32, t *Tuning) []link {
	var branches []branch
	for _, step := range g.language.stepsOf(state) {
		for way, phones := range g.pronunciations[step.Word] {
			ending := g.ending(step.Word, phones, g.language.after(step))
			branches = append(branches, branch{g.chains[step.Word][way], ending, step.Cost, g.context(phones[0])})
		}
	}
	// Silence may follow any word. An n-gram's states reach noise by backing off to
	// state 0. A phrase list has none, since noise could swallow a word that changes the meaning.
	noisy := state == 0 && len(g.language.Phrases) == 0
	for phone, p := range g.models.source.Phones {
		if silent := phone == g.file.Silence; silent || p.Filler && noisy {
			cost := *t.NoiseCost
			if silent {
				cost = *t.SilenceCost
			}
			ending := g.ending(asrfile.Filler, []uint8{uint8(phone)}, state)
			branches = append(branches, branch{ending: ending, cost: coarse(cost), first: uint8(g.file.Silence)})
		}
	}
	slices.SortStableFunc(branches, func(a, b branch) int {
		return cmp.Or(cmp.Compare(a.first, b.first), slices.Compare(a.models, b.models))
	})
	return g.split(branches, 0, 0)
}

// split returns the links that part sorted branches at a depth. Each link
// charges the least that a word behind it costs, less what has been paid.
func (g *graphBuilder) split(branches []branch, depth int, paid uint16) []link {
	var links []link
	for len(branches) > 0 {
		b, n := branches[0], 1
		least := b.cost
		for ; depth < len(b.models) && n < len(branches); n++ {
			other := branches[n]
			if other.first != b.first || depth == len(other.models) || other.models[depth] != b.models[depth] {
				break
			}
			least = min(least, other.cost)
		}
		l := link{cost: least - paid, first: b.first}
		if n == 1 {
			l.target = g.tail(b, depth)
		} else {
			l.target = g.addNode(b, depth, g.split(branches[:n], depth+1, least))
		}
		links, branches = append(links, l), branches[n:]
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.cost, b.cost) })
	return links
}

// tail returns the rest of a branch from a depth on, which is the same in every tree.
func (g *graphBuilder) tail(b branch, depth int) uint32 {
	target := b.ending
	for i := len(b.models) - 1; i >= depth; i-- {
		key := tailKey{b.models[i], target, i == 0}
		number, ok := g.tails[key]
		if !ok {
			number = g.addNode(b, i, []link{{target: target}})
			g.tails[key] = number
		}
		target = number
	}
	return target
}

func (g *graphBuilder) addNode(b branch, depth int, links []link) uint32 {
	model := b.models[depth]
	g.nodes = append(g.nodes, node{model<<asrfile.PhoneBits | g.models.phoneOf(model, depth == 0), links})
	return uint32(len(g.nodes) - 1)
}

func (g *graphBuilder) store(trees [][]link) {
	f := g.file
	numbered := func(target uint32) uint32 {
		if target&endingFlag != 0 {
			return uint32(len(g.nodes)) + target&^endingFlag
		}
		return target
	}
	f.Trees = []uint32{0}
	for _, links := range trees {
		for _, l := range links {
			f.Roots = append(f.Roots, asrfile.Root{Target: numbered(l.target), Cost: l.cost, Phone: uint16(l.first)})
		}
		f.Trees = append(f.Trees, uint32(len(f.Roots)))
	}
	for _, n := range append(g.nodes, node{}) {
		f.Nodes = append(f.Nodes, asrfile.Node{First: uint32(len(f.Arcs)), Sound: n.sound})
		for _, l := range n.links {
			f.Arcs = append(f.Arcs, asrfile.Arc(numbered(l.target)<<asrfile.ArcCostBits|uint32(l.cost)))
		}
	}
	f.Endings = g.endings.items
	slot := uint32(len(g.nodes))
	for i := range f.Endings {
		f.Endings[i].Slot = slot
		slot += uint32(f.Fans[f.Endings[i].Fan].Count)
	}
}
