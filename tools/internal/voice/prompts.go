package voice

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dragoman/internal/lang"
	"dragoman/internal/voicefile"
	"dragoman/tools/internal/progress"
)

// A Prompt is a text that is played by its name.
type Prompt struct{ ID, Text string }

// A Phone says how one of the language's phones is given to espeak-ng.
type Phone struct {
	Espeak string
	Vowel  bool
}

// A PromptSpec says what a bank of prompts is made from.
type PromptSpec struct {
	Language *lang.Profile
	Prompts  []Prompt
	Espeak   string // one of espeak-ng's voices
	// With Phones, espeak-ng is given the first pronunciation of each word. Without, it reads the text itself.
	Phones     map[string]Phone
	Pronounce  func(word string) ([][]string, error)
	Recordings string // a folder of ID.wav; it need not exist
	Previous   []byte // an earlier bank, or nil
}

// BuildPrompts returns a voice that holds the prompts: a recording where there is one, and else synthetic speech.
func BuildPrompts(ctx context.Context, spec PromptSpec) ([]byte, error) {
	// Recorders and some file systems change the case of a name.
	paths, err := recordings(spec.Recordings, strings.ToLower)
	if err != nil {
		return nil, err
	}
	units, unused := unitSet{}, maps.Clone(paths)
	for _, p := range spec.Prompts {
		if p.ID == "" || len(p.ID) > voicefile.MaxKey || units[p.ID] != nil {
			return nil, fmt.Errorf("the prompt %q needs a name of its own, of 1 to %d bytes", p.ID, voicefile.MaxKey)
		}
		if path, ok := paths[strings.ToLower(p.ID)]; ok {
			delete(unused, strings.ToLower(p.ID))
			units[p.ID], err = recordedClip(path)
		} else {
			units[p.ID], err = spec.synthetic(p)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, path := range slices.Sorted(maps.Values(unused)) {
		progress.Printf(ctx, "warning: %s is not used: no prompt has that name", path)
	}
	s := newStudio(spec.Language, spec.Previous)
	if err := s.lay(ctx, "making the prompts", units.clips()); err != nil {
		return nil, err
	}
	s.contents.Sections[voicefile.Prompts] = units.table()
	return s.finish(units)
}

func (spec *PromptSpec) synthetic(p Prompt) (*clip, error) {
	input := p.Text
	if spec.Espeak == "" {
		return nil, fmt.Errorf("the prompt %s has no recording, and the pack names no espeak-ng voice", p.ID)
	} else if spec.Phones != nil {
		var err error
		if input, err = spec.phonemes(p.Text); err != nil {
			return nil, fmt.Errorf("the prompt %s: %w", p.ID, err)
		}
	}
	return espeakClip(spec.Espeak, input), nil
}
