package voice

import (
	"strings"

	"dragoman/internal/lang"
	"dragoman/internal/voicefile"
)

// A text is something to be read aloud, as the synthesizer would cut it up.
type text struct {
	words    []string // keys
	breaks   []voicefile.Break
	question bool
}

// parseAll parses each line that has a word to say.
func parseAll(p *lang.Profile, lines []string) (texts []text) {
	var script voicefile.Script
	for _, line := range lines {
		script.Set(p, []byte(line))
		t := text{question: isQuestion(line)}
		for i, w := range script.Words {
			if !w.Gap {
				t.words, t.breaks = append(t.words, string(script.Keys(i, i+1))), append(t.breaks, w.Break)
			}
		}
		if len(t.words) > 0 {
			texts = append(texts, t)
		}
	}
	return texts
}

func isQuestion(s string) bool {
	s = strings.TrimSpace(s)
	return strings.HasSuffix(s, "?") || strings.HasSuffix(s, "؟")
}

func (t text) key() string { return strings.Join(t.words, " ") }

// punctuated returns the text for a synthesizer. Only its end is a full stop,
// since flite reads a word before an inner one as an abbreviation.
func (t text) punctuated() string {
	var b strings.Builder
	for i, word := range t.words {
		b.WriteString(word)
		switch {
		case i < len(t.words)-1:
			b.WriteString([...]string{" ", ", ", "; "}[t.breaks[i]])
		case t.question:
			b.WriteString("?")
		default:
			b.WriteString(".")
		}
	}
	return b.String()
}
