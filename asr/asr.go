// Package asr recognises speech as it is spoken, with integers only and in
// fixed memory. The same samples give the same result on every platform.
//
// A [Model] is a file that `dragoman asr build` makes from an acoustic model,
// pronunciations, and either an n-gram model or a list of phrases. A
// [Recognizer] turns samples into frames of features, and moves a beam of HMMs
// through the model's lexical trees with each one, noting the words that end in
// a lattice. A filler model, in which any phone may follow any, runs beside it.
// When the utterance ends, a second pass finds the lattice's best sentence
// under the whole language model. Confidence comes from the sentence's rivals
// in the lattice and from how it fares against the filler.
package asr

import (
	"dragoman/internal/asrfile"
	"dragoman/internal/container"
	"dragoman/internal/mfcc"
)

// SampleRate is the number of samples a second that a Recognizer takes.
const SampleRate = mfcc.SampleRate

// A Model is an open recognizer file. Any number of Recognizers may share one.
type Model struct {
	file *asrfile.File
}

// Open checks a recognizer file and uses it in place. The data must stay
// unchanged for as long as the Model, or a Result of it, is in use.
func Open(data []byte) (*Model, error) {
	file, err := asrfile.Parse(data)
	if err != nil {
		return nil, err
	}
	return &Model{file}, nil
}

// A Word is one word of a Result.
type Word struct {
	Text string
	// Start and End count frames of 10 ms from the beginning of the utterance.
	Start, End int
	// Confidence estimates the chance, from 0 to 100, that the word is right.
	Confidence int
}

// A Result is what was heard in an utterance.
type Result struct {
	// Words is the best guess, however poor.
	Words []Word
	// Phrase is the number that the model gives to the phrase that the words
	// make. It is -1 if they make none, or if the model has no phrases.
	Phrase int
	// Confidence estimates the chance, from 0 to 100, that the result can be relied on.
	Confidence int
	// Accepted reports whether Confidence reaches the model's threshold.
	Accepted bool
}

// A Recognizer hears one utterance after another. It allocates nothing while
// utterances have at most 128 words. It is not safe for concurrent use.
type Recognizer struct {
	file   *asrfile.File
	front  *mfcc.Stream
	scorer scorer
	search search
	filler filler
	second rescorer
	judge  judge

	clock  int     // frames in the utterance so far
	times  []int32 // the clock at each frame of the segment that was searched
	quiet  int     // frames since the search last preferred a word to silence
	whole  bool    // whether no earlier segment of the utterance had words
	result Result
}

// An utterance is searched in segments, which bounds the lattice. After
// softSegment frames a segment ends at the next pause of segmentPause frames,
// and it never has more than hardSegment. Silent frames do not count.
const (
	softSegment  = 1500
	hardSegment  = 3000
	segmentPause = 15
	usualWords   = 128
)

// NewRecognizer returns a Recognizer that has heard nothing and has begun an utterance.
func NewRecognizer(m *Model) *Recognizer {
	r := &Recognizer{file: m.file, times: make([]int32, 0, hardSegment)}
	r.front = mfcc.NewStream(m.file.Front, (*frameSink)(r))
	r.scorer.init(m.file)
	r.search.init(m.file)
	r.filler.init(m.file)
	r.second.init(m.file)
	r.judge.init(&m.file.Calibration)
	r.result.Words = make([]Word, 0, usualWords)
	r.Begin()
	return r
}

// Reset forgets the microphone, the voice and the noise, and begins an utterance.
func (r *Recognizer) Reset() {
	r.front.Reset()
	r.Begin()
}

// Begin starts an utterance. What was learnt of the channel and the noise carries over.
func (r *Recognizer) Begin() {
	r.front.Begin()
	r.judge.begin()
	r.clock, r.whole = 0, true
	r.result = Result{Words: r.result.Words[:0], Phrase: -1}
	r.beginSegment(&r.file.Starts[0])
}

