// Package vocab numbers words, so that corpora and tables can hold integers in place of strings.
package vocab

// None is what Find returns for a word that the list lacks.
const None = -1

// A List numbers words from 0, in the order in which it meets them. The zero value is empty.
type List struct {
	Words []string // by number; only Add may change it
	ids   map[string]int32
}

// Of returns the list in which each word has the number of its place.
func Of(words []string) List {
	l := List{words, make(map[string]int32, len(words))}
	for i, word := range words {
		l.ids[word] = int32(i)
	}
	return l
}

// Add returns the number of a word, and gives it one if it is new.
func (l *List) Add(word string) int32 {
	id, ok := l.ids[word]
	if !ok {
		if l.ids == nil {
			l.ids = map[string]int32{}
		}
		id = int32(len(l.Words))
		l.ids[word], l.Words = id, append(l.Words, word)
	}
	return id
}

// AddAll is Add for each of some words. The result is not nil.
func (l *List) AddAll(words []string) []int32 {
	ids := make([]int32, len(words))
	for i, word := range words {
		ids[i] = l.Add(word)
	}
	return ids
}

// Find returns the number of a word, or None.
func (l *List) Find(word string) int32 {
	if id, ok := l.ids[word]; ok {
		return id
	}
	return None
}

// Spell returns the words that have these numbers.
func (l *List) Spell(ids []int32) []string {
	words := make([]string, len(ids))
	for i, id := range ids {
		words[i] = l.Words[id]
	}
	return words
}
