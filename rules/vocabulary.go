package rules

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"unicode/utf8"
)

const (
	wordsPerBlock = 16
	// A letter that is followed this often pays for a code of its own for what follows it.
	ownCodeUses    = 100
	maxLetterCodes = 256
	// A word that rules use this often pays for a place in the list of common words.
	commonUses = 4
	maxCommon  = 1024
)

// A vocabulary is one side's words in sorted order; a word's id is its place.
// Each word is coded as the length of the start that it shares with the word
// before it, and its other letters, each in a code chosen by the letter before.
//
// Rules name a word by its rank: its place among the common words if it is
// one, and else its id plus their number. Small ranks get short codewords.
type vocabulary struct {
	alphabet []rune  // sorted; letter i is the symbol i+1, and 0 ends a word
	after    []*code // by symbol, the code for the next one
	shared   code
	common   []uint32
	ranks    []uint64 // of the common words, each below its id, sorted
	words    blocks
}

// A spelling is a word as symbols.
type spelling struct {
	symbols [MaxWordLetters]uint16
	n       int
}

func (w *spelling) key() (key uint64) {
	for i := range 4 {
		if key <<= 16; i < w.n {
			key |= uint64(w.symbols[i])
		}
	}
	return key
}

// prepareSearch must precede find and rank.
func (v *vocabulary) prepareSearch() {
	for rank, id := range v.common {
		v.ranks = append(v.ranks, uint64(id)<<32|uint64(rank))
	}
	slices.Sort(v.ranks)
	v.words.keys = make([]uint64, v.words.count)
	for block := range v.words.count {
		var w spelling
		r := v.words.open(block)
		v.next(&r, &w)
		v.words.keys[block] = w.key()
	}
}

func (v *vocabulary) read(data []byte) (ok bool) {
	r := &bitReader{data: data}
	letters := r.gamma()
	if letters >= maxSymbols-1 || !r.holds(letters, 2) {
		return false
	}
	v.alphabet, v.after = make([]rune, letters), make([]*code, letters+1)
	codes, next := []*code{{}}, uint32(0)
	v.after[0] = codes[0]
	for i := range v.alphabet {
		if next += r.gamma() + 1; next > utf8.MaxRune {
			return false
		}
		v.alphabet[i] = rune(next)
		if v.after[i+1] = codes[0]; r.field(1) == 1 {
			v.after[i+1] = &code{}
			codes = append(codes, v.after[i+1])
		}
		if len(codes) > maxLetterCodes {
			return false
		}
	}
	for _, c := range codes {
		if *c, ok = readCode(r, letters+1); !ok {
			return false
		}
	}
	if v.shared, ok = readCode(r, MaxWordLetters); !ok {
		return false
	}
	common, width := r.gamma(), r.gamma()
	if common > maxCommon || width > maxField {
		return false
	}
	v.common = make([]uint32, common)
	for i := range v.common {
		v.common[i] = r.field(width)
	}
	v.words, ok = readBlocks(r, wordsPerBlock)
	return ok
}

// next decodes the word that follows w in its block, and returns how many
// letters the two share. The first word follows the empty one.
func (v *vocabulary) next(r *bitReader, w *spelling) (shared int) {
	if w.n > 0 {
		shared = min(int(r.symbol(&v.shared)), w.n)
	}
	s := uint32(0)
	if shared > 0 {
		s = uint32(w.symbols[shared-1])
	}
	for n := uint(shared); ; n++ {
		if s = r.symbol(v.after[s]); s == 0 || n >= MaxWordLetters {
			w.n = int(n)
			return shared
		}
		w.symbols[n] = uint16(s)
	}
}

// startsAfter reports whether a block's first word sorts after the wanted one, decoding no more of it than it must.
func (v *vocabulary) startsAfter(block uint32, want []uint16) bool {
	r, s := v.words.open(block), uint32(0)
	for _, wanted := range want {
		if s = r.symbol(v.after[s]); s != uint32(wanted) {
			return s > uint32(wanted)
		}
	}
	return r.symbol(v.after[s]) != 0
}

