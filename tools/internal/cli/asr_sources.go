package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/internal/lang"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lexicon"
)

// soundSources holds the flags that name an acoustic model and pronunciations.
type soundSources struct {
	am, language, pack string
	dictionaries       []string
}

func (s *soundSources) declareWords(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.language, "lang", "", "pronunciations: the `CODE` of a built-in language, or a language's folder in a pack's sources")
	cmd.Flags().StringArrayVar(&s.dictionaries, "dict", nil, "pronunciations: a CMU dictionary or a lexicon `FILE`; may be repeated")
	cmd.Flags().StringVar(&s.pack, "pack", "", "the language pack `FILE` for --lang CODE (default: the one built in)")
	cmd.MarkFlagsOneRequired("lang", "dict")
}

func (s *soundSources) declareModel(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.am, "am", "", "the acoustic `MODEL`: a CMUSphinx folder, or a file from asr train or asr adapt (default: the pack's for --lang CODE)")
}

func (s *soundSources) isFolder() bool {
	info, err := os.Stat(s.language)
	return strings.ContainsAny(s.language, `/\.`) || err == nil && info.IsDir()
}

func (s *soundSources) lexicon() (words *lexicon.Lexicon, err error) {
	switch {
	case s.language == "":
		words = lexicon.New(lang.Generic("und"))
	case s.isFolder():
		words, err = lexicon.Open(s.language)
	default:
		if words, err = lexicon.Builtin(s.language); err != nil || s.pack != "" {
			// A language without letter-to-sound rules has its dictionary only in the built pack.
			language, err := packLanguage(s.pack, s.language)
			if err != nil {
				return nil, err
			}
			return s.withDictionaries(language.Lexicon)
		}
	}
	if err != nil {
		return nil, err
	}
	return s.withDictionaries(words)
}

func (s *soundSources) withDictionaries(words *lexicon.Lexicon) (*lexicon.Lexicon, error) {
	for _, path := range s.dictionaries {
		entries, err := lexicon.ReadDictionary(path)
		if err != nil {
			return nil, err
		}
		words.Add(entries)
	}
	return words, nil
}

func (s *soundSources) model() (*acoustic.Model, error) {
	if s.am != "" {
		return acoustic.Load(s.am)
	}
	if s.language == "" || s.isFolder() {
		return nil, usagef("give the acoustic model with --am")
	}
	language, err := packLanguage(s.pack, s.language)
	if err != nil {
		return nil, err
	}
	return language.Acoustic, nil
}
