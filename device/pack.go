package device

import (
	"dragoman/internal/packfile"
)

// A Side is one of the two people in a conversation.
type Side int

// The wearer has the headset on, and the guest stands in front of them.
const (
	Wearer Side = iota
	Guest
)

// An Addressee says how the guest is spoken to, in a language where that differs.
type Addressee int

// The addressees.
const (
	Man Addressee = iota
	Woman
)

// A Pack is an open language pack. It is used in place, and each part is
// verified when it is first needed. It is safe for concurrent use.
type Pack struct {
	file *packfile.File
	book packfile.Phrasebook
}

// OpenPack maps the pack at path.
func OpenPack(path string) (*Pack, error) { return newPack(packfile.Open(path)) }

// ParsePack opens a pack in memory, which must not change. Errors call it name.
func ParsePack(name string, data []byte) (*Pack, error) { return newPack(packfile.Parse(name, data)) }

func newPack(file *packfile.File, err error) (*Pack, error) {
	if err != nil {
		return nil, err
	}
	book, err := packfile.OpenPhrasebook(file.File)
	if err != nil {
		return nil, file.Abandon(err)
	}
	return &Pack{file, book}, nil
}

// Close ends the life of the pack, of its phrases, and of its translators and speakers.
func (p *Pack) Close() error { return p.file.Close() }

// Verify reads the whole pack and checks it for damage. It leaves none of it resident.
func (p *Pack) Verify() error { return p.file.Named(p.file.Verify()) }

// Name returns the pack's name, such as "acm-eng".
func (p *Pack) Name() string { return p.file.Meta.Name }

// Language returns the ISO 639-3 code of what a side speaks.
func (p *Pack) Language(side Side) string {
	if side == Wearer {
		return p.file.Meta.Wearer
	}
	return p.file.Meta.Guest
}

// Replies lists the kinds of reply that [Translator.Expect] knows. The caller must not change it.
func (p *Pack) Replies() []string { return p.file.Meta.Replies }

// A Phrase is a fixed phrase, a spoken command, or a prompt of the headset's own.
type Phrase struct {
	ID       string // for a command: cancel, repeat, louder, quieter, pause, resume, man or woman
	Command  bool
	Readback string // what the wearer hears: the phrase as understood, or the command's reply
	Expects  string // the kind of reply that it invites, if any

	toMan, toWoman string
}

// Phrase returns the phrase that a [Result] or [Pack.Prompt] points to, or the zero Phrase for -1.
func (p *Pack) Phrase(i int) Phrase {
	row := p.book.Row(i)
	return Phrase{row.ID, row.Kind == packfile.KindCommand, row.Readback, row.Expects, row.ToMan, row.ToWoman}
}

// Prompt returns what the guest hears. It is empty for a command.
func (ph Phrase) Prompt(to Addressee) string {
	if to == Woman && ph.toWoman != "" {
		return ph.toWoman
	}
	return ph.toMan
}

// Prompt returns the index of one of the headset's own prompts, such as "please_repeat", or -1.
func (p *Pack) Prompt(id string) int {
	for i := range p.book.Len() {
		if row := p.book.Row(i); row.Kind == packfile.KindPrompt && row.ID == id {
			return i
		}
	}
	return -1
}
