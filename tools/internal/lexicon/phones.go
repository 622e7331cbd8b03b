package lexicon

import (
	"fmt"
	"slices"
	"strings"

	"dragoman/tools/internal/textio"
)

// A Phone is a row of phones.tsv.
type Phone struct {
	Name    string
	Seeds   []string // the phones of another language's model that it starts from, the nearest first
	Espeak  string   // its espeak-ng phoneme
	Classes []string // such as "vowel"; phones of a class affect their neighbours alike
}

func (l *Lexicon) readPhones(table *textio.Table) error {
	for _, row := range table.Rows {
		p := Phone{row.Get("phone"), strings.Fields(row.Get("seed")), row.Get("espeak"), strings.Fields(row.Get("classes"))}
		switch {
		case len(strings.Fields(p.Name)) != 1 || strings.ContainsAny(p.Name, silent+previous+next+"|"):
			return row.Errorf("%q cannot be the name of a phone", p.Name)
		case l.hasPhone(p.Name):
			return row.Errorf("the phone %s is listed twice", p.Name)
		}
		l.Phones = append(l.Phones, p)
	}
	return nil
}

func (l *Lexicon) hasPhone(name string) bool {
	return slices.ContainsFunc(l.Phones, func(p Phone) bool { return p.Name == name })
}

// checkPhones reports a phone that phones.tsv, if there is one, does not list.
func (l *Lexicon) checkPhones(phones []string) error {
	for _, name := range phones {
		if l.Phones != nil && !l.hasPhone(name) {
			return fmt.Errorf("%s is not in phones.tsv", name)
		}
	}
	return nil
}
