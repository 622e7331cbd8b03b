package acoustic

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"dragoman/internal/fileerr"
	"dragoman/tools/internal/features"
)

// sphinxFolder reads the files of a CMUSphinx model; name stands for it in errors.
type sphinxFolder struct {
	files fs.FS
	name  string
}

func (f sphinxFolder) path(file string) string { return filepath.Join(f.name, file) }

func (f sphinxFolder) has(file string) bool {
	_, err := fs.Stat(f.files, file)
	return err == nil
}

// parseFile reads one file of the folder and names it in any error.
func parseFile[T any](f sphinxFolder, file string, parse func([]byte) (T, error)) (result T, err error) {
	data, err := f.read(file)
	if err != nil {
		return result, err
	}
	result, err = parse(data)
	return result, fileerr.Name(f.path(file), err)
}

// model imports the folder. It must hold a PTM model, or a semi-continuous
// one with the same three streams.
func (f sphinxFolder) model() (*Model, error) {
	def, err := parseFile(f, "mdef", parseDefinition)
	if err != nil {
		return nil, err
	}
	m := &Model{Phones: def.phones}
	if m.Silence = m.PhoneIndex("SIL"); m.Silence < 0 {
		return nil, fmt.Errorf("%s: it has no phone SIL", f.path("mdef"))
	}
	m.Phones[m.Silence].Filler = true
	if m.Codebooks, err = f.codebooks(len(m.Phones)); err != nil {
		return nil, err
	}
	if m.Front, err = f.frontEnd(); err != nil {
		return nil, err
	}
	if m.Transitions, err = parseFile(f, "transition_matrices", def.transitions); err != nil {
		return nil, err
	}
	file, parse := "sendump", parseSendump
	if f.has("mixture_weights") { // the more exact of the two
		file, parse = "mixture_weights", parseMixtureWeights
	}
	if m.Senones, err = parseFile(f, file, func(data []byte) ([]Senone, error) {
		return parse(data, def.senones, len(m.Codebooks[0][0]))
	}); err != nil {
		return nil, err
	}
	def.tie(m)
	if len(m.Codebooks) > 1 {
		def.shareByPhone(m)
	}
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", f.name, err)
	}
	return m, nil
}

func (f sphinxFolder) frontEnd() (features.Config, error) {
	const file = "feat.params"
	data, err := f.read(file)
	if err != nil {
		return features.Config{}, err
	}
	return features.ParseSphinxParams(f.path(file), data)
}

func (f sphinxFolder) codebooks(phones int) ([][Streams][]Gaussian, error) {
	means, err := parseFile(f, "means", parseVectors)
	if err != nil {
		return nil, err
	}
	variances, err := parseFile(f, "variances", parseVectors)
	if err != nil {
		return nil, err
	}
	if len(means) != phones && len(means) != 1 {
		return nil, fmt.Errorf("%s: it has %d codebooks for %d phones; only PTM models, with one a phone, can be used", f.name, len(means), phones)
	}
	if len(variances) != len(means) || len(variances[0][0]) != len(means[0][0]) {
		return nil, fmt.Errorf("%s: its means and variances do not match", f.name)
	}
	books := make([][Streams][]Gaussian, len(means))
	for book := range books {
		for stream := range Streams {
			for i, mean := range means[book][stream] {
				g := Gaussian{Mean: mean}
				for d, v := range variances[book][stream][i] {
					g.Var[d] = max(v, MinVariance)
				}
				books[book][stream] = append(books[book][stream], g)
			}
		}
	}
	return books, nil
}

// transitions gives each phone its matrix from a transition_matrices file.
func (def *definition) transitions(data []byte) ([][States][2]float32, error) {
	matrices, err := parseTransitions(data)
	if err != nil {
		return nil, err
	}
	var list [][States][2]float32
	for _, i := range def.matrices {
		if i < 0 || i >= len(matrices) {
			return nil, errors.New("it has fewer matrices than the mdef uses")
		}
		list = append(list, matrices[i])
	}
	return list, nil
}

// shareByPhone points each senone at the codebook of its phone.
func (def *definition) shareByPhone(m *Model) {
	for phone, p := range def.phones {
		for _, s := range p.Senones {
			m.Senones[s].Codebook = phone
		}
	}
	for _, t := range def.triphones {
		for _, s := range t.senones {
			m.Senones[s].Codebook = t.phone
		}
	}
}
