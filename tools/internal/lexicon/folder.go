package lexicon

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"dragoman/internal/lang"
	"dragoman/packs"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

// Open reads a language's folder of a pack: lexicon.tsv, phones.tsv, letters.tsv
// and examples.tsv. Each may be missing.
func Open(dir string) (*Lexicon, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, err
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
	for i, source := range []struct {
		columns []string
		read    func(*textio.Table) error
	}{
		{[]string{"phone"}, l.readPhones},
		{[]string{"letters", "before", "after", "phones"}, l.readLetters},
		{[]string{"word", "phones"}, l.readEntries},
		{[]string{"words"}, l.readExamples},
	} {
		name := filepath.Join(dir, Files[i])
		data, err := fs.ReadFile(files, Files[i])
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, errors.Unwrap(err))
		}
		table, err := textio.ParseTable(name, data, source.columns...)
		if err == nil {
			err = source.read(table)
		}
		if err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *Lexicon) readEntries(table *textio.Table) error {
	entries, err := tableEntries(table)
	for i, e := range entries {
		if err := l.checkPhones(e.Phones); err != nil {
			return table.Rows[i].Errorf("%v", err)
		}
	}
	l.Add(entries)
	return err
}

func (l *Lexicon) readExamples(table *textio.Table) error {
	for _, row := range table.Rows {
		l.Teach(row.Get("words"))
	}
	return nil
}
