package packcheck

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/packsrc"
)

//go:embed card.html
var cardTemplate string

type cardTopic struct {
	Name    string
	Entries []packsrc.Entry
}

// WriteCard writes a page to print and carry: the commands, then the fixed
// phrases by topic. The browser shapes the text and sets its direction.
func WriteCard(w io.Writer, src *packsrc.Source) error {
	page := struct {
		*packsrc.Source
		Commands []packsrc.Entry
		Topics   []cardTopic
	}{Source: src}
	for _, e := range src.Entries {
		switch e.Kind {
		case packfile.KindCommand:
			page.Commands = append(page.Commands, e)
		case packfile.KindPhrase:
			name := strings.ReplaceAll(e.Topic, "_", " ")
			at := slices.IndexFunc(page.Topics, func(t cardTopic) bool { return t.Name == name })
			if at < 0 {
				at, page.Topics = len(page.Topics), append(page.Topics, cardTopic{Name: name})
			}
			page.Topics[at].Entries = append(page.Topics[at].Entries, e)
		}
	}
	card, err := template.New("card").Funcs(template.FuncMap{"join": strings.Join}).Parse(cardTemplate)
	if err != nil {
		return err
	}
	return card.Execute(w, page)
}
