package align

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Gold is a person's alignment of one pair. A possible link is neither required nor wrong.
type Gold struct{ Sure, Possible []Link }

// Empty reports whether the pair has no links, which is taken to mean that nobody labelled it.
func (g Gold) Empty() bool { return len(g.Sure)+len(g.Possible) == 0 }

// Labelled is pairs with a person's links: Gold[k] belongs to Pairs[k].
type Labelled struct {
	Pairs []Pair
	Gold  []Gold
}

// Where returns the pairs that have links and that keep accepts, given their
// number among those. A nil keep accepts all.
func (l Labelled) Where(keep func(k int) bool) Labelled {
	var kept Labelled
	k := 0
	for pair, gold := range l.Gold {
		if gold.Empty() {
			continue
		}
		if keep == nil || keep(k) {
			kept.Pairs, kept.Gold = append(kept.Pairs, l.Pairs[pair]), append(kept.Gold, gold)
		}
		k++
	}
	return kept
}

// ParseGold reads Pharaoh links: i-j for a sure one, and i?j or ipj for a possible one.
func ParseGold(line string, pair Pair) (Gold, error) {
	var gold Gold
	for field := range strings.FieldsSeq(line) {
		at := max(strings.IndexAny(field, "-?p"), 0)
		i, errSource := strconv.ParseUint(field[:at], 10, 31)
		j, errTarget := strconv.ParseUint(field[at+1:], 10, 31)
		link := Link{int(i), int(j)}
		switch {
		case errSource != nil || errTarget != nil:
			return Gold{}, fmt.Errorf("%.40q is not a link such as 3-4 or 3?4", field)
		case link.Source >= len(pair.Source) || link.Target >= len(pair.Target):
			return Gold{}, fmt.Errorf("link %s is out of range: the pair has %d and %d words, counted from 0", field, len(pair.Source), len(pair.Target))
		case field[at] == '-':
			gold.Sure = append(gold.Sure, link)
		default:
			gold.Possible = append(gold.Possible, link)
		}
	}
	for _, links := range []*[]Link{&gold.Sure, &gold.Possible} {
		slices.SortFunc(*links, compareLinks)
		*links = slices.Compact(*links)
	}
	return gold, nil
}

func compareLinks(a, b Link) int {
	if a.Source != b.Source {
		return a.Source - b.Source
	}
	return a.Target - b.Target
}

// Pharaoh writes links as "0-0 1-2".
func Pharaoh(links []Link) string {
	fields := make([]string, len(links))
	for k, l := range links {
		fields[k] = strconv.Itoa(l.Source) + "-" + strconv.Itoa(l.Target)
	}
	return strings.Join(fields, " ")
}

// A Score sums the comparison of links with gold ones over pairs.
type Score struct {
	found, sure        int // links proposed, and sure links in the gold
	foundSure, allowed int // proposed links that are sure, and that are sure or possible
}

// Add counts one pair.
func (s *Score) Add(links []Link, gold Gold) {
	s.found += len(links)
	s.sure += len(gold.Sure)
	for _, l := range links {
		if slices.Contains(gold.Sure, l) {
			s.foundSure++
			s.allowed++
		} else if slices.Contains(gold.Possible, l) {
			s.allowed++
		}
	}
}

// AER is the alignment error rate of Och and Ney (2003), in percent.
func (s Score) AER() float64 { return 100 - percent(s.foundSure+s.allowed, s.found+s.sure) }

// Precision is the percentage of proposed links that are sure or possible.
func (s Score) Precision() float64 { return percent(s.allowed, s.found) }

// Recall is the percentage of sure links that were proposed.
func (s Score) Recall() float64 { return percent(s.foundSure, s.sure) }

func percent(part, whole int) float64 {
	if whole == 0 {
		return 100
	}
	return 100 * float64(part) / float64(whole)
}
