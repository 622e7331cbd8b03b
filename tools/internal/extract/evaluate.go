package extract

import (
	"cmp"
	"maps"
	"slices"

	"dragoman/microtrans"
	"dragoman/rules"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/plot"
)

// A Score is how a rule file does on a text.
type Score struct {
	Bytes, Rules int
	Coverage     float64  // the percentage of words that have a translation
	BLEU         float64  // 0 without references
	Missing      []string // the words that have none, the commonest first
}

// Evaluate translates sources as the headset would. Targets may be nil.
func Evaluate(file []byte, sources, targets []string) (Score, error) {
	table, err := rules.Open(file)
	if err != nil {
		return Score{}, err
	}
	translator := microtrans.New(table)
	translations, missing := make([]string, len(sources)), map[string]int{}
	words, gaps := 0, 0
	for i, source := range sources {
		result, last := translator.Translate([]byte(source)), -1
		translations[i], words = string(result.Text), words+len(result.Words)
		for _, segment := range result.Segments {
			if segment.Kind == microtrans.Gap && segment.First != last {
				missing[string(result.Words[segment.First])]++
				gaps, last = gaps+1, segment.First
			}
		}
	}
	score := Score{Bytes: len(file), Rules: table.Len(), Coverage: 100 * float64(words-gaps) / float64(max(words, 1))}
	score.Missing = slices.SortedFunc(maps.Keys(missing), func(a, b string) int { return cmp.Or(missing[b]-missing[a], cmp.Compare(a, b)) })
	if targets != nil {
		score.BLEU = metric.CorpusBLEU(translations, targets)
	}
	return score, nil
}

// Curve returns BLEU against size as a line to draw.
func Curve(method Method, scores []Score) plot.Line {
	line := plot.Line{Name: MethodNames[method]}
	for _, s := range scores {
		line.X, line.Y = append(line.X, float64(s.Bytes)/1024), append(line.Y, s.BLEU)
	}
	return line
}
