package lexicon

import (
	"fmt"
	"maps"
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

// maxPhones is far beyond what an acoustic model holds. Each phone of each word is sought among them.
const maxPhones = 256

func (l *Lexicon) addPhone(row textio.Row) error {
	p := Phone{row.Get("phone"), strings.Fields(row.Get("seed")), row.Get("espeak"), strings.Fields(row.Get("classes"))}
	switch {
	case len(strings.Fields(p.Name)) != 1 || strings.ContainsAny(p.Name, silent+previous+next+"|"):
		return fmt.Errorf("%q cannot be the name of a phone", p.Name)
	case l.hasPhone(p.Name):
		return fmt.Errorf("the phone %s is listed twice", p.Name)
	case len(l.Phones) == maxPhones:
		return fmt.Errorf("there are more than %d phones", maxPhones)
	}
	l.Phones = append(l.Phones, p)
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

// PhoneNames returns the set of all phones that the lexicon lists or uses.
func (l *Lexicon) PhoneNames() map[string]bool {
	names := map[string]bool{}
	add := func(phones ...string) {
		for _, name := range phones {
			if name != previous && name != next {
				names[name] = true
			}
		}
	}
	for _, p := range l.Phones {
		add(p.Name)
	}
	for _, d := range l.dictionaries {
		for _, e := range d.entries {
			add(e.Phones...)
		}
	}
	if l.letters != nil {
		for _, r := range slices.Concat(append(slices.Collect(maps.Values(l.letters.byFirst)), l.letters.gaps)...) {
			for _, w := range r.ways {
				add(w.phones...)
			}
		}
	}
	return names
}
