package simulation

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/plot"
)

// A column is one quantity of a curve.
type column struct {
	name, format string
	of           func(Point) float64
}

var (
	sentencesColumn    = column{"sentences", "%.0f", func(p Point) float64 { return float64(p.Sentences) }}
	wordsColumn        = column{"words", "%.0f", func(p Point) float64 { return float64(p.Words) }}
	bleuColumn         = column{"bleu", "%.2f", func(p Point) float64 { return p.BLEU }}
	untranslatedColumn = column{"untranslated", "%.2f", func(p Point) float64 { return p.Untranslated }}
	ruleBLEUColumn     = column{"rule_bleu", "%.2f", func(p Point) float64 { return p.RuleBLEU }}
)

func (s *Simulation) columns() []column {
	columns := []column{sentencesColumn, wordsColumn, bleuColumn,
		{"wer", "%.2f", func(p Point) float64 { return p.WER }}, {"per", "%.2f", func(p Point) float64 { return p.PER }}, untranslatedColumn}
	if s.corpora.Foreign != nil {
		columns = append(columns, column{"in_domain", "%.1f", func(p Point) float64 { return 100 * float64(p.InDomain) / float64(max(p.Sentences, 1)) }})
	}
	if s.RuleBytes > 0 {
		columns = append(columns, ruleBLEUColumn)
	}
	return columns
}

// runs are the curves of one strategy.
type runs []Curve

func byStrategy(curves []Curve) []runs {
	var groups []runs
	for _, c := range curves {
		if i := slices.IndexFunc(groups, func(r runs) bool { return r[0].Strategy == c.Strategy }); i >= 0 {
			groups[i] = append(groups[i], c)
		} else {
			groups = append(groups, runs{c})
		}
	}
	return groups
}

// mean returns a column's mean in each round that all runs reached.
func (r runs) mean(c column) []float64 {
	means := make([]float64, len(slices.MinFunc(r, func(a, b Curve) int { return len(a.Points) - len(b.Points) }).Points))
	for round := range means {
		for _, curve := range r {
			means[round] += c.of(curve.Points[round]) / float64(len(r))
		}
	}
	return means
}

// area is the papers' measure of a whole curve: the gain over the seed, summed over the rounds.
func (r runs) area(c column) (sum float64) {
	means := r.mean(c)
	for _, v := range means {
		sum += v - means[0]
	}
	return sum
}

// Report writes curves.tsv, curves.svg and summary.tsv beside the checkpoints, and returns the summary.
func (s *Simulation) Report(curves []Curve) (string, error) {
	groups := byStrategy(curves)
	summary := s.summary(groups)
	for name, text := range map[string]string{"curves.tsv": s.table(curves), "summary.tsv": summary} {
		if err := atomicfile.WriteFile(filepath.Join(s.dir, name), []byte(text)); err != nil {
			return "", err
		}
	}
	var charts []plot.Chart
	for _, y := range []column{bleuColumn, untranslatedColumn} {
		for _, x := range []column{sentencesColumn, wordsColumn} {
			chart := plot.Chart{XLabel: x.name + " translated", YLabel: "BLEU"}
			if y.name != bleuColumn.name {
				chart.YLabel, chart.LegendTop = "untranslated words, %", true
			}
			for _, r := range groups {
				line := plot.Line{X: r.mean(x), Y: r.mean(y)}
				// Against words, the curves leave room for a legend.
				if x.name == wordsColumn.name {
					line.Name = r[0].Strategy
				}
				chart.Lines = append(chart.Lines, line)
			}
			charts = append(charts, chart)
		}
	}
	return summary, plot.Save(filepath.Join(s.dir, "curves.svg"), charts...)
}

func (s *Simulation) table(curves []Curve) string {
	var out strings.Builder
	out.WriteString("strategy\trun\tround")
	for _, c := range s.columns() {
		out.WriteString("\t" + c.name)
	}
	for _, curve := range curves {
		for round, p := range curve.Points {
			fmt.Fprintf(&out, "\n%s\t%d\t%d", curve.Strategy, curve.Run, round)
			for _, c := range s.columns() {
				fmt.Fprintf(&out, "\t"+c.format, c.of(p))
			}
		}
	}
	return out.String() + "\n"
}

// summary gives each strategy's last point and its areas, also as multiples of random's.
func (s *Simulation) summary(groups []runs) string {
	areas := []column{bleuColumn}
	if s.RuleBytes > 0 {
		areas = append(areas, ruleBLEUColumn)
	}
	var out strings.Builder
	out.WriteString("strategy")
	for _, c := range s.columns() {
		out.WriteString("\t" + c.name)
	}
	for _, c := range areas {
		fmt.Fprintf(&out, "\t%s_area\t%[1]s_area_vs_random", c.name)
	}
	random := slices.IndexFunc(groups, func(r runs) bool { return r[0].Strategy == "random" })
	for _, r := range groups {
		out.WriteString("\n" + r[0].Strategy)
		for _, c := range s.columns() {
			means := r.mean(c)
			fmt.Fprintf(&out, "\t"+c.format, means[len(means)-1])
		}
		for _, c := range areas {
			fmt.Fprintf(&out, "\t%.1f\t", r.area(c))
			if random >= 0 && groups[random].area(c) > 0 {
				fmt.Fprintf(&out, "%.2f", r.area(c)/groups[random].area(c))
			}
		}
	}
	return out.String() + "\n"
}
