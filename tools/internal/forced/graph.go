// Package forced aligns speech with its transcript. The transcript becomes a
// graph of HMM states, with each word's pronunciations side by side and an
// optional pause between words. Forward-backward over that graph gives the
// state occupancies that training needs; Viterbi gives the times of the words,
// and how well they fit.
package forced

import (
	"math"
	"slices"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/gmm"
)

// A State is one state of a phone in its context. Unlike a senone, it means the
// same in every model with these phones.
type State struct{ Phone, Index, Left, Right, Position uint8 }

// Senone returns the state's senone in m.
func (s State) Senone(m *acoustic.Model) int {
	return m.HMM(int(s.Phone), int(s.Left), int(s.Right), acoustic.Position(s.Position)).Senones[s.Index]
}

// What a node may be instead of a part of a word.
const (
	pause = -1
	aside = -2 // speech that the transcript does not have
)

// Costs, in nats.
const (
	pauseCost   = 3  // so that the closure of a stop is not taken for a pause
	variantCost = 2  // times the logarithm of a pronunciation's rank
	asideCost   = 20 // to begin an aside
	skipCost    = 30 // to leave a line unread
)

type arc struct {
	to   int32
	cost float32
}

// A node is a phone of the transcript, before contexts are told apart.
type node struct {
	phone, position uint8
	word            int32 // counted through all lines, or pause or aside
	next            []arc
}

// A network is a graph of nodes. Node 0 is the start and the last node the end; neither is heard.
type network struct {
	nodes   []node
	silence uint8
	ends    []arc // the nodes that what comes next must follow, with the cost of doing so
}

func (n *network) add(phone uint8, position acoustic.Position, word int32, after []arc, cost float32) int32 {
	id := int32(len(n.nodes))
	n.nodes = append(n.nodes, node{phone: phone, position: uint8(position), word: word})
	for _, from := range after {
		n.link(from.to, id, from.cost+cost)
	}
	return id
}

func (n *network) link(from, to int32, cost float32) {
	n.nodes[from].next = append(n.nodes[from].next, arc{to, cost})
}

func (n *network) addPause(cost float32) int32 {
	id := n.add(n.silence, acoustic.Single, pause, n.ends, cost)
	n.link(id, id, pauseCost)
	n.ends = append(n.ends, arc{to: id})
	return id
}

// addWord adds the pronunciations as a tree.
func (n *network) addWord(word Word, index int32) {
	type branch struct {
		parent   int32
		phone    uint8
		position acoustic.Position
	}
	branches := map[branch]int32{}
	var ends []arc
	for rank, phones := range word {
		at, after := int32(-1), n.ends
		for i, phone := range phones {
			b := branch{at, phone, acoustic.PositionOf(i, len(phones))}
			if at = branches[b]; at == 0 {
				at = n.add(phone, b.position, index, after, 0)
				branches[b] = at
			}
			after = []arc{{to: at}}
		}
		if !slices.ContainsFunc(ends, func(a arc) bool { return a.to == at }) {
			ends = append(ends, arc{at, float32(variantCost * math.Log(float64(1+rank)))})
		}
	}
	n.ends = ends
}

// newNetwork joins the lines. If it is lenient, each may be left unread, and other speech may come between them.
func newNetwork(silence int, lines [][]Word, lenient bool) *network {
	n := &network{nodes: make([]node, 1), silence: uint8(silence), ends: []arc{{}}}
	var index, lastBreak int32
	addBreak := func() {
		id := n.addPause(0)
		if lenient {
			n.link(n.add(n.silence, acoustic.Single, aside, []arc{{to: id}}, asideCost), id, 0)
			if lastBreak != 0 {
				n.link(lastBreak, id, skipCost)
			}
		}
		lastBreak = id
	}
	for _, line := range lines {
		addBreak()
		for i, word := range line {
			if i > 0 {
				n.addPause(pauseCost)
			}
			n.addWord(word, index)
			index++
		}
	}
	addBreak()
	n.add(n.silence, acoustic.Single, pause, n.ends, 0)
	return n
}

// A graph is a network in which each node has an HMM for each pair of
// neighbours. State i of HMM h is states[h*acoustic.States+i].
type graph struct {
	states []graphState
	starts []link
}

type graphState struct {
	State
	senone int32
	word   int32
	links  []link  // to itself first
	final  float64 // the probability to end here
}

type link struct {
	to          int32
	cost        float32
	probability float64
}

func newLink(to int32, cost float64) link { return link{to, float32(cost), math.Exp(-cost)} }

func newGraph(m *acoustic.Model, n *network) *graph {
	type unit struct {
		node        int32
		left, right uint8
	}
	g := &graph{}
	var units []unit
	firstState := map[unit]int32{}
	// enter appends links into every HMM of a node that can follow the phone left.
	enter := func(links []link, to int32, left uint8, cost float64) []link {
		from := len(links)
		for _, onward := range n.nodes[to].next {
			u := unit{to, left, n.nodes[onward.to].phone}
			if n.nodes[to].word < 0 {
				u.left, u.right = n.silence, n.silence
			}
			first, ok := firstState[u]
			if !ok {
				first = int32(len(units) * acoustic.States)
				firstState[u], units = first, append(units, u)
			}
			if !slices.ContainsFunc(links[from:], func(l link) bool { return l.to == first }) {
				links = append(links, newLink(first, cost))
			}
		}
		return links
	}
	for _, a := range n.nodes[0].next {
		g.starts = enter(g.starts, a.to, n.silence, float64(a.cost))
	}
	for h := 0; h < len(units); h++ {
		u := units[h]
		at := &n.nodes[u.node]
		hmm := m.HMM(int(at.phone), int(u.left), int(u.right), acoustic.Position(at.position))
		for i, t := range m.Transitions[hmm.Transitions] {
			self, leave := int32(len(g.states)), -math.Log(float64(t[1]))
			s := graphState{State: State{at.phone, uint8(i), u.left, u.right, at.position}, senone: int32(hmm.Senones[i]), word: at.word}
			s.links = append(make([]link, 0, 2), newLink(self, -math.Log(float64(t[0]))))
			if i < acoustic.States-1 {
				s.links = append(s.links, newLink(self+1, leave))
			}
			for _, a := range at.next {
				switch {
				case i < acoustic.States-1 || at.word >= 0 && n.nodes[a.to].phone != u.right:
				case int(a.to) == len(n.nodes)-1:
					s.final = math.Exp(-leave - float64(a.cost))
				default:
					s.links = enter(s.links, a.to, at.phone, leave+float64(a.cost))
				}
			}
			g.states = append(g.states, s)
		}
	}
	return g
}

// An Aligner aligns with one model. Each goroutine needs its own.
type Aligner struct {
	model  *acoustic.Model
	scorer *gmm.Scorer
	cells  []cell // scratch space of forward-backward
}

// NewAligner returns an Aligner for m, whose compiled densities are mixtures.
func NewAligner(m *acoustic.Model, mixtures *gmm.Mixtures) *Aligner {
	return &Aligner{model: m, scorer: mixtures.NewScorer()}
}
