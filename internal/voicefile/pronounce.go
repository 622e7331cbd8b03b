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

// LetterReach is how many letters on each side can decide a letter's sound.
const LetterReach = 4

// LetterContext returns word[i], then its neighbours from the nearest outward,
// the following before the preceding, with a space for each beyond the word.
// The keys of the Letters table are starts of such contexts.
func LetterContext(word []byte, i int) (context [1 + 2*LetterReach]byte) {
	for k := range context {
		at := i - k/2
		if k%2 == 1 {
			at = i + (k+1)/2
		}
		if context[k] = ' '; at >= 0 && at < len(word) {
			context[k] = word[at]
		}
	}
	return context
}

// AppendPhones appends the pronunciation of a word's key: that of the pack, or
// else the dictionary's, or else a guess from its letters. It appends nothing
// for a word with a letter that the voice has never seen.
func (r *Reader) AppendPhones(dst []Phone, word []byte) []Phone {
	for _, s := range [...]Section{Lexicon, Dictionary} {
		if phones, found := r.Lookup(s, word); found {
			return append(dst, phones...)
		}
	}
	return AppendGuess(dst, word, func(context LetterKey) ([]Phone, bool) { return r.Lookup(Letters, context.Bytes()) })
}

// A LetterKey is the first Length bytes of a letter's context. As a value, it stays off the heap.
type LetterKey struct {
	Context [1 + 2*LetterReach]byte
	Length  int
}

// Bytes returns the key as the Letters table has it.
func (k *LetterKey) Bytes() []byte { return k.Context[:k.Length] }

// AppendGuess appends the phones that the longest rule gives for each letter of a word.
func AppendGuess(dst []Phone, word []byte, rule func(LetterKey) ([]Phone, bool)) []Phone {
	start := len(dst)
	for i := range word {
		context, before := LetterContext(word, i), len(dst)
		for n := range context {
			phones, found := rule(LetterKey{context, n + 1})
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
