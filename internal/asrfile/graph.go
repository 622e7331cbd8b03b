package asrfile

// Graph is the network of the first pass. Each of the first states of the
// Language has a lexical tree of the words that it has steps for, with their
// costs pushed towards the roots. For an n-gram model these are the histories
// of at most one word, and all of them back off, at last, into the tree of state 0. Where
// a branch holds one word, it joins a tail that all trees share.
//
// A target below len(Nodes)-1 is a node; any other counts on into Endings.
type Graph struct {
	// The roots of state s are Roots[Trees[s]:Trees[s+1]], cheapest first.
	Trees []uint32
	Roots []Root
	// Nodes ends with a sentinel.
	Nodes    []Node
	Arcs     []Arc
	Endings  []Ending
	Fans     []Fan
	Variants []Variant
}

// A Root leads to the first phone of some words. The model of its target is a row.
type Root struct {
	Target uint32
	Cost   uint16
	Phone  uint16 // as a context to the word before
}

// A Node is a phone before the last of a word. Its arcs run from its First to
// the next node's, cheapest first. Its slot is its own number.
type Node struct {
	First uint32
	Sound uint32 // its model above PhoneBits bits of phone
}

// PhoneBits is the width of a phone's number.
const PhoneBits = 6

// Model returns the node's HMM, or the offset of a row if Roots lead here.
func (n *Node) Model() uint32 { return n.Sound >> PhoneBits }

// Phone returns the node's phone.
func (n *Node) Phone() uint32 { return n.Sound % MaxPhones }

// An Arc is a target above ArcCostBits bits of cost.
type Arc uint32

// The two parts of an Arc.
const (
	ArcCostBits = 12
	MaxArcCost  = 1<<ArcCostBits - 1
	MaxTargets  = 1 << (32 - ArcCostBits)
)

// Target returns where the arc leads.
func (a Arc) Target() uint32 { return uint32(a) >> ArcCostBits }

// Cost returns what it costs to follow the arc.
func (a Arc) Cost() Cost { return Cost(a&MaxArcCost) << CoarseShift }

// An Ending is the last phone of a word.
type Ending struct {
	Slot  uint32 // of its fan's first variant; the others follow
	State uint32 // whose tree comes next
	Word  uint16
	Fan   uint16
}

// A Fan is the variants of a last phone, which differ by the phone that comes next.
type Fan struct {
	First uint32 // in Variants
	Count uint8
	Heads uint8 // how many of them, from the first, are entered from the phone before
	Phone uint8 // as a context to the word after
	// Whole is 1 if the phone is the whole word. The variants' models are then rows.
	Whole uint8
}

// A Variant is an HMM of a Fan. Variants mostly agree on their first state, so
// that state may stand apart as a variant with children: it is entered at its
// last state, and they at their second.
type Variant struct {
	Before   [2]uint32 // the set of phones that may come next
	Model    uint32
	Entry    uint16 // the state that it is entered at
	Child    uint8  // in the fan
	Children uint8
}
