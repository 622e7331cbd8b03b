package smt

import (
	"fmt"
	"slices"

	"dragoman/internal/atomicfile"
	"dragoman/internal/container"
	"dragoman/internal/lang"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/sections"
	"dragoman/tools/internal/vocab"
)

// Format is described in docs/formats/system.md.
var Format = container.Format{Name: "translation system", Magic: "DRGMSYST", Version: 1}

type manifest struct {
	Tables  int       `msgpack:"tables"`
	Weights []float32 `msgpack:"weights"`
}

func tablePart(table int, part string) string { return fmt.Sprintf("table%d.%s", table, part) }

// Save replaces the file at path with the system.
func (s *System) Save(path string) error {
	data, err := s.marshal()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.WriteFile(path, data)
}

func (s *System) marshal() ([]byte, error) {
	model, err := s.static.model.Marshal()
	if err != nil {
		return nil, err
	}
	parts := []container.Section{
		sections.Of("source.language", s.Source.Marshal()), sections.Words("source.words", s.sourceWords.Words),
		sections.Of("target.language", s.Target.Marshal()), sections.Words("target.words", s.targetWords.Words),
		sections.Of("lm", model)}
	if s.bias != nil {
		bias, err := s.bias.Marshal()
		if err != nil {
			return nil, err
		}
		parts = append(parts, sections.Of("bias", bias))
	}
	for i, t := range s.tables {
		parts = append(parts, sections.Of(tablePart(i, "source"), t.sourceText), sections.Of(tablePart(i, "target"), t.targetText),
			sections.Of(tablePart(i, "phrases"), t.sources), sections.Of(tablePart(i, "entries"), t.entries))
	}
	return Format.Encode(manifest{len(s.tables), s.Weights}, parts)
}

// Open maps a saved system. Its errors name the file.
func Open(path string) (*System, error) {
	f, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	s, err := load(f)
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.close = f.Close
	return s, nil
}

// Close ends the life of an opened system and of its derivations' scores.
func (s *System) Close() error {
	if s.close == nil {
		return nil
	}
	return s.close()
}

func load(f *container.File) (*System, error) {
	var m manifest
	r := sections.NewReader(f, &m)
	s := &System{Weights: m.Weights, sourceWords: vocab.Of(r.Words("source.words")), targetWords: vocab.Of(r.Words("target.words"))}
	source, target := sections.Read[byte](r, "source.language"), sections.Read[byte](r, "target.language")
	modelData := sections.Read[byte](r, "lm")
	var biasData []byte
	if f.Has("bias") {
		biasData = sections.Read[byte](r, "bias")
	}
	for i := range min(m.Tables, MaxTables) {
		s.tables = append(s.tables, &table{sections.Read[int32](r, tablePart(i, "source")), sections.Read[int32](r, tablePart(i, "target")),
			sections.Read[sourcePhrase](r, tablePart(i, "phrases")), sections.Read[entry](r, tablePart(i, "entries"))})
	}
	if r.Err != nil {
		return nil, r.Err
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	var err error
	if s.Source, err = lang.Unmarshal(source); err != nil {
		return nil, err
	}
	if s.Target, err = lang.Unmarshal(target); err != nil {
		return nil, err
	}
	model, err := lm.Unmarshal(modelData)
	if err != nil {
		return nil, err
	}
	var bias *lm.Bias
	if biasData != nil {
		if bias, err = lm.UnmarshalBias(biasData); err != nil {
			return nil, err
		}
	}
	s.setModels(model, bias)
	return s, nil
}

// check makes sure that no index in a loaded system leads outside it.
func (s *System) check() error {
	if len(s.tables) == 0 || s.SetWeights(s.Weights) != nil {
		return Format.Malformed("its weights do not suit its tables")
	}
	for i, t := range s.tables {
		if !t.valid(len(s.sourceWords.Words), len(s.targetWords.Words)) {
			return Format.Malformed("phrase table %d points outside itself", i)
		}
	}
	return nil
}

func (t *table) valid(sourceWords, targetWords int) bool {
	known := func(text []int32, words int) bool {
		return !slices.ContainsFunc(text, func(w int32) bool { return w < 0 || int(w) >= words })
	}
	inside := func(text []int32, start, length int32) bool {
		return start >= 0 && length > 0 && length <= maxPhrase && int(start) <= len(text)-int(length)
	}
	end := int32(0)
	for _, p := range t.sources {
		if !inside(t.sourceText, p.start, p.length) || p.end <= end {
			return false
		}
		end = p.end
	}
	return int(end) == len(t.entries) && known(t.sourceText, sourceWords) && known(t.targetText, targetWords) &&
		!slices.ContainsFunc(t.entries, func(e entry) bool { return !inside(t.targetText, e.start, int32(e.length)) })
}
