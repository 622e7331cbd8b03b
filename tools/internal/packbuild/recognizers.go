package packbuild

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"dragoman/internal/asrfile"
	"dragoman/internal/packfile"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/progress"
)

func (b *builder) wearerRecognizer(ctx context.Context) error {
	code := b.src.Wearer
	vocabulary, wordings, err := WearerWordings(b.src, b.languages[code])
	if err != nil {
		return err
	}
	return b.recognizer(ctx, code, vocabulary, wordings, func(in *asrbuild.Input) error {
		for _, w := range wordings {
			in.Phrases = append(in.Phrases, asrbuild.Phrase{Words: w.Words, ID: w.Entry})
		}
		return nil
	})
}

// GuestRecognizer compiles the guest's recognizer alone, as Build would with these models.
func GuestRecognizer(ctx context.Context, src *packsrc.Source, l *Language) ([]byte, error) {
	b := newBuilder(src, Options{})
	b.languages[src.Guest] = l
	err := b.guestRecognizer(ctx)
	return b.sections[packfile.Recognizer.Of(src.Guest)], err
}

func (b *builder) guestRecognizer(ctx context.Context) error {
	code := b.src.Guest
	text, err := ReadGuestText(b.src, b.languages[code])
	if err != nil {
		return err
	}
	b.record.Counts.Vocabulary = len(text.Words)
	inputs := []any{text.Sentences, b.src.NGram}
	for _, kind := range b.src.ReplyKinds() {
		inputs = append(inputs, kind, text.Replies[kind])
	}
	return b.recognizer(ctx, code, text.Vocabulary, inputs, func(in *asrbuild.Input) (err error) {
		in.Expectations = text.Replies
		in.LM, err = text.NGram(b.src.NGram)
		return err
	})
}

// NGram estimates the language model, in which every word of the vocabulary can occur.
func (g *GuestText) NGram(settings packsrc.NGramSettings) (*lm.Model, error) {
	return lm.Estimate(g.Sentences, lm.Options{
		Order: settings.Order, UnseenShare: settings.UnseenShare, Vocabulary: slices.Sorted(maps.Keys(g.Words)),
	})
}

// recognizer fills a language's recognizer. What finish adds to the compiler's input must follow from grammar.
func (b *builder) recognizer(ctx context.Context, code string, v *Vocabulary, grammar any, finish func(*asrbuild.Input) error) error {
	l := b.languages[code]
	inputs := []any{asrfile.Format.Version, b.sections[packfile.Acoustic.Of(code)], b.record.Tuning[code], grammar}
	for _, word := range v.Sorted() {
		for _, phone := range slices.Concat(word.Pronunciations...) {
			if l.Acoustic.PhoneIndex(phone) < 0 {
				return word.Place.Errorf("%q is pronounced with %s, a phone that the acoustic model lacks; mend it in %s/lexicon.tsv", word.Text, phone, code)
			}
		}
		inputs = append(inputs, word.Text, word.Pronunciations)
	}
	return b.section(Recognizers, packfile.Recognizer.Of(code), inputs, func() ([]byte, error) {
		progress.Printf(ctx, "compiling the %s recognizer, of %d words", code, len(v.Words))
		in := asrbuild.Input{Acoustic: l.Acoustic, Pronounce: v.pronounce, Tuning: l.Tuning}
		var data []byte
		err := finish(&in)
		if err == nil {
			data, err = asrbuild.Build(ctx, in)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: the %s recognizer: %w", b.src.Dir, code, err)
		}
		return data, nil
	})
}
