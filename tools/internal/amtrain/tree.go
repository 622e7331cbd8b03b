package amtrain

import (
	"math"
	"slices"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/forced"
	"dragoman/tools/internal/gmm"
	"dragoman/tools/internal/lexicon"
)

const (
	minLeafFrames = 100
	// In SCTM a split gives codebooks to its two sides only if each has this many frames for a Gaussian.
	clusterFramesPerGaussian = 40
)

// A summary is the moments of some frames in every stream.
type summary [streams]gmm.Moments

func (s *summary) add(other *summary, k float64) {
	for stream := range s {
		s[stream].Add(&other[stream], k)
	}
}

func (s *summary) frames() float64 { return s[0].Count }

// likelihood is that of the frames under their own Gaussian, but for a constant.
func (s *summary) likelihood(floor *floors) float64 {
	if s.frames() <= 0 {
		return 0
	}
	determinant := 1.0
	for stream := range s {
		for _, v := range s[stream].Gaussian(&floor[stream]).Var {
			determinant *= float64(v)
		}
	}
	return -s.frames() / 2 * math.Log(determinant)
}

// A heard is one context of a state, with its frames.
type heard struct {
	forced.State
	summary
}

// A question asks whether one part of a context is in a set.
type question struct {
	part int // left neighbour, right neighbour, or position in the word
	set  uint64
}

func (q question) holds(s forced.State) bool {
	return q.set>>[...]uint8{s.Left, s.Right, s.Position}[q.part]&1 != 0
}

// A tree clusters the contexts of one state of a phone.
type tree struct {
	contexts []*heard
	total    summary
	question question // the best one
	gain     float64  // from asking it
	yes, no  *tree    // nil in a leaf
	senone   int
}

func newTree(contexts []*heard, questions []question, floor *floors) *tree {
	t := &tree{contexts: contexts}
	for _, c := range contexts {
		t.total.add(&c.summary, 1)
	}
	whole := t.total.likelihood(floor)
	for _, q := range questions {
		var yes summary
		for _, c := range contexts {
			if q.holds(c.State) {
				yes.add(&c.summary, 1)
			}
		}
		no := t.total
		if no.add(&yes, -1); min(yes.frames(), no.frames()) < minLeafFrames {
			continue
		}
		// Of questions that part the heard contexts alike, the first stays.
		if gain := yes.likelihood(floor) + no.likelihood(floor) - whole; gain > t.gain+1e-3 {
			t.question, t.gain = q, gain
		}
	}
	return t
}

func (t *tree) leaf(s forced.State) *tree {
	for t.yes != nil {
		if t.question.holds(s) {
			t = t.yes
		} else {
			t = t.no
		}
	}
	return t
}

// growTrees splits the leaf that gains most, of whichever tree, until there are size leaves.
func growTrees(leaves []*tree, size int, questions []question, floor *floors) {
	for len(leaves) > 0 && len(leaves) < size {
		best := 0
		for i, leaf := range leaves {
			if leaf.gain > leaves[best].gain {
				best = i
			}
		}
		t := leaves[best]
		if t.gain == 0 {
			return
		}
		holds := func(c *heard) bool { return t.question.holds(c.State) }
		t.no = newTree(slices.DeleteFunc(slices.Clone(t.contexts), holds), questions, floor)
		t.yes = newTree(slices.DeleteFunc(slices.Clone(t.contexts), func(c *heard) bool { return !holds(c) }), questions, floor)
		leaves[best], leaves = t.yes, append(leaves, t.no)
	}
}

// heardContexts summarises the frames of every context, by phone and state.
func (c *corpus) heardContexts(phones int) [][states][]*heard {
	lists, index := make([][states][]*heard, phones), map[forced.State]*heard{}
	var one summary
	for _, u := range c.utterances {
		for _, v := range u.visits {
			h := index[v.State]
			if h == nil {
				h = &heard{State: v.State}
				index[v.State], lists[v.Phone][v.Index] = h, append(lists[v.Phone][v.Index], h)
			}
			frame := u.copies[int(v.Frame)%len(u.copies)].at(v.Frame)
			for stream := range one {
				one[stream].Set(gmm.Stream(frame, stream))
			}
			h.add(&one, float64(v.Probability))
		}
	}
	return lists
}

