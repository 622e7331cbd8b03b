package smt

import "math"

// A ranked packs a score and an index so that integer order is that of falling
// scores, and of rising indices among equal ones.
type ranked uint64

func rank(score float32, index int) ranked {
	b := math.Float32bits(score)
	if b>>31 == 0 {
		b ^= 1<<31 - 1
	}
	return ranked(b)<<32 | ranked(index)
}

func (r ranked) index() int { return int(uint32(r)) }

// A queue is a binary heap with the best score on top. It is the decoder's
// inner loop, where container/heap's indirect calls and boxing would dominate.
type queue []ranked

func (q queue) init() {
	for i := len(q)/2 - 1; i >= 0; i-- {
		q.sink(i, q[i])
	}
}

func (q queue) replaceTop(r ranked) { q.sink(0, r) }

func (q *queue) pop() {
	last := (*q)[len(*q)-1]
	if *q = (*q)[:len(*q)-1]; len(*q) > 0 {
		q.sink(0, last)
	}
}

func (q *queue) push(r ranked) {
	*q = append(*q, r)
	i := len(*q) - 1
	for ; i > 0 && (*q)[(i-1)/2] > r; i = (i - 1) / 2 {
		(*q)[i] = (*q)[(i-1)/2]
	}
	(*q)[i] = r
}

func (q queue) sink(i int, r ranked) {
	for child := 2*i + 1; child < len(q); i, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1] < q[child] {
			child++
		}
		if r <= q[child] {
			break
		}
		q[i] = q[child]
	}
	q[i] = r
}
