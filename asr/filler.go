package asr

import "dragoman/internal/asrfile"

// filler is the model of everything else: a loop in which any phone may follow
// any. A word that was really said fits its frames about as well as the loop does.
type filler struct {
	file *asrfile.File
	hmms []hmm
	// marks[t] holds the costs of the first t frames of the segment.
	marks []mark
}

type mark struct {
	loop    cost // of the loop's best path
	silence cost // of staying in the states of silence
}

// A fit compares some frames of the best path with the filler.
type fit struct {
	frames      int32
	overLoop    cost // how much less the path costs than the loop
	overSilence cost // and than silence
}

func (l *filler) init(f *asrfile.File) {
	l.file = f
	l.hmms = make([]hmm, f.Phones)
	l.marks = make([]mark, 0, hardSegment+1)
	for phone := range l.hmms {
		t := tag(0).in(uint32(phone))
		l.hmms[phone].tags = [3]tag{t, t, t}
	}
}

func (l *filler) begin() {
	l.marks = append(l.marks[:0], mark{loop: origin})
	for i := range l.hmms {
		l.hmms[i].costs = [3]cost{origin, origin, origin}
	}
}

func (l *filler) step(s *scorer) {
	leaving, models := dead, l.file.HMMs[:len(l.hmms)]
	for i := range models {
		leaving = min(leaving, l.hmms[i].costs[2]+cost(models[i].Exit))
	}
	entering := leaving + l.file.Search.PhoneCost
	for i := range l.hmms {
		c := &l.hmms[i].costs
		c[0], c[1], c[2] = min(c[0], entering), min(c[1], c[0]), min(c[2], c[1])
	}
	best := s.score(l.hmms)
	quiet := s.costs[3*l.file.Silence:]
	silence := min(quiet[0], quiet[1], quiet[2])
	l.marks = append(l.marks, mark{best, l.marks[len(l.marks)-1].silence + silence})
}

// compare takes the acoustic cost of the frames from start up to end.
func (l *filler) compare(start, end uint16, acoustic cost) fit {
	from, to := &l.marks[start], &l.marks[end]
	return fit{int32(end - start), to.loop - from.loop - acoustic, to.silence - from.silence - acoustic}
}