// Expect leans the utterance that has just begun towards a kind of reply,
// without excluding others. It ignores a kind that the model does not know.
func (r *Recognizer) Expect(kind string) {
	for i := range r.file.Starts {
		if r.file.Starts[i].Kind == kind && r.clock == 0 {
			r.beginSegment(&r.file.Starts[i])
		}
	}
}

// Write takes the utterance's next samples. How they are divided among calls makes no difference.
func (r *Recognizer) Write(pcm []int16) { r.front.Write(pcm) }

// End finishes the utterance. The result is valid until the next Begin or Reset.
func (r *Recognizer) End() *Result {
	r.front.Flush()
	r.endSegment()
	result := &r.result
	if len(result.Words) == 0 || len(r.file.Phrases) > 0 && result.Phrase < 0 {
		return result
	}
	result.Confidence = r.judge.utterance()
	result.Accepted = result.Confidence >= r.file.Calibration.Threshold
	return result
}

// Evidence returns the measures that the last Result's confidences were
// computed from: a vector for each word, then one for the utterance. It serves
// tools that calibrate a model, and their meaning is that of the model's format.
func (r *Recognizer) Evidence() [][]int32 {
	var vectors [][]int32
	for _, measures := range r.judge.words {
		vectors = append(vectors, measures[:])
	}
	measures := r.judge.measures()
	return append(vectors, measures[:])
}

func (r *Recognizer) beginSegment(start *asrfile.Start) {
	r.times, r.quiet = r.times[:0], 0
	r.scorer.forget()
	r.filler.begin()
	r.search.begin(start.Ending)
}

// frameSink keeps the front end's callbacks out of the Recognizer's exported methods.
type frameSink Recognizer

func (s *frameSink) Misfit(cepstrum *[mfcc.Cepstra]mfcc.Coefficient) cost {
	return s.scorer.misfit(cepstrum)
}

func (s *frameSink) Frame(frame *mfcc.Frame) {
	r := (*Recognizer)(s)
	r.clock++
	if frame.Silent {
		return
	}
	number := uint(len(r.times))
	r.times = append(r.times, int32(r.clock-1))
	if frame.Voiced {
		r.judge.voiced++
	}
	r.scorer.observe(number, frame)
	r.scorer.turnTo(number, 3*r.file.Phones)
	r.filler.step(&r.scorer)
	r.search.ahead.hear(r.file, number, r.scorer.costs)
	if len(r.times) >= horizon {
		r.searchFrame()
	}

	if r.quiet++; !r.search.inPause {
		r.quiet = 0
	}
	frames := len(r.times)
	if frames == hardSegment || r.search.lattice.full() || frames > softSegment && r.quiet > segmentPause {
		r.endSegment()
	}
}

func (r *Recognizer) searchFrame() {
	before := r.search.best
	r.search.step(&r.scorer)
	frames := uint16(r.search.frame)
	r.judge.byFrames.add(-r.filler.compare(frames-1, frames, r.search.best-before).overLoop)
}

func (r *Recognizer) endSegment() {
	if len(r.times) == 0 {
		return
	}
	for r.search.frame < len(r.times) {
		r.searchFrame()
	}
	r.search.finish()
	path, state := r.second.run(&r.search.lattice)
	before := len(r.result.Words)
	for i := range path {
		p := &path[i]
		fit := r.filler.compare(p.start, p.end, p.acoustic)
		if p.word == asrfile.Filler {
			r.judge.pause(fit)
			continue
		}
		r.result.Words = append(r.result.Words, Word{
			Text:       container.String(r.file.Word(int(p.word))),
			Start:      int(r.times[p.start]),
			End:        int(r.times[p.end-1]) + 1,
			Confidence: r.judge.word(fit, p.posterior),
		})
	}
	if len(r.file.Phrases) > 0 && len(r.result.Words) > before {
		r.result.Phrase = -1
		if r.whole {
			r.result.Phrase = int(r.file.Phrases[state])
		}
		r.whole = false
	}
	r.beginSegment(&r.file.Starts[0])
}
