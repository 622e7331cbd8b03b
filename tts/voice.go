// Package tts speaks by joining stored sound. It uses integers only, and does
// not allocate once it has started.
//
// A Voice is a file made on the host: compressed prompts, phrases and running
// speech, with pronunciations. A Speaker turns text into a queue of stretches of
// that sound. It takes the longest phrase or recorded word that the voice holds
// whole. For the other words it looks up or guesses the phones, and chooses the
// diphones that suit their places and join best; where the voice has said a word
// or a run of words, those join for nothing. Read then decodes the queue into
// the caller's buffer as 16 kHz mono, lining up and cross-fading each join.
package tts

import (
	"fmt"
	"io"

	"dragoman/internal/lang"
	"dragoman/internal/voicefile"
)

// A Voice is the stored sound of one language. It is safe for concurrent use.
type Voice struct {
	file     *voicefile.File
	language *lang.Profile
	likeness []byte
}

// Open reads the header of the voice in the first size bytes of r. The rest is
// read, and checked against its checksums, as it is needed.
func Open(r io.ReaderAt, size int64) (*Voice, error) {
	file, err := voicefile.Open(r, size)
	if err != nil {
		return nil, err
	}
	reader := file.NewReader()
	v := &Voice{file: file, likeness: reader.Bytes(voicefile.Likeness)}
	profile := reader.Bytes(voicefile.Language)
	if err := reader.Err(); err != nil {
		return nil, err
	}
	if v.language, err = lang.Unmarshal(profile); err != nil {
		return nil, fmt.Errorf("the voice is damaged: %w", err)
	}
	return v, nil
}

// Units returns how many prompts, phrases and words the voice was built for,
// and how many of them are synthetic rather than recorded by a person.
func (v *Voice) Units() (all, synthetic int) { return int(v.file.Units), int(v.file.Synthetic) }
