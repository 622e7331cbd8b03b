// Package languages reads a language's folder of a pack into a lang.Profile,
// and finds the built-in profile for a language code.
package languages

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"dragoman/internal/lang"
	"dragoman/packs"
	"dragoman/tools/internal/textio"
)

// Find returns the built-in profile for a code, or the generic one. The profile has the code that was asked for.
func Find(code string) *lang.Profile {
	code = strings.ToLower(code)
	for _, own := range []bool{true, false} {
		for _, spec := range builtIn() {
			if own && spec.Code == code || !own && slices.Contains(spec.Aliases, code) {
				spec.Code = code
				p, _ := lang.New(spec) // builtIn has checked it
				return p
			}
		}
	}
	return lang.Generic(code)
}

var builtIn = sync.OnceValue(func() (specs []lang.Spec) {
	files, _ := fs.Glob(packs.Languages, "*/*/language.toml")
	for _, file := range files {
		dir, _ := fs.Sub(packs.Languages, path.Dir(file))
		// A pack that is being written may be faulty. Building it says how; other commands must still run.
		if p, err := load(dir, path.Dir(file)); err == nil {
			specs = append(specs, p.Spec())
		}
	}
	return specs
})

// Load reads a language's folder, which is named by its code: language.toml,
// and numbers.tsv and spelling.tsv if they are there. A folder without
// language.toml gets the built-in profile of that code.
func Load(dir string) (*lang.Profile, error) {
	if _, err := os.Stat(filepath.Join(dir, "language.toml")); !errors.Is(err, fs.ErrNotExist) {
		return load(os.DirFS(dir), dir)
	}
	entries, _ := os.ReadDir(dir) // the folder need not exist
	for _, entry := range entries {
		name := entry.Name()
		if table := textio.TableName(name); table == "numbers.tsv" || table == "spelling.tsv" || strings.HasPrefix(strings.ToLower(name), "language.toml") {
			return nil, fmt.Errorf("%s: this would not be read, since the folder has no file named language.toml", filepath.Join(dir, name))
		}
	}
	return Find(filepath.Base(dir)), nil
}

func load(files fs.FS, dir string) (*lang.Profile, error) {
	spec := lang.Spec{Code: filepath.Base(dir)}
	settings := filepath.Join(dir, "language.toml")
	data, err := fs.ReadFile(files, "language.toml")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	if err := textio.ParseTOML(settings, data, &spec); err != nil {
		return nil, err
	}
	err = textio.EachRow(files, dir, "numbers.tsv", []string{"words", "role", "value"}, func(row textio.Row) error {
		words, err := numberWords(row)
		spec.Numbers.Words = append(spec.Numbers.Words, words...)
		return err
	})
	if err != nil {
		return nil, err
	}
	err = textio.EachRow(files, dir, "spelling.tsv", []string{"set", "when", "say"}, func(row textio.Row) error {
		rule := lang.SpellingRule{Set: row.Get("set"), When: row.Get("when"), Say: row.Get("say")}
		if n, err := textio.WholeNumber(rule.When); err == nil {
			rule.When = strconv.FormatInt(n, 10)
		}
		spec.Spelling = append(spec.Spelling, rule)
		return rule.Check()
	})
	if err != nil {
		return nil, err
	}
	p, err := lang.New(spec)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return p, nil
}

func numberWords(row textio.Row) (words []lang.NumberWord, err error) {
	name, loose := strings.CutSuffix(strings.ToLower(row.Get("role")), "?")
	role := slices.Index(lang.RoleNames[:], name)
	if role < 0 {
		return nil, fmt.Errorf("%q is not a role; use one of %s", name, strings.Join(lang.RoleNames[:], ", "))
	}
	var value int64
	if text := row.Get("value"); text != "" {
		if value, err = textio.WholeNumber(text); err != nil {
			return nil, fmt.Errorf("the value %w", err)
		}
	}
	for text := range strings.SplitSeq(row.Get("words"), "|") {
		word := lang.NumberWord{Text: strings.TrimSpace(text), Role: lang.Role(role), Value: value, Loose: loose}
		if err := word.Check(); err != nil {
			return nil, err
		}
		words = append(words, word)
	}
	return words, nil
}