func (v *vocabulary) find(word []byte) (id uint32, found bool) {
	var wanted, w spelling
	for len(word) > 0 {
		letter, size := utf8.DecodeRune(word)
		i := 0
		for end := len(v.alphabet); end > i+1; {
			if middle := int(uint(i+end) / 2); v.alphabet[middle] > letter {
				end = middle
			} else {
				i = middle
			}
		}
		if i == len(v.alphabet) || v.alphabet[i] != letter || wanted.n == MaxWordLetters {
			return 0, false
		}
		wanted.symbols[wanted.n] = uint16(i + 1)
		wanted.n, word = wanted.n+1, word[size:]
	}
	want := wanted.symbols[:wanted.n]
	block := v.words.search(0, wanted.key(), func(block uint32) bool { return v.startsAfter(block, want) })
	r := v.words.open(block)
	same := 0 // letters at the start of both w and the wanted word
	for id = block * wordsPerBlock; id < min((block+1)*wordsPerBlock, v.words.entries); id++ {
		if shared := v.next(&r, &w); shared < same {
			break
		} else if shared > same {
			continue
		}
		same += sharedPrefix(w.symbols[same:w.n], want[same:])
		if same == len(want) || same < w.n && w.symbols[same] > want[same] {
			return id, same == len(want) && same == w.n
		}
	}
	return 0, false
}

func (v *vocabulary) appendWord(dst []byte, id uint32) []byte {
	if id >= v.words.entries {
		return utf8.AppendRune(dst, utf8.RuneError)
	}
	var w spelling
	r := v.words.open(id / wordsPerBlock)
	for range id%wordsPerBlock + 1 {
		v.next(&r, &w)
	}
	for _, s := range w.symbols[:w.n] {
		dst = utf8.AppendRune(dst, v.alphabet[s-1])
	}
	return dst
}

func (v *vocabulary) rank(id uint32) uint32 {
	if i, found := slices.BinarySearch(v.ranks, uint64(id)<<32); found || i < len(v.ranks) && uint32(v.ranks[i]>>32) == id {
		return uint32(v.ranks[i])
	}
	return uint32(len(v.common)) + id
}

func (v *vocabulary) id(rank uint32) uint32 {
	if rank < uint32(len(v.common)) {
		return v.common[rank]
	}
	return rank - uint32(len(v.common))
}

// packVocabulary codes the words, given how often rules will name each by its rank.
func packVocabulary(uses map[string]int) ([]byte, map[string]Token, error) {
	words := slices.Sorted(maps.Keys(uses))
	spelled, shared := make([][]rune, len(words)), make([]int, len(words))
	followed := map[rune]int{}
	for i, word := range words {
		spelled[i] = []rune(word)
		if i%wordsPerBlock > 0 {
			shared[i] = sharedPrefix(spelled[i-1], spelled[i])
		}
		for _, letter := range spelled[i][max(shared[i]-1, 0):] {
			followed[letter]++
		}
	}
	if len(followed) >= maxSymbols-1 {
		return nil, nil, errors.New("the rules use too many different letters")
	}

	var w bitWriter
	w.gamma(uint32(len(followed)))
	books := []*codebook{{}}
	symbol, after, previous := map[rune]uint32{}, map[rune]*codebook{}, rune(0)
	for i, letter := range slices.Sorted(maps.Keys(followed)) {
		w.gamma(uint32(letter - previous - 1))
		symbol[letter], after[letter], previous = uint32(i+1), books[0], letter
		if followed[letter] < ownCodeUses || len(books) == maxLetterCodes {
			w.field(0, 1)
			continue
		}
		w.field(1, 1)
		after[letter] = &codebook{}
		books = append(books, after[letter])
	}
	var sharedBook codebook
	emit := func(e emitter, i int) {
		book := books[0]
		if i%wordsPerBlock > 0 {
			e.symbol(&sharedBook, uint32(shared[i]))
		}
		for j, letter := range spelled[i] {
			if j >= shared[i] {
				e.symbol(book, symbol[letter])
			}
			book = after[letter]
		}
		e.symbol(book, 0)
	}
	for i := range words {
		emit(emitter{}, i)
	}
	for _, book := range append(books, &sharedBook) {
		book.write(&w)
	}

	common := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return uses[word] < commonUses })
	slices.SortStableFunc(common, func(a, b string) int { return cmp.Compare(uses[b], uses[a]) })
	common = common[:min(len(common), maxCommon)]
	tokens := make(map[string]Token, len(words))
	for id, word := range words {
		tokens[word] = Token{uint32(id), uint32(len(common) + id)}
	}
	width := widthOf(uint32(len(words)))
	w.gamma(uint32(len(common)))
	w.gamma(width)
	for rank, word := range common {
		w.field(tokens[word].id, width)
		tokens[word] = Token{tokens[word].id, uint32(rank)}
	}
	writeBlocks(&w, len(words), wordsPerBlock, emit)
	return w.data, tokens, nil
}
