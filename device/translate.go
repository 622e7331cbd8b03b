package device

import (
	"dragoman/asr"
	"dragoman/internal/lang"
	"dragoman/internal/packfile"
	"dragoman/microtrans"
	"dragoman/rules"
)

// turnText is room for the words of the longest turn, so that none allocates.
const turnText = 4 << 10

// A Result is what one turn came to. It is valid until its Translator is next used.
type Result struct {
	Heard       []byte // the best words, even if they were refused
	Translation []byte // empty if they were refused, and for a command
	Confidence  int    // from 0 to 100
	Accepted    bool
	// Phrase is the accepted phrase or command of the wearer, for [Pack.Phrase], or else -1.
	Phrase int
	// Segments say which of the guest's words each rule covered, and which had none.
	Segments []microtrans.Segment
}

// A Translator turns the speech of one side into text for the other, while that
// side speaks. The wearer's speech is matched to a fixed phrase; the guest's is
// recognised freely and translated by rules. It is not safe for concurrent use.
type Translator struct {
	pack       *Pack
	recognizer *asr.Recognizer
	model      string                 // its section of the pack
	rules      *microtrans.Translator // nil for the wearer
	profile    *lang.Profile          // nil for the guest
	to         Addressee
	result     Result
}

// NewTranslator returns a translator for what a side says.
func (p *Pack) NewTranslator(from Side) (*Translator, error) {
	// A recognizer's file verifies its own sections.
	section := packfile.Recognizer.Of(p.Language(from))
	defer p.file.Release(section)
	data, err := p.file.Unverified(section)
	if err != nil {
		return nil, p.file.Named(err)
	}
	model, err := asr.Open(data)
	if err != nil {
		return nil, p.file.Named(err)
	}
	t := &Translator{pack: p, recognizer: asr.NewRecognizer(model), model: section}
	t.result.Heard, t.result.Translation = make([]byte, 0, turnText), make([]byte, 0, turnText)
	if from == Guest {
		t.rules, err = p.openRules()
	} else {
		t.profile, err = p.openProfile()
	}
	if err != nil {
		return nil, p.file.Named(err)
	}
	return t, nil
}

func (p *Pack) openRules() (*microtrans.Translator, error) {
	data, err := p.file.Section(packfile.Rules)
	if err != nil {
		return nil, err
	}
	table, err := rules.Open(data)
	if err != nil {
		return nil, err
	}
	return microtrans.New(table), nil
}

func (p *Pack) openProfile() (*lang.Profile, error) {
	data, err := p.file.Section(packfile.Profile.Of(p.file.Meta.Wearer))
	if err != nil {
		return nil, err
	}
	return lang.Unmarshal(data)
}

// Address sets how the guest is spoken to from now on. It starts as Man.
func (t *Translator) Address(to Addressee) { t.to = to }

// Reset begins a turn, and forgets what earlier ones showed of the microphone and the noise.
func (t *Translator) Reset() { t.recognizer.Reset() }

// Begin begins a turn, with the same microphone and noise as the last.
func (t *Translator) Begin() { t.recognizer.Begin() }

// Expect leans the turn that has just begun toward one of [Pack.Replies],
// without excluding other words. Any other kind changes nothing.
func (t *Translator) Expect(kind string) { t.recognizer.Expect(kind) }

// Write takes the next 16 kHz samples of the turn, in pieces of any size.
func (t *Translator) Write(samples []int16) { t.recognizer.Write(samples) }

// End ends the turn. Like Write, it allocates nothing.
func (t *Translator) End() *Result {
	found := t.recognizer.End()
	r := t.clear()
	for _, word := range found.Words {
		r.Heard = lang.AppendPiece(r.Heard, word.Text)
	}
	r.Confidence = found.Confidence
	if found.Accepted {
		t.translate(found.Phrase)
	}
	// People take turns, so only one side's model need be resident at a time.
	t.pack.file.Release(t.model)
	return r
}

// Text translates a typed line as if it had been heard for certain. A fixed
// phrase matches whatever its case and punctuation.
func (t *Translator) Text(line string) *Result {
	r := t.clear()
	r.Heard = append(r.Heard, line...)
	phrase := -1
	if t.rules == nil {
		phrase = t.pack.book.Find(packfile.WordingKey(t.profile, line))
	}
	if t.translate(phrase); r.Accepted {
		r.Confidence = 100
	}
	return r
}

func (t *Translator) clear() *Result {
	t.result = Result{Heard: t.result.Heard[:0], Translation: t.result.Translation[:0], Phrase: -1}
	return &t.result
}

func (t *Translator) translate(phrase int) {
	r := &t.result
	if t.rules != nil {
		out := t.rules.Translate(r.Heard)
		r.Translation, r.Segments = append(r.Translation, out.Text...), out.Segments
		r.Accepted = len(out.Segments) > 0
	} else if ph := t.pack.Phrase(phrase); ph.ID != "" {
		r.Translation = append(r.Translation, ph.Prompt(t.to)...)
		r.Phrase, r.Accepted = phrase, true
	}
}
