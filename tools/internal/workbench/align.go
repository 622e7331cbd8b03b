package workbench

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/elicit"
	"dragoman/tools/internal/packsrc"
)

var answerColumns = []string{"pair", "source", "targets"}

type question struct {
	Pair        int      `json:"pair"`
	Source      int      `json:"source"`
	Guess       int      `json:"guess"`
	SourceWords []string `json:"sourceWords"`
	TargetWords []string `json:"targetWords"`
}

// questions returns the words whose links the aligner is least sure of.
func (w *Workbench) questions(ctx context.Context, _ nothing) ([]question, error) {
	src, err := w.source()
	if err != nil || len(src.Train) == 0 {
		return []question{}, err
	}
	keys := src.TrainingWords(true)
	known, err := src.Answers()
	if err != nil {
		return nil, err
	}
	chosen, err := elicit.Select(ctx, keys, batchSize, elicit.Options{Align: align.Options{Known: known}})
	if err != nil {
		return nil, err
	}
	words, questions := src.TrainingWords(false), []question{}
	for _, q := range chosen {
		questions = append(questions, question{q.Pair, q.Source, q.Target, words[q.Pair].Source, words[q.Pair].Target})
	}
	return questions, nil
}

type answerRequest struct {
	Who      string   `json:"who"`
	Question question `json:"question"`
	Targets  []int    `json:"targets"`
}

func (w *Workbench) answer(_ context.Context, r answerRequest) (nothing, error) {
	if err := named(&r.Who); err != nil {
		return nothing{}, err
	}
	w.editing.Lock()
	defer w.editing.Unlock()
	src, err := w.source()
	if err != nil {
		return nothing{}, err
	}
	q, words := r.Question, src.TrainingWords(false)
	if q.Pair < 0 || q.Pair >= len(words) || !slices.Equal(words[q.Pair].Source, q.SourceWords) || !slices.Equal(words[q.Pair].Target, q.TargetWords) {
		return nothing{}, conflictf("this sentence was changed elsewhere. Skip it.")
	}
	if q.Source < 0 || q.Source >= len(q.SourceWords) || slices.ContainsFunc(r.Targets, func(t int) bool { return t < 0 || t >= len(q.TargetWords) }) {
		return nothing{}, errors.New("the answer names a word that the sentence does not have")
	}
	slices.Sort(r.Targets)
	var targets []string
	for _, target := range slices.Compact(r.Targets) {
		targets = append(targets, strconv.Itoa(target))
	}
	s, err := w.folder.openSheet(packsrc.LinksFile, answerColumns...)
	if err != nil {
		return nothing{}, err
	}
	pair, source := strconv.Itoa(q.Pair), strconv.Itoa(q.Source)
	row := s.find(func(row int) bool { return s.get(row, "pair") == pair && s.get(row, "source") == source })
	if row < len(s.rows) {
		return nothing{}, conflictf("this word has been answered elsewhere. Skip it.")
	}
	s.set(row, "pair", pair)
	s.set(row, "source", source)
	s.set(row, "targets", strings.Join(targets, " "))
	s.set(row, packsrc.CheckedColumn, r.Who)
	return nothing{}, w.folder.save(s)
}

// forgetAnswers drops the answers about a pair, whose indices no longer mean the same words.
func (w *Workbench) forgetAnswers(pair int) error {
	s, err := w.folder.openSheet(packsrc.LinksFile, answerColumns...)
	if err != nil {
		return err
	}
	before := len(s.rows)
	for row := before - 1; row >= 0; row-- {
		if s.get(row, "pair") == strconv.Itoa(pair) {
			s.rows = slices.Delete(s.rows, row, row+1)
		}
	}
	if len(s.rows) == before {
		return nil
	}
	return w.folder.save(s)
}
