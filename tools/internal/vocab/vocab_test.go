package vocab

import (
	"slices"
	"testing"
)

func TestWordsKeepTheirNumbers(t *testing.T) {
	for name, l := range map[string]List{"empty": {}, "loaded": Of([]string{"b", "a"})} {
		text := []string{"b", "a", "b", "c"}
		ids := l.AddAll(text)
		if !slices.Equal(ids, []int32{0, 1, 0, 2}) || !slices.Equal(l.Spell(ids), text) || l.Find("c") != 2 || l.Find("d") != None {
			t.Errorf("%s: got %v, and the words %q", name, ids, l.Words)
		}
	}
}
