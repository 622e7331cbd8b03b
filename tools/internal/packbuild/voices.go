package packbuild

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/textio"
	"dragoman/tools/internal/voice"
)

// A voice knows what each of its clips was made from, so it is always built, and copies what it can.

func (b *builder) wearerVoice(ctx context.Context) (err error) {
	code := b.src.Wearer
	name, l, settings := packfile.Voice.Of(code), b.languages[code], b.src.Languages[code]
	spec := voice.Spec{Language: l.Profile, Flite: settings.Flite, Espeak: settings.Espeak,
		Dictionary: byWord(l.dictionary), Recordings: b.src.Recordings(code)}
	spec.Previous, _ = b.earlier(Voices, name, nil)
	_, spec.Sentences = packsrc.Sides(b.src.Train)
	for _, e := range b.src.Entries {
		if e.Readback != "" {
			spec.Phrases = append(spec.Phrases, e.Readback)
		}
	}
	targets, err := RuleTargets(b.sections[packfile.Rules])
	if err != nil {
		return err
	}
	for _, target := range targets {
		spec.Words = append(spec.Words, l.Profile.Spoken(target)...)
	}
	slices.Sort(spec.Words)
	spec.Words = slices.Compact(spec.Words)
	own, _, err := ownLexicon(b.src, code)
	if err != nil {
		return err
	}
	spec.Lexicon = byWord(own)
	if b.sections[name], err = voice.Build(ctx, spec); err != nil {
		return fmt.Errorf("%s: the %s voice: %w", b.src.Dir, code, err)
	}
	return nil
}

func (b *builder) guestVoice(ctx context.Context) (err error) {
	code := b.src.Guest
	name, l := packfile.Voice.Of(code), b.languages[code]
	spec := voice.PromptSpec{Language: l.Profile, Espeak: b.src.Languages[code].Espeak,
		Pronounce: l.Lexicon.Pronounce, Recordings: b.src.Recordings(code)}
	spec.Previous, _ = b.earlier(Voices, name, nil)
	for _, phone := range l.Lexicon.Phones {
		if phone.Espeak == "" {
			continue
		}
		if spec.Phones == nil {
			spec.Phones = map[string]voice.Phone{}
		}
		spec.Phones[phone.Name] = voice.Phone{Espeak: phone.Espeak, Vowel: slices.Contains(phone.Classes, "vowel")}
	}
	for _, prompt := range b.src.Prompts() {
		// The voice would find these too, but could not say on which line.
		for _, word := range l.Profile.Spoken(prompt.Text) {
			if _, err := spec.Pronounce(word); err != nil && spec.Phones != nil {
				return prompt.Errorf("%w", err)
			}
		}
		spec.Prompts = append(spec.Prompts, voice.Prompt{ID: prompt.Name, Text: prompt.Text})
	}
	if b.sections[name], err = voice.BuildPrompts(ctx, spec); err != nil {
		return fmt.Errorf("%s: the %s voice: %w", b.src.Dir, code, err)
	}
	return nil
}

// ownLexicon returns the entries of a language's lexicon.tsv, which need not exist, and its path.
func ownLexicon(src *packsrc.Source, code string) (entries []lexicon.Entry, path string, err error) {
	if path, err = textio.Locate(filepath.Join(src.Path(code), "lexicon.tsv")); path != "" {
		entries, err = lexicon.ReadDictionary(path)
	}
	return entries, path, err
}

func byWord(entries []lexicon.Entry) map[string][][]string {
	index := make(map[string][][]string, len(entries))
	for _, e := range entries {
		index[e.Word] = append(index[e.Word], e.Phones)
	}
	return index
}
