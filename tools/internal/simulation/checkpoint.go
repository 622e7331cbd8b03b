package simulation

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"dragoman/internal/atomicfile"
	"dragoman/internal/container"
	"dragoman/tools/internal/sections"
	"dragoman/tools/internal/textio"
)

// checkpointFormat is described in docs/formats/checkpoint.md.
var checkpointFormat = container.Format{Name: "simulation checkpoint", Magic: "DRGMSIMU", Version: 1}

type checkpointMeta struct {
	Fingerprint []byte `msgpack:"fingerprint"`
}

// fingerprint identifies everything that a run depends on.
func fingerprint(c Corpora, s Settings) []byte {
	hash := sha256.New()
	fmt.Fprintln(hash, s.SeedPairs, s.PoolPairs, s.Batch.Sentences, s.Batch.Words, s.Training, s.RuleBytes, s.Random)
	for _, corpus := range slices.Concat(c.Train, c.Dev, c.Test, c.Foreign) {
		fmt.Fprintln(hash, corpus.From, corpus.To, len(corpus.Pairs))
		for _, pair := range corpus.Pairs {
			fmt.Fprintf(hash, "%s\t%s\n", pair.Source, pair.Target)
		}
	}
	return hash.Sum(nil)
}

func (s *Simulation) save(path string, now *state) error {
	body, err := container.Marshal(now)
	if err != nil {
		return err
	}
	data, err := checkpointFormat.Encode(checkpointMeta{s.fingerprint}, []container.Section{sections.Of("state", body)})
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(path, data)
}

// load returns nil if there is no checkpoint.
func (s *Simulation) load(path string) (*state, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	const maxBytes = 1 << 30
	data, err := textio.ReadBytes(path, maxBytes)
	if err != nil {
		return nil, err
	}
	now, err := s.parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; remove it or use another folder", path, err)
	}
	return now, nil
}

func (s *Simulation) parse(data []byte) (*state, error) {
	f, err := checkpointFormat.Parse(data)
	if err != nil {
		return nil, err
	}
	var meta checkpointMeta
	r := sections.NewReader(f, &meta)
	body := sections.Read[byte](r, "state")
	if r.Err != nil {
		return nil, r.Err
	}
	if !bytes.Equal(meta.Fingerprint, s.fingerprint) {
		return nil, errors.New("the checkpoint is from other corpora or settings")
	}
	return s.parseState(body)
}

func (s *Simulation) parseState(body []byte) (*state, error) {
	var now state
	if err := container.Unmarshal(body, &now); err != nil {
		return nil, err
	}
	candidates, languages := len(s.whole.Candidates), len(s.whole.Sources)
	if len(now.Points) == 0 || len(now.Weights) != languages || now.Guesses != nil && len(now.Guesses) != languages ||
		slices.ContainsFunc(now.Chosen, func(i int) bool { return i < 0 || i >= candidates }) ||
		len(s.open(&now)) != candidates-len(now.Chosen) ||
		slices.ContainsFunc(now.Guesses, func(guesses []string) bool { return len(guesses) != candidates }) {
		return nil, checkpointFormat.Malformed("it does not fit the pool")
	}
	return &now, nil
}
