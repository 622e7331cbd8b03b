package packbuild

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pelletier/go-toml/v2"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

// LoadLanguage returns one language of src as Build would use it.
func LoadLanguage(ctx context.Context, src *packsrc.Source, code string, opt Options) (*Language, error) {
	b := newBuilder(src, opt)
	err := b.loadLanguage(ctx, code)
	return b.languages[code], err
}

func (b *builder) loadLanguages(ctx context.Context) error {
	if err := b.loadLanguage(ctx, b.src.Wearer); err != nil {
		return err
	}
	return b.loadLanguage(ctx, b.src.Guest)
}

func (b *builder) loadLanguage(ctx context.Context, code string) (err error) {
	parts := map[packfile.Part][]byte{packfile.Profile: b.src.Profiles[code].Marshal()}
	if parts[packfile.Acoustic], err = b.acoustic(ctx, code); err != nil {
		return err
	}
	if parts[packfile.Dictionary], err = b.dictionary(ctx, code); err != nil {
		return err
	}
	if parts[packfile.Lexicon], err = archiveLexicon(b.src.Path(code)); err != nil {
		return err
	}
	l, err := decodeLanguage(b.src.Path(code), b.src.Profiles[code], parts)
	if err != nil {
		return err
	}
	l.Tuning = b.src.Languages[code].Tuning
	tuning, err := toml.Marshal(l.Tuning)
	if err != nil {
		return err
	}
	b.languages[code], b.record.Tuning[code] = l, string(tuning)
	for part, data := range parts {
		b.sections[part.Of(code)] = data
	}
	return nil
}

func (b *builder) acoustic(ctx context.Context, code string) ([]byte, error) {
	path, given := b.Acoustic[code]
	if !given {
		setting := b.src.Languages[code].Acoustic
		if path = b.src.Path(setting); setting == "" || absent(path) {
			return b.inherit(ctx, packfile.Acoustic, code, setting, "make one with 'dragoman asr adapt' or 'asr train'")
		}
	}
	model, err := acoustic.Load(path)
	if err != nil {
		return nil, err
	}
	return model.Encode()
}

func (b *builder) dictionary(ctx context.Context, code string) ([]byte, error) {
	setting := b.src.Languages[code].Dictionary
	if setting == "" {
		return encodeDictionary(nil)
	}
	if absent(b.src.Path(setting)) {
		return b.inherit(ctx, packfile.Dictionary, code, setting, "install it")
	}
	entries, err := lexicon.ReadDictionary(b.src.Path(setting))
	if err != nil {
		return nil, err
	}
	return encodeDictionary(entries)
}

// inherit takes from an earlier pack a model that is not on this machine. A
// setting's name in pack.toml is that of its part.
func (b *builder) inherit(ctx context.Context, part packfile.Part, code, setting, mend string) ([]byte, error) {
	data, from := b.earlier("", part.Of(code), nil)
	why := fmt.Sprintf("languages.%s.%s is not set", code, part)
	if setting != "" {
		why = fmt.Sprintf("languages.%s.%s names %s, which is not there", code, part, setting)
	}
	if from == nil {
		return nil, fmt.Errorf("%s: %s; %s, or give a pack that has it with --base", b.src.Path(packsrc.SettingsFile), why, mend)
	}
	progress.Printf(ctx, "%s; taking it from %s", why, from.Path)
	return data, nil
}

func archiveLexicon(dir string) ([]byte, error) {
	files := map[string][]byte{}
	for _, name := range lexicon.Files {
		path, err := textio.Locate(filepath.Join(dir, name))
		if path != "" {
			files[name], err = textio.ReadBytes(path, textio.MaxFileBytes)
		}
		if err != nil {
			return nil, err
		}
	}
	return encodeArchive(files)
}

func absent(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}
