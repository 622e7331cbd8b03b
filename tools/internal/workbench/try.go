package workbench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"dragoman/device"
	"dragoman/internal/lang"
	"dragoman/internal/packfile"
	"dragoman/internal/pcm"
	"dragoman/microtrans"
	"dragoman/rules"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/voice"
)

// A trial is the last built pack, with the author's rules as they are now laid
// over its own. So a mended rule can be tried before the next build.
type trial struct {
	sync.Mutex
	data   []byte // nil until there is a pack
	author []packsrc.Pair
	table  *rules.Table // made from data and author
}

var errNoPack = errors.New("this pack has not been built yet; go to Build first")

func (t *trial) use(data []byte) {
	t.Lock()
	defer t.Unlock()
	t.data, t.table = data, nil
}

func (t *trial) pack() []byte {
	t.Lock()
	defer t.Unlock()
	return t.data
}

func (t *trial) translator(src *packsrc.Source) (*microtrans.Translator, error) {
	t.Lock()
	defer t.Unlock()
	if t.data == nil {
		return nil, errNoPack
	}
	if t.table == nil || !slices.Equal(t.author, src.Rules) {
		built, err := packbuild.Parse(src.Name(), t.data)
		if err != nil {
			return nil, err
		}
		packed, err := built.Section(packfile.Rules)
		if err != nil {
			return nil, err
		}
		if t.table, err = overlay(packed, src); err != nil {
			return nil, err
		}
		t.author = src.Rules
	}
	return microtrans.New(t.table), nil
}

func overlay(packed []byte, src *packsrc.Source) (*rules.Table, error) {
	table, err := rules.Open(packed)
	if err != nil {
		return nil, err
	}
	set, err := table.Unpack()
	if err != nil {
		return nil, err
	}
	profile, authored := src.Profiles[src.Guest], map[string]bool{}
	for _, rule := range src.Rules {
		authored[ruleKey(profile, rule.Guest)] = true
	}
	set.Rules = slices.DeleteFunc(set.Rules, func(r rules.Rule) bool { return authored[ruleKey(profile, r.Source)] })
	set.Rules = append(set.Rules, src.AuthorRules()...)
	if packed, err = rules.Pack(set); err != nil {
		return nil, err
	}
	return rules.Open(packed)
}

// ruleKey is equal for two sources that a table takes for the same.
func ruleKey(profile *lang.Profile, source string) string {
	var keys []string
	for _, word := range strings.Fields(source) {
		if packbuild.WithoutSlots(word) == "" {
			keys = append(keys, word)
		} else {
			keys = append(keys, profile.MarkedKeys(word)...)
		}
	}
	return strings.Join(keys, " ")
}

type tryRequest struct {
	FromGuest bool   `json:"fromGuest"`
	ToWoman   bool   `json:"toWoman"`
	Text      string `json:"text"`
	WAV       []byte `json:"wav"` // replaces Text
}

type tryReply struct {
	Heard       string    `json:"heard"`
	Confidence  int       `json:"confidence"`
	Accepted    bool      `json:"accepted"`
	Translation string    `json:"translation"`
	Command     string    `json:"command"`
	Segments    []segment `json:"segments"`
	WAV         []byte    `json:"wav"`
}

type segment struct {
	Kind   string `json:"kind"`   // gap, number, author or extracted
	Words  string `json:"words"`  // as heard
	Source string `json:"source"` // of the rule
	Target string `json:"target"` // as translated
	Author string `json:"author"` // the target in rules.tsv, if that has this source
}

func (w *Workbench) try(_ context.Context, r tryRequest) (*tryReply, error) {
	data := w.trial.pack()
	if data == nil {
		return nil, errNoPack
	}
	pack, err := device.ParsePack(w.settings.Name(), data)
	if err != nil {
		return nil, err
	}
	from, listener, to := device.Wearer, device.Guest, device.Man
	if r.FromGuest {
		from, listener = listener, from
	}
	if r.ToWoman {
		to = device.Woman
	}
	turn, err := hear(pack, from, to, r)
	if err != nil {
		return nil, err
	}
	reply := &tryReply{Heard: string(turn.Heard), Confidence: turn.Confidence, Accepted: turn.Accepted, Segments: []segment{}}
	if r.FromGuest {
		// Even refused words are translated here, since their rules may still need mending.
		if turn.Translation, reply.Segments, err = w.explain(turn.Heard); err != nil {
			return nil, err
		}
	} else if phrase := pack.Phrase(turn.Phrase); phrase.Command {
		reply.Command = phrase.ID
	}
	reply.Translation = string(turn.Translation)
	speaker, err := pack.NewSpeaker(listener)
	if err != nil {
		return nil, err
	}
	speaker.SayResult(turn, to)
	samples, err := voice.Drain(speaker.Speaker)
	if err == nil && len(samples) > 0 {
		reply.WAV, err = encodeWAV(samples)
	}
	return reply, err
}

