package selection

import (
	"cmp"
	"container/heap"
	"iter"
	"slices"
)

// byScore returns the indices of scores from the highest down, and equal ones in their order.
func byScore(scores []float64) []int {
	order := make([]int, len(scores))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
	return order
}

// A leaderboard keeps the candidates that are not yet taken in a heap, while their scores change.
type leaderboard struct {
	scores []float64
	heap   []int32
	place  []int32 // in heap, or -1 once taken
}

func newLeaderboard(scores []float64) *leaderboard {
	b := &leaderboard{scores: scores, heap: make([]int32, len(scores)), place: make([]int32, len(scores))}
	for i := range scores {
		b.heap[i], b.place[i] = int32(i), int32(i)
	}
	heap.Init(b)
	return b
}

func (b *leaderboard) Len() int { return len(b.heap) }

func (b *leaderboard) Less(i, j int) bool {
	x, y := b.heap[i], b.heap[j]
	return b.scores[x] > b.scores[y] || b.scores[x] == b.scores[y] && x < y
}

func (b *leaderboard) Swap(i, j int) {
	b.heap[i], b.heap[j] = b.heap[j], b.heap[i]
	b.place[b.heap[i]], b.place[b.heap[j]] = int32(i), int32(j)
}

func (b *leaderboard) Push(any) { panic("a leaderboard only shrinks") }

func (b *leaderboard) Pop() any {
	last := b.heap[len(b.heap)-1]
	b.heap, b.place[last] = b.heap[:len(b.heap)-1], -1
	return int(last)
}

func (b *leaderboard) open(candidate int32) bool { return b.place[candidate] >= 0 }

func (b *leaderboard) set(candidate int32, score float64) {
	if b.open(candidate) {
		b.scores[candidate] = score
		heap.Fix(b, int(b.place[candidate]))
	}
}

// drain yields the leader again and again. After each, taken may change the others' scores.
func (b *leaderboard) drain(taken func(candidate int)) iter.Seq[int] {
	return func(yield func(int) bool) {
		for b.Len() > 0 {
			best := heap.Pop(b).(int)
			if !yield(best) {
				return
			}
			taken(best)
		}
	}
}

// diminishing ranks n candidates whose gains can only fall as others are taken.
// An old gain is then an upper bound, and only the leader's needs bringing up to
// date (Minoux 1978).
func diminishing(n int, gain func(candidate int) float64, taken func(candidate int)) iter.Seq[int] {
	scores := make([]float64, n)
	for i := range scores {
		scores[i] = gain(i)
	}
	b := newLeaderboard(scores)
	return b.drain(func(candidate int) {
		taken(candidate)
		for leader := int32(-1); b.Len() > 0 && leader != b.heap[0]; {
			leader = b.heap[0]
			b.set(leader, gain(int(leader)))
		}
	})
}
