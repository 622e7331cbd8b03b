package lexicon

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"

	"dragoman/internal/fileerr"
	"dragoman/internal/lang"
	"dragoman/packs"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

// Open reads a language's folder of a pack: lexicon.tsv, phones.tsv, letters.tsv
// and examples.tsv. Each may be missing.
func Open(dir string) (*Lexicon, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, fileerr.Name(dir, err)
	}
	profile, err := languages.Load(dir)
	if err != nil {
		return nil, err
	}
	return OpenFS(os.DirFS(dir), dir, profile)
}

// Builtin returns the Lexicon of a language of the packs that are built in.
func Builtin(code string) (*Lexicon, error) {
	found, _ := fs.Glob(packs.Languages, "*/*/letters.tsv")
	for _, file := range found {
		dir := path.Dir(file)
		if own := path.Base(dir); own == code || slices.Contains(languages.Find(own).Spec().Aliases, code) {
			files, err := fs.Sub(packs.Languages, dir)
			if err != nil {
				return nil, err
			}
			return OpenFS(files, dir, languages.Find(code))
		}
	}
	return nil, fmt.Errorf("no pronunciations are built in for %q", code)
}

// Files are the files of a language's folder that a Lexicon is made from, in the order of reading.
var Files = []string{"phones.tsv", "letters.tsv", "lexicon.tsv", "examples.tsv"}

// OpenFS is Open for a folder that need not be on disk; dir stands for it in errors.
func OpenFS(files fs.FS, dir string, profile *lang.Profile) (*Lexicon, error) {
	l := New(profile)
	var entries []Entry
	classes := map[string]string{}
	for i, table := range []struct {
		columns []string
		read    func(textio.Row) error
	}{
		{[]string{"phone"}, l.addPhone},
		{[]string{"letters", "before", "after", "phones"}, func(row textio.Row) error { return l.addRule(row, classes) }},
		{[]string{"word", "phones"}, func(row textio.Row) error {
			e, err := rowEntry(row)
			entries = append(entries, e)
			return cmp.Or(err, l.checkPhones(e.Phones))
		}},
		{[]string{"words"}, func(row textio.Row) error {
			l.Teach(row.Get("words"))
			return nil
		}},
	} {
		if err := textio.EachRow(files, dir, Files[i], table.columns, table.read); err != nil {
			return nil, err
		}
	}
	l.Add(entries)
	return l, nil
}
