package packsrc

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"

	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/textio"
)

// Settings is pack.toml.
type Settings struct {
	Provenance string `toml:"provenance"`
	Wearer     string `toml:"wearer"`
	Guest      string `toml:"guest"`
	// MaxBytes is the room that the board has for a pack.
	MaxBytes int `toml:"max_bytes"`
	// RuleBytes is the most that the rule table may take.
	RuleBytes int `toml:"rule_bytes"`

	NGram     NGramSettings               `toml:"ngram"`
	Languages map[string]LanguageSettings `toml:"languages"`
}

// NGramSettings shape the language model of the guest's recognizer.
type NGramSettings struct {
	Order int `toml:"order"`
	// ReplyWeight is how many sentences of the corpus each reply counts for.
	ReplyWeight int `toml:"reply_weight"`
	// UnseenShare is the probability that goes to the words which no sentence has.
	UnseenShare float64 `toml:"unseen_share"`
}

// LanguageSettings say where a language's models come from. Paths are relative to the pack's folder.
type LanguageSettings struct {
	Acoustic   string          `toml:"acoustic"`   // a CMUSphinx folder, or a file from asr train or asr adapt
	Dictionary string          `toml:"dictionary"` // pronunciations for what lexicon.tsv lacks
	Flite      string          `toml:"flite"`      // the voice that speaks to the wearer
	Espeak     string          `toml:"espeak"`     // the voice that speaks to the guest
	Tuning     asrbuild.Tuning `toml:"tuning"`
}

// Name returns the pack's name: the guest's language, then the wearer's.
func (s *Settings) Name() string { return s.Guest + "-" + s.Wearer }

var languageCode = regexp.MustCompile(`^[a-z]{3}$`)

// readSettings reads the pack.toml in dir.
func readSettings(dir string) (Settings, error) {
	s := Settings{MaxBytes: 24_000_000, RuleBytes: 256 << 10, NGram: NGramSettings{Order: 3, ReplyWeight: 5, UnseenShare: 0.2}}
	path := filepath.Join(dir, SettingsFile)
	if err := textio.ReadTOML(path, &s); err != nil {
		return s, err
	}
	fail := func(format string, args ...any) (Settings, error) {
		return s, fmt.Errorf("%s: %s", path, fmt.Sprintf(format, args...))
	}
	switch {
	case !languageCode.MatchString(s.Wearer) || !languageCode.MatchString(s.Guest) || s.Wearer == s.Guest:
		return fail("wearer and guest must be two ISO 639-3 codes, of three small letters each")
	case s.MaxBytes <= 0 || s.RuleBytes <= 0:
		return fail("max_bytes and rule_bytes must be above 0")
	case s.NGram.Order < 1 || s.NGram.Order > 3:
		return fail("the n-gram's order must be 1, 2 or 3")
	case s.NGram.ReplyWeight < 0 || s.NGram.ReplyWeight > 100:
		return fail("reply_weight must be from 0 to 100")
	case !(s.NGram.UnseenShare >= 0 && s.NGram.UnseenShare <= 0.9):
		return fail("unseen_share must be from 0 to 0.9")
	}
	for _, code := range slices.Sorted(maps.Keys(s.Languages)) {
		if code != s.Wearer && code != s.Guest {
			return fail("[languages.%s] is neither the wearer's language nor the guest's", code)
		}
	}
	return s, nil
}
