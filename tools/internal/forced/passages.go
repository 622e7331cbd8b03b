package forced

import (
	"context"

	"dragoman/tools/internal/gmm"
)

// A Passage is a line of a transcript, or a part of a long one, and where it was spoken.
type Passage struct {
	Line        int
	First, Last int // its words are those of the line from First up to Last
	Start, End  int // frames, with a little of the pauses around; both 0 if it was not found
	// Mismatch is the shortfall in nats, beyond what right words have, of its worst stretch.
	Mismatch float64
	Worst    int // the word of the line that fits worst
}

const (
	allowance   = 3.8 // the shortfall of a frame that raises no suspicion
	maxMismatch = 60
	margin      = 25 // frames of pause kept on each side
)

// Found reports whether the passage could be placed at all.
func (p Passage) Found() bool { return p.End > 0 }

// Matches reports whether the passage was spoken as it is written.
func (p Passage) Matches() bool { return p.Found() && p.Mismatch <= maxMismatch }

// Passages places each line, none of which may be empty, in a recording. One
// that lasts more than maxFrames is cut at its longest pauses. If there are
// several lines, the reader may have left some out or said other things between
// them; a single line must account for the whole recording. It calls step for each frame.
func (a *Aligner) Passages(ctx context.Context, frames []gmm.Frame, lines [][]Word, maxFrames int, step func()) ([]Passage, error) {
	spans, err := a.bestPath(ctx, newGraph(a.model, newNetwork(a.model.Silence, lines, len(lines) > 1)), frames, step)
	if err != nil {
		return nil, err
	}
	spanOf := map[int]int{}
	for i, s := range spans {
		spanOf[int(s.word)] = i
	}
	var passages []Passage
	first := 0
	for line, words := range lines {
		if from, ok := spanOf[first]; ok {
			c := cutter{spans, line, first, maxFrames, len(lines) == 1}
			passages = c.cut(passages, from, spanOf[first+len(words)-1])
		} else {
			passages = append(passages, Passage{Line: line, Last: len(words)})
		}
		first += len(words)
	}
	return passages, nil
}

// A cutter makes passages of one line.
type cutter struct {
	spans           []span
	line, firstWord int
	maxFrames       int
	alone           bool // whether pauses that hold speech count against the line
}

// cut appends passages for the spans from one word to another, inclusive.
func (c cutter) cut(passages []Passage, from, to int) []Passage {
	if at := c.bestCut(from, to); at > 0 {
		before := at - 1
		if c.spans[before].word == pause {
			before--
		}
		return c.cut(c.cut(passages, from, before), at, to)
	}
	p := Passage{Line: c.line, First: int(c.spans[from].word) - c.firstWord, Last: int(c.spans[to].word) - c.firstWord + 1,
		Start: c.spans[from].start - c.margin(from-1), End: c.spans[to].end + c.margin(to+1)}
	if c.alone {
		from, to = from-min(c.margin(from-1), 1), to+min(c.margin(to+1), 1)
	}
	stretch, worst := 0.0, -1e300
	for _, s := range c.spans[from : to+1] {
		excess := s.shortfall - allowance*float64(s.end-s.start)
		if s.word >= 0 && excess > worst {
			worst, p.Worst = excess, int(s.word)-c.firstWord
		}
		stretch = max(stretch+excess, 0)
		p.Mismatch = max(p.Mismatch, stretch)
	}
	return append(passages, p)
}

// bestCut returns the span of the word that should begin a new passage, or 0 if none should.
func (c cutter) bestCut(from, to int) int {
	start, end := c.spans[from].start, c.spans[to].end
	if end-start <= c.maxFrames {
		return 0
	}
	at, best := 0, 0
	for i, s := range c.spans[from+1 : to+1] {
		// A long pause is best, and of equal ones that nearest the middle.
		if merit := (1 + c.pause(from+i)) * min(s.start-start, end-s.start, c.maxFrames/4); s.word >= 0 && merit > best {
			at, best = from+1+i, merit
		}
	}
	return at
}

// pause is the length of span i, if it is a pause.
func (c cutter) pause(i int) int {
	if i < 0 || i >= len(c.spans) || c.spans[i].word != pause {
		return 0
	}
	return c.spans[i].end - c.spans[i].start
}

// margin is how much of span i a neighbouring passage takes.
func (c cutter) margin(i int) int {
	if i == 0 || i == len(c.spans)-1 {
		return min(c.pause(i), margin)
	}
	return min(c.pause(i)/2, margin)
}
