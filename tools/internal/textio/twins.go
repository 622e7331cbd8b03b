package textio

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/language"
)

// notLanguages are file endings that happen to be languages' codes too.
var notLanguages = strings.Fields("tsv csv txt tab tmx xml xls dat bin out log err bak tmp old new tok ref hyp lst wav md sh py go lm am gz bz sys dev bar map")

// endingLanguage returns the code that ends a name such as corpus.en or corpus.eng.gz, and what precedes it.
func endingLanguage(path string) (stem, code string) {
	path = uncompressed(path)
	ending := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	code = languageCode(ending)
	if _, err := language.ParseBase(code); slices.Contains(notLanguages, ending) || err != nil && wellKnown[ending] == "" {
		return "", ""
	}
	return path[:len(path)-len(ending)-1], code
}

// readTwins reads two files of a line a sentence, as Moses keeps a corpus. The
// path is the source's file, or what the two names share. If there is no such
// pair, it returns neither a corpus nor an error.
func readTwins(path, from, to string) (*Corpus, error) {
	stem, own := endingLanguage(path)
	if _, err := os.Stat(path); err != nil {
		stem, own = path, ""
	} else if own == "" {
		return nil, nil
	}
	files := map[string]string{}
	var codes []string
	entries, _ := os.ReadDir(filepath.Dir(stem))
	for _, entry := range entries {
		if s, code := endingLanguage(entry.Name()); s == filepath.Base(stem) && files[code] == "" && !entry.IsDir() {
			files[code], codes = filepath.Join(filepath.Dir(stem), entry.Name()), append(codes, code)
		}
	}
	if len(codes) < 2 {
		return nil, nil
	}
	if own != "" {
		files[own] = path
	}

	from, to = codeOf(from), codeOf(to)
	if from == "" && own != to {
		from = own
	}
	// Names such as corpus.es-en.es give the direction.
	if a, b, ok := strings.Cut(strings.TrimPrefix(filepath.Ext(stem), "."), "-"); ok && from+to == "" && files[codeOf(a)] != "" && files[codeOf(b)] != "" {
		from, to = codeOf(a), codeOf(b)
	}
	if i := slices.Index(codes, from); len(codes) == 2 && to == "" && i >= 0 {
		to = codes[1-i]
	} else if i := slices.Index(codes, to); len(codes) == 2 && from == "" && i >= 0 {
		from = codes[1-i]
	}
	if files[from] == "" || files[to] == "" || from == to {
		return nil, fmt.Errorf("%s: there are files for %s; choose two with --from and --to", stem, strings.Join(codes, ", "))
	}

	sources, err := ReadLines(files[from])
	if err != nil {
		return nil, err
	}
	targets, err := ReadLines(files[to])
	if err != nil {
		return nil, err
	}
	for _, lines := range []*[]string{&sources, &targets} {
		for len(*lines) > min(len(sources), len(targets)) && strings.TrimSpace((*lines)[len(*lines)-1]) == "" {
			*lines = (*lines)[:len(*lines)-1]
		}
	}
	if len(sources) != len(targets) {
		return nil, fmt.Errorf("%s has %d lines and %s has %d; they must match line for line", files[from], len(sources), files[to], len(targets))
	}
	c := &Corpus{Path: files[from], From: from, To: to, Pairs: make([]Pair, len(sources))}
	for i := range sources {
		c.Pairs[i] = Pair{sources[i], targets[i], i + 1}
	}
	return c, nil
}
