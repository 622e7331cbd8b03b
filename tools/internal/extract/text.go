package extract

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dragoman/internal/lang"
	"dragoman/rules"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/vocab"
)

const (
	maxPhraseTokens = 7
	// Longer sentences are used up to here; a reference's positions must fit a 64-bit set.
	maxSentenceTokens = 250
	maxReferenceWords = 64
)

// A sentence is a line of the text, as the headset's translator would see it.
type sentence struct {
	tokens    []token
	places    []place // in the order in which the greedy translator prefers them
	reference []int32
}

type token struct {
	id int32
	// At the start of a number, the target word of its digits, and where the number ends.
	digits    int32
	numberEnd uint8
	time      bool
	inside    bool // a number
	affix     bool
	word      uint8
}

// A place is where a phrase occurs in a sentence.
type place struct {
	phrase     phraseID
	start, end uint8
	slot       uint8 // 1 more than the token at which its slot's number starts, or 0
}

type phraseID int32

// A phrase is a node in the tree of the text's token sequences. Phrase 0 is the empty one.
type phrase struct {
	parent phraseID
	token  int32
	first  int32 // its sentences are text.postings[first:first+count]
	count  int32
	length uint8
	slot   bool
}

// A text is the sentences that rules are judged on, indexed by their phrases.
type text struct {
	source, target *lang.Profile
	tokens, words  vocab.List // of the source, and of the target
	sentences      []sentence
	tokenCount     int
	phrases        []phrase
	children       map[[2]int32]phraseID
	postings       []int32
	uses           map[phraseID][]use
	options        map[phraseID]*options
}

func newText(ctx context.Context, source, target *lang.Profile, lines []string) (*text, error) {
	stage := progress.Start(ctx, "indexing the text", len(lines))
	defer stage.Done()
	t := &text{
		source: source, target: target, sentences: make([]sentence, len(lines)),
		phrases: make([]phrase, 1), children: map[[2]int32]phraseID{}, options: map[phraseID]*options{},
	}
	numbers, pieces := source.NewNumberReader(), map[string][]string{}
	for i, line := range lines {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		stage.Add(1)
		s := &t.sentences[i]
		s.tokens = t.tokenize(line, numbers, pieces)
		t.tokenCount += len(s.tokens)
		for start := range s.tokens {
			if !s.tokens[start].inside {
				t.addPlaces(s, place{start: uint8(start), end: uint8(start)})
			}
		}
		sortPlaces(s.places)
		s.places = slices.Clip(slices.Clone(s.places))
	}
	if t.tokenCount == 0 {
		return nil, errors.New("the text has no words")
	}
	t.post()
	return t, nil
}

func sortPlaces(places []place) {
	slices.SortFunc(places, func(a, b place) int {
		return cmp.Or(int(b.end-b.start)-int(a.end-a.start), int(a.start)-int(b.start), int(a.slot)-int(b.slot))
	})
}

func (t *text) tokenize(line string, numbers *lang.NumberReader, pieces map[string][]string) (tokens []token) {
	var keys [][]byte
	var starts []int // of each word's tokens
	for _, key := range t.source.Keys(line) {
		if pieces[key] == nil {
			pieces[key] = t.source.Tokens(key)
		}
		if len(tokens)+len(pieces[key]) > maxSentenceTokens {
			break
		}
		starts = append(starts, len(tokens))
		for _, piece := range pieces[key] {
			tokens = append(tokens, token{id: t.tokens.Add(piece), affix: lang.IsPrefix(piece) || lang.IsSuffix(piece), word: uint8(len(keys))})
		}
		keys = append(keys, []byte(key))
	}
	starts = append(starts, len(tokens))
	for word := 0; word < len(keys); word++ {
		n := numbers.Read(keys, word)
		if n.Words == 0 || n.Loose {
			continue
		}
		first, end := starts[word+1]-1, starts[word+n.Words]
		tokens[first].digits, tokens[first].numberEnd, tokens[first].time = t.words.Add(string(n.Digits)), uint8(end), n.Time
		for i := first + 1; i < end; i++ {
			tokens[i].inside = true
		}
		word += n.Words - 1
	}
	return tokens
}

// addPlaces adds the phrases that go on from p. A phrase has at most one slot.
func (t *text) addPlaces(s *sentence, p place) {
	if int(p.end) == len(s.tokens) || t.phrases[p.phrase].length == maxPhraseTokens {
		return
	}
	step := func(next place) {
		if int(next.end) == len(s.tokens) || !s.tokens[next.end].inside {
			s.places = append(s.places, next)
		}
		t.addPlaces(s, next)
	}
	tok := s.tokens[p.end]
	step(place{t.child(p.phrase, tok.id), p.start, p.end + 1, p.slot})
	if tok.numberEnd > 0 && p.slot == 0 {
		step(place{t.child(p.phrase, t.tokens.Add(slotName(tok.time))), p.start, tok.numberEnd, p.end + 1})
	}
}

func slotName(time bool) string {
	if time {
		return rules.TimeSlot
	}
	return rules.NumberSlot
}

func isSlot(word string) bool { return word == rules.NumberSlot || word == rules.TimeSlot }

func (t *text) child(parent phraseID, token int32) phraseID {
	id, ok := t.children[[2]int32{int32(parent), token}]
	if !ok {
		id = phraseID(len(t.phrases))
		t.children[[2]int32{int32(parent), token}] = id
		p := t.phrases[parent]
		t.phrases = append(t.phrases, phrase{parent: parent, token: token, length: p.length + 1, slot: p.slot || isSlot(t.tokens.Words[token])})
	}
	return id
}

// post lists the sentences of each phrase, each sentence once.
func (t *text) post() {
	last := make([]int32, len(t.phrases))
	each := func(stamp int32, visit func(p *phrase, sentence int32)) {
		for i, s := range t.sentences {
			for _, p := range s.places {
				if mark := stamp * int32(i+1); last[p.phrase] != mark {
					last[p.phrase] = mark
					visit(&t.phrases[p.phrase], int32(i))
				}
			}
		}
	}
	each(1, func(p *phrase, _ int32) { p.count++ })
	total := int32(0)
	for i := range t.phrases {
		p := &t.phrases[i]
		p.first, total, p.count = total, total+p.count, 0
	}
	t.postings = make([]int32, total)
	each(-1, func(p *phrase, sentence int32) {
		t.postings[p.first+p.count] = sentence
		p.count++
	})
}

func (t *text) find(source []string) (id phraseID, ok bool) {
	for _, word := range source {
		if id, ok = t.children[[2]int32{int32(id), t.tokens.Find(word)}]; !ok {
			return 0, false
		}
	}
	return id, ok
}

func (t *text) phraseTokens(id phraseID) []int32 {
	ids := make([]int32, t.phrases[id].length)
	for i := len(ids) - 1; i >= 0; i, id = i-1, t.phrases[id].parent {
		ids[i] = t.phrases[id].token
	}
	return ids
}

func (t *text) spell(tokens []token) []string {
	words := make([]string, len(tokens))
	for i, tok := range tokens {
		words[i] = t.tokens.Words[tok.id]
	}
	return words
}
