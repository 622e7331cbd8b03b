package voicefile

// A Phone is a phone's number, plus Stressed for a vowel that bears stress.
type Phone = byte

const (
	// Pause is the phone before and after speech.
	Pause Phone = 0
	// MaxPhones is the most phones in a voice, and MaxPhones-1 masks a phone's number.
	MaxPhones = 64
	// Stressed is the flag of a stressed vowel.
	Stressed Phone = 128
)

// AppendPhones appends the pronunciation of a word's key: that of the pack, or
// else the dictionary's, or else a guess from its letters. It appends nothing
// for a word with a letter that the voice has never seen.
func (r *Reader) AppendPhones(dst []Phone, word []byte) []Phone {
	if phones, found := r.Lookup(Lexicon, word); found {
		return append(dst, phones...)
	} else if len(word) == 2 && word[1] == LetterMark {
		return r.AppendPhones(dst, word[:1])
	} else if phones, found = r.Lookup(Dictionary, word); found {
		return append(dst, phones...)
	}
	return AppendGuess(dst, word, func(c LetterContext, n int) ([]Phone, bool) { return r.Lookup(Letters, c[:n]) })
}

// Abbreviates reports whether a full stop after a word's key belongs to the word, as in "Dr.",
// and so ends no sentence. The Lexicon then has the key with a LetterMark too.
func (r *Reader) Abbreviates(word []byte) bool {
	var key [MaxKey]byte
	if len(word) < 2 || len(word) >= len(key) { // every letter is there, for its name
		return false
	}
	_, found := r.Lookup(Lexicon, append(append(key[:0], word...), LetterMark))
	return found
}

// A LetterContext is what can decide a letter's sound, the most telling first.
// The keys of the Letters table are starts of such contexts.
type LetterContext [10]byte

// ContextOf returns the context of word[i], given the phones of the letters before it.
func ContextOf(word []byte, i int, said []Phone) LetterContext {
	at := func(offset int) byte {
		if i+offset < 0 || i+offset >= len(word) {
			return ' '
		}
		return word[i+offset]
	}
	var last, stressed Phone
	for _, p := range said {
		last, stressed = p%MaxPhones, stressed|p&Stressed
	}
	return LetterContext{at(0), stressed, at(1), at(-1), at(2), last, at(3), at(-2), at(4), at(-3)}
}

// AppendGuess appends the phones that the longest rule gives for each letter of
// a word. It asks rule for those of the first n bytes of a context.
func AppendGuess(dst []Phone, word []byte, rule func(c LetterContext, n int) ([]Phone, bool)) []Phone {
	start := len(dst)
	for i := range word[:min(len(word), MaxKey)] {
		context, before := ContextOf(word, i, dst[start:]), len(dst)
		for n := range context {
			phones, found := rule(context, n+1)
			if !found && n == 0 {
				return dst[:start]
			} else if !found {
				break
			}
			dst = append(dst[:before], phones...)
		}
	}
	return dst
}
