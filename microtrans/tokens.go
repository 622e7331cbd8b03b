package microtrans

import (
	"bytes"

	"dragoman/internal/lang"
	"dragoman/rules"
)

// A token is a word, or an affix or the stem of one.
type token struct {
	text  []byte
	id    rules.Token // if known
	word  int32       // the index of its word
	match int32       // the index of the match that covers it, or -1
	known bool        // some rule has it

	// A number is a run of tokens. The first has these three set, and the others are inside it.
	digits      []byte
	numberEnd   int32
	time, loose bool
	inside      bool
}

func (tok *token) isAffix() bool {
	return tok.text[0] == lang.Mark[0] || tok.text[len(tok.text)-1] == lang.Mark[0]
}

// A vocabulary is the tokens of a table that words may be split into.
type vocabulary struct {
	table    *rules.Table
	ownRule  bool
	splitter *lang.Splitter
	whole    [1][]byte

	// The last token found; the one that is looked for next is often the same.
	last     [4 * rules.MaxWordLetters]byte
	lastSize int
	lastID   rules.Token
}

func (v *vocabulary) find(text []byte) (rules.Token, bool) {
	if v.lastSize > 0 && bytes.Equal(text, v.last[:v.lastSize]) {
		return v.lastID, true
	}
	id, found := v.table.Token(text)
	if found && v.ownRule {
		_, found, _ = v.table.Step(new(rules.Walk), id)
	}
	if found {
		v.lastSize, v.lastID = copy(v.last[:], text), id
	}
	return id, found
}

// Has makes a vocabulary a lang.Vocabulary.
func (v *vocabulary) Has(text []byte) bool {
	_, found := v.find(text)
	return found
}

// pieces returns a key whole if it can, or else split, or else nil.
func (v *vocabulary) pieces(key []byte) [][]byte {
	if v.Has(key) {
		v.whole[0] = key
		return v.whole[:]
	}
	return v.splitter.Split(key)
}

// resolve returns the tokens of a key or, failing that, of the one variant spelling that has any.
func (t *Translator) resolve(v *vocabulary, key []byte) [][]byte {
	if pieces := v.pieces(key); pieces != nil {
		return pieces
	}
	chosen, trial := &t.variants[0], &t.variants[1]
	*chosen = (*chosen)[:0]
	for n, more := 0, true; more; n++ {
		if *trial, more = t.profile.AppendVariant((*trial)[:0], key, n); len(*trial) > 0 && v.pieces(*trial) != nil {
			if len(*chosen) > 0 {
				return nil
			}
			*chosen = append(*chosen, *trial...)
		}
	}
	if len(*chosen) == 0 {
		return nil
	}
	return v.pieces(*chosen)
}

func (t *Translator) tokenize() {
	t.tokens, t.spelled = t.tokens[:0], t.spelled[:0]
	for word := 0; word < len(t.keys); {
		n := t.numbers.Read(t.keys, word)
		// One word that the table knows whole need not be a prefix and a number, whatever it looks like.
		if n.Words == 0 || n.Words == 1 && len(n.Prefixes) > 0 && !n.Time && (n.Loose || t.known.Has(t.keys[word])) {
			t.addWord(word)
			word++
			continue
		}
		stem := t.keys[word]
		for _, prefix := range n.Prefixes {
			t.add(prefix, word)
			stem = stem[len(prefix)-len(lang.Mark):]
		}
		first := len(t.tokens)
		t.add(stem, word)
		for i := 1; i < n.Words; i++ {
			t.addWord(word + i)
		}
		for i := first + 1; i < len(t.tokens); i++ {
			t.tokens[i].inside = true
		}
		tok := &t.tokens[first]
		tok.digits, tok.numberEnd, tok.time, tok.loose = t.keep(n.Digits), int32(len(t.tokens)), n.Time, n.Loose
		word += n.Words
	}
}

func (t *Translator) addWord(word int) {
	pieces := t.resolve(&t.known, t.keys[word])
	if pieces == nil {
		t.tokens = append(t.tokens, token{text: t.keys[word], word: int32(word), match: -1})
	}
	for _, piece := range pieces {
		t.add(piece, word)
	}
}

func (t *Translator) add(text []byte, word int) {
	id, known := t.known.find(text)
	t.tokens = append(t.tokens, token{text: t.keep(text), id: id, known: known, word: int32(word), match: -1})
}

// keep copies text that lives in another's buffer.
func (t *Translator) keep(text []byte) []byte {
	t.spelled = append(t.spelled, text...)
	return t.spelled[len(t.spelled)-len(text):]
}
