package voice

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/internal/lang"
	"dragoman/tools/internal/audioio"
)

// audioExtensions tell recordings from the notes and editors' projects beside them.
var audioExtensions = strings.Fields(".wav .wave .flac .mp3 .ogg .oga .opus .m4a .mp4 .aac .amr .3gp .webm .wma .aif .aiff .caf")

// recordings returns the path of each recording in a folder, by the key that keyOf gives for its name.
func recordings(dir string, keyOf func(name string) string) (map[string]string, error) {
	files, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	paths := map[string]string{}
	for _, file := range files {
		name, extension := file.Name(), filepath.Ext(file.Name())
		if strings.HasPrefix(name, ".") || !slices.Contains(audioExtensions, strings.ToLower(extension)) {
			continue
		}
		path, key := filepath.Join(dir, name), keyOf(strings.TrimSuffix(name, extension))
		if key == "" {
			return nil, fmt.Errorf("%s: its name has no word in it; name it for what it says", path)
		} else if other, twice := paths[key]; twice {
			return nil, fmt.Errorf("%s: %s is a recording of the same; remove one", path, filepath.Base(other))
		}
		paths[key] = path
	}
	return paths, nil
}

// recordedWords returns the recordings in a folder whose files are named for what they say.
func recordedWords(language *lang.Profile, dir string) (unitSet, error) {
	paths, err := recordings(dir, func(name string) string {
		if texts := parseAll(language, []string{name}); len(texts) > 0 {
			return texts[0].key()
		}
		return ""
	})
	if err != nil {
		return nil, err
	}
	units := unitSet{}
	for key, path := range paths {
		if units[key], err = recordedClip(path); err != nil {
			return nil, err
		}
	}
	return units, nil
}

func recordedClip(path string) (*clip, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, f); err != nil {
		return nil, err
	}
	c := &clip{recorded: true, budget: recordingBudget}
	c.Hash = hashOf("recording", sum.Sum(nil), c.budget)
	c.produce = func(ctx context.Context, _ *entry) ([]int16, error) {
		samples, err := audioio.ReadFile(ctx, path)
		if err != nil {
			return nil, err
		}
		if samples, err = condition(samples); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return samples, nil
	}
	return c, nil
}