func hear(pack *device.Pack, from device.Side, to device.Addressee, r tryRequest) (*device.Result, error) {
	translator, err := pack.NewTranslator(from)
	if err != nil {
		return nil, err
	}
	translator.Address(to)
	if r.WAV == nil {
		if err := tidy(&r.Text); err != nil {
			return nil, err
		}
		return translator.Text(r.Text), nil
	}
	samples, err := decodeWAV(r.WAV)
	if err != nil {
		return nil, err
	}
	translator.Write(samples)
	return translator.End(), nil
}

// explain translates the guest's words, and says which rule did what.
func (w *Workbench) explain(text []byte) (translation []byte, segments []segment, err error) {
	src, err := w.source()
	if err != nil {
		return nil, nil, err
	}
	translator, err := w.trial.translator(src)
	if err != nil {
		return nil, nil, err
	}
	profile, author := src.Profiles[src.Guest], map[string]packsrc.Pair{}
	for _, rule := range src.Rules {
		author[ruleKey(profile, rule.Guest)] = rule
	}
	result := translator.Translate(text)
	segments = []segment{}
	for _, s := range result.Segments {
		out := segment{Kind: "extracted", Words: string(bytes.Join(result.Words[s.First:s.End], []byte(" "))), Source: string(s.Source), Target: string(s.Target)}
		if rule, ok := author[ruleKey(profile, out.Source)]; ok {
			out.Kind, out.Source, out.Author = "author", rule.Guest, rule.Wearer
		}
		switch s.Kind {
		case microtrans.Gap:
			out.Kind = "gap"
		case microtrans.Number:
			out.Kind = "number"
		}
		segments = append(segments, out)
	}
	return result.Text, segments, nil
}

type mendRequest struct {
	Who    string `json:"who"`
	Source string `json:"source"`
	Target string `json:"target"`
	Was    string `json:"was"` // the target in rules.tsv that this replaces; empty for none
}

// mend adds one of the author's rules, or changes it.
func (w *Workbench) mend(_ context.Context, r mendRequest) (nothing, error) {
	if err := errors.Join(named(&r.Who), tidy(&r.Source, &r.Target)); err != nil {
		return nothing{}, err
	}
	w.editing.Lock()
	defer w.editing.Unlock()
	src, err := w.source()
	if err != nil {
		return nothing{}, err
	}
	s, err := w.folder.openSheet(packsrc.RulesFile, src.Guest, src.Wearer)
	if err != nil {
		return nothing{}, err
	}
	profile := src.Profiles[src.Guest]
	key := ruleKey(profile, r.Source)
	// The table may repeat a rule in several spellings, and they must stay agreed.
	same := func(row int) bool { return ruleKey(profile, s.get(row, src.Guest)) == key }
	if row := s.find(same); row == len(s.rows) {
		s.set(row, src.Guest, r.Source)
	} else if now := s.get(row, src.Wearer); now != r.Was && now != r.Target {
		return nothing{}, conflictf(`these words already have the rule "%s". Try them again to see it.`, now)
	}
	for row := range s.rows {
		if same(row) {
			s.set(row, src.Wearer, r.Target)
			s.set(row, packsrc.CheckedColumn, r.Who)
		}
	}
	return nothing{}, w.saveChecked(s, nil)
}

func decodeWAV(data []byte) ([]int16, error) {
	reader, err := pcm.NewReader("the recording", bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	samples, err := reader.ReadAll()
	if len(samples) > (maxSeconds+1)*pcm.Rate {
		return nil, fmt.Errorf("the recording is longer than the limit of %d seconds", maxSeconds)
	}
	return samples, err
}

func encodeWAV(samples []int16) ([]byte, error) {
	var out bytes.Buffer
	err := pcm.WriteWAV(&out, samples)
	return out.Bytes(), err
}
