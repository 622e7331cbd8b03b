package lang

import "unicode/utf8"

// AppendVariant appends another way to spell a key: the one that the language's
// nth pair of variant letters gives. It appends nothing if the pair does not
// apply, and reports whether there is such a pair.
func (p *Profile) AppendVariant(dst, key []byte, n int) (out []byte, more bool) {
	if n >= len(p.variants) || p.affixes.whole[string(key)] {
		return dst, false
	}
	// Only the first such letter is changed, since few words have two.
	for i := 0; i < len(key); {
		r, size := utf8.DecodeRune(key[i:])
		if r == p.variants[n][0] {
			return append(utf8.AppendRune(append(dst, key[:i]...), p.variants[n][1]), key[i+size:]...), true
		}
		i += size
	}
	return dst, true
}