// newQuestions asks about the classes of phones.tsv, and about classes found
// in the speech: a left neighbour matters by how it ends, and a right one by how it begins.
func newQuestions(m *acoustic.Model, phones []lexicon.Phone, contexts [][states][]*heard, floor *floors) (questions []question) {
	var names []string
	classes := map[string]uint64{}
	for _, p := range phones {
		for _, class := range p.Classes {
			if classes[class] == 0 {
				names = append(names, class)
			}
			classes[class] |= 1 << m.PhoneIndex(p.Name)
		}
	}
	for part, state := range []int{states - 1, 0} {
		for _, name := range names {
			questions = append(questions, question{part, classes[name]})
		}
		sounds := make([]summary, len(contexts))
		for phone := range contexts {
			for _, c := range contexts[phone][state] {
				sounds[phone].add(&c.summary, 1)
			}
		}
		for _, set := range similarSets(sounds, floor) {
			questions = append(questions, question{part, set})
		}
	}
	for _, set := range []uint64{1<<acoustic.Begin | 1<<acoustic.Single, 1<<acoustic.End | 1<<acoustic.Single, 1 << acoustic.Internal} {
		questions = append(questions, question{2, set})
	}
	return questions
}

// similarSets merges the two most alike sounds until one is left, and returns every set on the way, the largest first.
func similarSets(sounds []summary, floor *floors) []uint64 {
	var live []uint64
	for i := range sounds {
		live = append(live, 1<<i)
		if n := sounds[i].frames(); n > 0 { // likeness must not depend on frequency
			sounds[i].add(&sounds[i], 1/n-1)
		}
	}
	sets := slices.Clone(live)
	for len(live) > 2 {
		a, b, least := 0, 1, math.Inf(1)
		for i := range sounds {
			for j := i + 1; j < len(sounds); j++ {
				both := sounds[i]
				both.add(&sounds[j], 1)
				if loss := sounds[i].likelihood(floor) + sounds[j].likelihood(floor) - both.likelihood(floor); loss < least {
					a, b, least = i, j, loss
				}
			}
		}
		sounds[a].add(&sounds[b], 1)
		live[a] |= live[b]
		sets = append(sets, live[a])
		sounds, live = slices.Delete(sounds, b, b+1), slices.Delete(live, b, b+1)
	}
	slices.Reverse(sets)
	return sets
}

// cluster replaces the model's senones by the leaves of decision trees, and
// its codebooks by those of the tying, each with one Gaussian.
func (t *trainer) cluster(shape Shape, phones []lexicon.Phone, spread [streams]acoustic.Gaussian) {
	m := t.model
	contexts := t.heardContexts(len(m.Phones))
	questions := newQuestions(m, phones, contexts, &t.floor)
	roots := make([][states]*tree, len(m.Phones))
	var leaves []*tree
	for phone := range roots {
		for state := range states {
			roots[phone][state] = newTree(contexts[phone][state], questions, &t.floor)
			leaves = append(leaves, roots[phone][state])
		}
	}
	// Each state also has a senone that disregards context.
	growTrees(leaves, shape.Senones-len(leaves), questions, &t.floor)

	m.Codebooks, m.Senones = nil, nil
	for phone := range roots {
		book := -1
		for state, root := range roots[phone] {
			if shape.Tying != PTM || state == 0 {
				book = addCodebook(m, spread)
			}
			m.Phones[phone].Senones[state] = addSenone(m, book)
			if root.yes == nil {
				continue
			}
			root.assign(m, book, shape, spread)
			m.Tie(phone, state, func(left, right int, pos acoustic.Position) int {
				return root.leaf(forced.State{Left: uint8(left), Right: uint8(right), Position: uint8(pos)}).senone
			})
		}
	}
}

// assign gives each leaf a senone. In SCTM, the smaller side of a split that can afford it gets a new codebook.
func (t *tree) assign(m *acoustic.Model, book int, shape Shape, spread [streams]acoustic.Gaussian) {
	if t.yes == nil {
		t.senone = addSenone(m, book)
		return
	}
	larger, smaller := t.yes, t.no
	if smaller.total.frames() > larger.total.frames() {
		larger, smaller = smaller, larger
	}
	larger.assign(m, book, shape, spread)
	if shape.Tying == SCTM && smaller.total.frames() >= float64(clusterFramesPerGaussian*shape.Gaussians) {
		book = addCodebook(m, spread)
	}
	smaller.assign(m, book, shape, spread)
}
