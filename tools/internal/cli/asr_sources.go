package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dragoman/internal/lang"
	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/packbuild"
)

// soundSources holds the flags that name an acoustic model and pronunciations.
type soundSources struct {
	am, language, pack string
	dictionaries       []string
	fromPack           *packbuild.Language // once it has been read
}

func (s *soundSources) declareWords(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.language, "lang", "", "pronunciations: the `CODE` of a built-in language, or a language's folder in a pack's sources")
	cmd.Flags().StringArrayVar(&s.dictionaries, "dict", nil, "pronunciations: a CMU dictionary or a lexicon `FILE`, which wins over --lang and over any later --dict")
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

// lexicon returns the language's pronunciations under those of the dictionaries, of which the first wins.
func (s *soundSources) lexicon() (*lexicon.Lexicon, error) {
	words, err := s.languageLexicon()
	if err != nil {
		return nil, err
	}
	for _, path := range slices.Backward(s.dictionaries) {
		entries, err := lexicon.ReadDictionary(path)
		if err != nil {
			return nil, err
		}
		words.Override(entries)
	}
	return words, nil
}

func (s *soundSources) languageLexicon() (*lexicon.Lexicon, error) {
	switch {
	case s.language == "":
		return lexicon.New(lang.Generic("und")), nil
	case s.isFolder():
		return lexicon.Open(s.language)
	case s.pack == "":
		// A language without letter-to-sound rules has its dictionary only in the built pack.
		if words, err := lexicon.Builtin(s.language); err == nil {
			return words, nil
		}
	}
	language, err := s.packed()
	if err != nil {
		return nil, err
	}
	return language.Lexicon, nil
}

func (s *soundSources) packed() (language *packbuild.Language, err error) {
	if s.fromPack == nil {
		s.fromPack, err = packLanguage(s.pack, s.language)
	}
	return s.fromPack, err
}

func (s *soundSources) model() (*acoustic.Model, error) {
	if s.am != "" {
		return acoustic.Load(s.am)
	}
	if s.language == "" || s.isFolder() {
		return nil, usagef("give the acoustic model with --am")
	}
	language, err := s.packed()
	if err != nil {
		return nil, err
	}
	return language.Acoustic, nil
}
