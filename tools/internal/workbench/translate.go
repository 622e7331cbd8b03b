package workbench

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/selection"
	"dragoman/tools/internal/textio"
)

const (
	// poolFile holds untranslated sentences of the guest's language, one a line.
	poolFile = "corpus/pool.txt"
	// batchSize is about ten minutes of work.
	batchSize = 20
)

type sentence struct {
	Text  string `json:"text"`
	Draft string `json:"draft"` // what the rules make of it now
}

// batch returns the sentences that are most worth translating next.
func (w *Workbench) batch(ctx context.Context, _ nothing) ([]sentence, error) {
	src, err := w.source()
	if err != nil {
		return nil, err
	}
	texts := selection.Texts{Seed: []*textio.Corpus{src.Corpus(src.Train)}}
	if len(src.Dev) > 0 {
		texts.Dev = []*textio.Corpus{src.Corpus(src.Dev)}
	}
	if texts.Pool, err = w.readPools(src); err != nil || len(texts.Pool) == 0 {
		return []sentence{}, err
	}
	chosen, err := selection.Choose(ctx, texts, "", selection.Limit{Sentences: batchSize})
	if err != nil {
		return nil, err
	}
	translator, noDrafts := w.trial.translator(src)
	batch := make([]sentence, len(chosen))
	for i, at := range chosen {
		if batch[i].Text = texts.Pool[at][0]; noDrafts == nil {
			batch[i].Draft = string(translator.Translate([]byte(batch[i].Text)).Text)
		}
	}
	return batch, nil
}

// readPools leaves out the sentences that the corpus has, so a test sentence cannot reach training.
func (w *Workbench) readPools(src *packsrc.Source) (pool []selection.Entry, err error) {
	paths := slices.Clone(w.Pools)
	if _, err := os.Stat(w.folder.path(poolFile)); err == nil {
		paths = append(paths, w.folder.path(poolFile))
	}
	for _, path := range paths {
		entries, err := selection.ReadPool(path, []string{src.Guest})
		if err != nil {
			return nil, err
		}
		pool = append(pool, entries...)
	}
	known := translated(src)
	return slices.DeleteFunc(pool, func(e selection.Entry) bool {
		_, ok := known[sentenceKey(src, e[0])]
		return ok || sentenceKey(src, e[0]) == ""
	}), nil
}

func sentenceKey(src *packsrc.Source, text string) string {
	return strings.Join(src.Profiles[src.Guest].Keys(text), " ")
}

func translated(src *packsrc.Source) map[string]string {
	known := map[string]string{}
	for _, pair := range slices.Concat(src.Train, src.Dev, src.Test) {
		known[sentenceKey(src, pair.Guest)] = pair.Wearer
	}
	return known
}

type poolRequest struct {
	Text string `json:"text"` // a sentence a line
}

func (w *Workbench) addToPool(_ context.Context, r poolRequest) (added int, err error) {
	w.editing.Lock()
	defer w.editing.Unlock()
	var lines []string
	if _, err := os.Stat(w.folder.path(poolFile)); err == nil {
		if lines, err = textio.ReadLines(w.folder.path(poolFile)); err != nil {
			return 0, err
		}
	}
	for line := range strings.Lines(r.Text) {
		if err := tidy(&line); err != nil {
			return 0, err
		} else if line != "" {
			lines, added = append(lines, line), added+1
		}
	}
	if added == 0 {
		return 0, errors.New("there is no sentence to add")
	}
	return added, w.folder.write(poolFile, []byte(strings.Join(lines, "\n")+"\n"))
}

type translationRequest struct {
	Who    string `json:"who"`
	Source string `json:"source"`
	Target string `json:"target"`
}

func (w *Workbench) addTranslation(_ context.Context, r translationRequest) (nothing, error) {
	if err := errors.Join(named(&r.Who), tidy(&r.Source, &r.Target)); err != nil {
		return nothing{}, err
	}
	if r.Source == "" || r.Target == "" {
		return nothing{}, errors.New("type the translation, or skip the sentence")
	}
	w.editing.Lock()
	defer w.editing.Unlock()
	src, err := w.source()
	if err != nil {
		return nothing{}, err
	}
	if other, ok := translated(src)[sentenceKey(src, r.Source)]; ok {
		return nothing{}, conflictf(`this sentence is already translated as "%s". Change that under Review.`, other)
	}
	s, err := w.folder.openSheet(packsrc.TrainFile, src.Guest, src.Wearer)
	if err != nil {
		return nothing{}, err
	}
	row := len(s.rows)
	s.set(row, src.Guest, r.Source)
	s.set(row, src.Wearer, r.Target)
	s.set(row, packsrc.CheckedColumn, r.Who)
	return nothing{}, w.saveChecked(s, nil)
}

// exportSheet returns sentences as a spreadsheet, for a translator who is somewhere else.
func (w *Workbench) exportSheet(_ context.Context, sentences []string) ([]byte, error) {
	w.editing.Lock()
	defer w.editing.Unlock()
	path, err := w.folder.workFile("batch.xlsx")
	if err != nil {
		return nil, err
	}
	entries := make([]selection.Entry, len(sentences))
	for i, text := range sentences {
		entries[i] = selection.Entry{text}
	}
	_ = os.Remove(path) // WriteSheet replaces nothing, and says so if this failed
	if err := selection.WriteSheet(path, []string{w.settings.Guest}, w.settings.Wearer, entries); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}
