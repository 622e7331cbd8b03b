package workbench

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/packsrc"
)

// pageRows is how many rows are sent at a time.
const pageRows = 20

// reviewed returns the columns of a file that a reviewer may change, the required ones first.
func (w *Workbench) reviewed(file string) (columns []string, required int, err error) {
	guest, wearer := w.settings.Guest, w.settings.Wearer
	switch file {
	case packsrc.PhrasesFile:
		return []string{wearer, guest, guest + packfile.WomanSuffix}, 2, nil
	case packsrc.PromptsFile:
		return []string{guest, guest + packfile.WomanSuffix}, 1, nil
	case packsrc.RulesFile, packsrc.TrainFile, packsrc.DevFile, packsrc.TestFile:
		return []string{guest, wearer}, 2, nil
	}
	return nil, 0, fmt.Errorf("%q is not a file to review", file)
}

type rowsRequest struct {
	File      string `json:"file"`
	Search    string `json:"search"`
	Unchecked bool   `json:"unchecked"`
	From      int    `json:"from"`
}

type rowsReply struct {
	Columns []string `json:"columns"`
	Rows    []row    `json:"rows"`
	Next    int      `json:"next"` // From for the page after; 0 if there is none
	All     int      `json:"all"`
	Checked int      `json:"checked"`
}

type row struct {
	Index   int               `json:"index"`
	Label   string            `json:"label"`
	Cells   map[string]string `json:"cells"`
	Checked string            `json:"checked"`
}

func rowOf(s *sheet, index int, columns []string) row {
	r := row{Index: index, Cells: map[string]string{}, Checked: s.get(index, packsrc.CheckedColumn),
		Label: strings.TrimSpace(s.get(index, "topic") + " " + s.get(index, "id"))}
	for _, column := range columns {
		r.Cells[column] = s.get(index, column)
	}
	return r
}

func (w *Workbench) rows(_ context.Context, r rowsRequest) (*rowsReply, error) {
	columns, required, err := w.reviewed(r.File)
	if err != nil {
		return nil, err
	}
	src, err := w.source()
	if err != nil {
		return nil, err
	}
	s, err := w.folder.openSheet(r.File, columns[:required]...)
	if err != nil {
		return nil, err
	}
	folded := func(text string) string { return strings.Join(src.Profiles[src.Guest].Keys(text), " ") }
	search := folded(r.Search)
	reply := &rowsReply{Columns: columns, Rows: []row{}, All: len(s.rows)}
	for i := range s.rows {
		checked := s.get(i, packsrc.CheckedColumn) != ""
		if checked {
			reply.Checked++
		}
		if i < r.From || reply.Next > 0 || checked && r.Unchecked || !strings.Contains(folded(strings.Join(s.rows[i].Cells, " ")), search) {
			continue
		}
		if len(reply.Rows) == pageRows {
			reply.Next = i
		} else {
			reply.Rows = append(reply.Rows, rowOf(s, i, columns))
		}
	}
	return reply, nil
}

type correctRequest struct {
	Who     string            `json:"who"`
	File    string            `json:"file"`
	Was     row               `json:"was"`
	Cells   map[string]string `json:"cells"`
	Uncheck bool              `json:"uncheck"`
}

// correct saves a row, and marks it as checked.
func (w *Workbench) correct(_ context.Context, r correctRequest) (*row, error) {
	columns, required, err := w.reviewed(r.File)
	if err := errors.Join(err, named(&r.Who)); err != nil {
		return nil, err
	}
	w.editing.Lock()
	defer w.editing.Unlock()
	s, err := w.folder.openSheet(r.File, columns[:required]...)
	if err != nil {
		return nil, err
	}
	at := r.Was.Index
	if at < 0 || at >= len(s.rows) {
		return nil, conflictf("this row is no longer there. Reload the page.")
	}
	before := rowOf(s, at, columns)
	if before.Label != r.Was.Label || before.Checked != r.Was.Checked || !maps.Equal(before.Cells, r.Was.Cells) {
		return nil, conflictf(`this row was changed elsewhere, and now reads "%s". Reload the page.`, strings.Join(s.rows[at].Cells, " · "))
	}
	for i, column := range columns {
		text := r.Cells[column]
		if err := tidy(&text); err != nil {
			return nil, err
		} else if text == "" && i < required {
			return nil, fmt.Errorf("the column %s cannot be empty", column)
		}
		s.set(at, column, text)
	}
	if r.Uncheck {
		r.Who = ""
	}
	s.set(at, packsrc.CheckedColumn, r.Who)
	after := rowOf(s, at, columns)
	return &after, w.saveChecked(s, func() error { return w.retire(s, before, after) })
}

// retire removes what was made for a row's old words: link answers, and recordings.
func (w *Workbench) retire(s *sheet, before, after row) error {
	src, err := w.source()
	if err != nil {
		return err
	}
	changed := func(code, column string) bool {
		words := src.Profiles[code].Keys
		return !slices.Equal(words(before.Cells[column]), words(after.Cells[column]))
	}
	switch s.name {
	case packsrc.TrainFile:
		if changed(src.Guest, src.Guest) || changed(src.Wearer, src.Wearer) {
			return w.forgetAnswers(before.Index)
		}
	case packsrc.PhrasesFile, packsrc.PromptsFile:
		for _, suffix := range []string{"", packfile.WomanSuffix} {
			if changed(src.Guest, src.Guest+suffix) {
				err = errors.Join(err, w.setRecordingAside(s.get(before.Index, "id")+suffix))
			}
		}
	}
	return err
}

// saveChecked saves a table unless the pack could then not be built from it.
// It calls first, if not nil, once the table has passed and before it is written.
func (w *Workbench) saveChecked(s *sheet, first func() error) error {
	data, err := s.encode()
	if err != nil {
		return err
	}
	src, err := packsrc.LoadEdited(w.folder.root, map[string][]byte{s.name: data})
	if err == nil && first != nil {
		err = first()
	}
	if err == nil && s.name == packsrc.RulesFile {
		_, err = src.PackAuthorRules()
	}
	if err != nil {
		return fmt.Errorf("not saved: %s", w.folder.shorten(err.Error()))
	}
	return w.folder.replace(s, data)
}

// named tidies the name of the person at the page, and insists on one.
func named(who *string) error {
	if err := tidy(who); err != nil || *who != "" {
		return err
	}
	return errors.New("enter your name at the top of the page first; the pack records who checked what")
}
