// Package rulesrc reads the text form of rules, and opens packed rule files,
// with errors that name the file and the line.
package rulesrc

import (
	"errors"
	"fmt"

	"golang.org/x/text/unicode/norm"

	"dragoman/internal/lang"
	"dragoman/rules"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

// Read reads a table of rules and checks that they can be packed. The columns
// are chosen as for a corpus. Without a profile, the source column's header picks one.
func Read(path, from, to string, source *lang.Profile) (*rules.Set, error) {
	corpus, err := textio.ReadCorpus(path, from, to)
	if err != nil {
		return nil, err
	}
	if corpus.From == "" || corpus.To == "" {
		return nil, fmt.Errorf("%s: the file does not name its languages; add a header of two codes, such as acm and eng", path)
	}
	if source == nil {
		source = languages.Find(corpus.From)
	}
	set := &rules.Set{From: corpus.From, To: corpus.To, Language: source.ForRules().Marshal()}
	for _, pair := range corpus.Pairs {
		set.Rules = append(set.Rules, rules.Rule{Source: pair.Source, Target: norm.NFC.String(pair.Target)})
	}
	_, err = rules.Pack(set)
	var fault *rules.RuleError
	switch {
	case errors.As(err, &fault) && fault.Other >= 0:
		return nil, fmt.Errorf("%s:%d: %s on line %d; keep one of the two", path, corpus.Pairs[fault.Index].Line, fault.Cause, corpus.Pairs[fault.Other].Line)
	case fault != nil:
		return nil, fmt.Errorf("%s:%d: %s", path, corpus.Pairs[fault.Index].Line, fault.Cause)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return set, nil
}

// Open opens a packed rule file.
func Open(path string) (*rules.Table, error) {
	data, err := textio.ReadBytes(path, rules.MaxBytes)
	if err != nil {
		return nil, err
	}
	table, err := rules.Open(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return table, nil
}
