package mfcc

import "dragoman/internal/fixed"

// Weights count frames.
const (
	priorWeight     = 40 // of the model's mean cepstrum
	priorGainWeight = 4  // of its first coefficient, which a volume knob sets
	sessionWeight   = 300
	meanMemory      = 1500 // older speech fades from the estimates
)

const (
	// The squared distance between two mean cepstra of one speaker is expected to
	// stay below sameSpeaker, plus chanceDistance over the frames of each.
	sameSpeaker    = 400
	chanceDistance = 40000
	// maxMisfit bounds what one frame can say for or against a warp.
	maxMisfit = 5 * fixed.LogOne
)

// bands holds a frame's log band energies.
type bands = [MaxBands]int16

// evidence is what some frames of speech say about their speaker.
type evidence struct {
	frames  int32
	sums    [MaxBands]int32     // of their bands
	misfits [MaxWarps]fixed.Log // of those that were judged, relative to the first warp
}

func (e *evidence) add(more *evidence) {
	e.frames += more.frames
	for b, sum := range &more.sums {
		e.sums[b] += sum
	}
	for w, misfit := range &more.misfits {
		e.misfits[w] += misfit
	}
}

// limit scales the evidence down to that of at most so many frames.
func (e *evidence) limit(frames int32) {
	if e.frames <= frames {
		return
	}
	share := int16(frames << 15 / e.frames)
	for b, sum := range &e.sums {
		e.sums[b] = sum / e.frames * frames
	}
	for w, misfit := range &e.misfits {
		e.misfits[w] = 2 * fixed.MulW(misfit, share)
	}
	e.frames = frames
}

// mean returns the mean bands, or zeros if there are no frames.
func (e *evidence) mean(t *Tables) (mean bands) {
	for b, sum := range e.sums[:t.Bands] {
		mean[b] = int16(sum / max(e.frames, 1))
	}
	return mean
}

// speaker estimates the mean cepstrum of speech, which is the imprint of the
// microphone, the room and the voice, and the warp that best fits the voice to
// the model. It weighs the model's prior, this utterance, and the session's
// earlier utterances unless they seem to be someone else's.
type speaker struct {
	tables    *Tables
	session   evidence
	utterance evidence
	newcomer  bool // whether the utterance is too unlike the session to draw on it

	means [MaxWarps][Cepstra]int32 // as of the last call of estimateMeans
	warp  int
}

// begin moves the last utterance into the session.
func (s *speaker) begin() {
	s.session = s.combined()
	s.session.limit(sessionWeight)
	s.utterance, s.newcomer = evidence{}, false
	s.estimateMeans()
	s.chooseWarp()
}

func (s *speaker) combined() evidence {
	all := s.utterance
	if !s.newcomer {
		all.add(&s.session)
	}
	return all
}

// hear counts a frame of speech towards the mean.
func (s *speaker) hear(frame *bands) {
	for b, value := range frame[:s.tables.Bands] {
		s.utterance.sums[b] += int32(value)
	}
	if s.utterance.frames++; s.utterance.frames > meanMemory {
		s.utterance.limit(meanMemory * 2 / 3)
	}
}

// compare decides whether the utterance comes from the session's speaker.
func (s *speaker) compare() {
	if s.session.frames == 0 || s.utterance.frames == 0 {
		return
	}
	now, before := s.utterance.mean(s.tables), s.session.mean(s.tables)
	for b := range now {
		now[b] -= before[b]
	}
	var gap [Cepstra]int32
	s.tables.cepstrum(&gap, 0, &now)
	distance := int32(0)
	for _, x := range gap {
		x = min(max(x>>CoefficientBits, -1000), 1000)
		distance += x * x
	}
	s.newcomer = distance > sameSpeaker+chanceDistance/s.utterance.frames+chanceDistance/s.session.frames
}

func (s *speaker) estimateMeans() {
	all := s.combined()
	mean := all.mean(s.tables)
	// Shares of the prior, with 15 fraction bits.
	gainShare := priorGainWeight << 15 / (priorGainWeight + all.frames)
	shapeShare := priorWeight << 15 / (priorWeight + all.frames)
	for w := range s.means[:s.tables.Warps] {
		m, share := &s.means[w], gainShare
		s.tables.cepstrum(m, w, &mean)
		for i, prior := range &s.tables.Prior {
			m[i] += (int32(prior) - m[i]) * share >> 15
			share = shapeShare
		}
	}
}

// judge tries a frame of speech under every warp.
func (s *speaker) judge(frame *bands, sink Sink, scratch *[Cepstra]Coefficient) {
	var cepstrum [Cepstra]int32
	var first fixed.Log
	for w := range s.means[:s.tables.Warps] {
		s.tables.cepstrum(&cepstrum, w, frame)
		for i, value := range &cepstrum {
			scratch[i] = saturate(value - s.means[w][i])
		}
		misfit := sink.Misfit(scratch)
		if w == 0 {
			first = misfit
		}
		s.utterance.misfits[w] += min(max(misfit-first, -maxMisfit), maxMisfit)
	}
}

func (s *speaker) chooseWarp() {
	all := s.combined()
	s.warp = 0
	for w := range int(s.tables.Warps) {
		if all.misfits[w]+s.tables.Warp[w].Doubt < all.misfits[s.warp]+s.tables.Warp[s.warp].Doubt {
			s.warp = w
		}
	}
}
