package packsrc

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/textio"
)

// An Entry is a fixed phrase, a spoken command or one of the headset's own prompts.
type Entry struct {
	Place
	packfile.Row
	Topic    string
	Wordings []string // what the wearer may say; none for a prompt
	Checked  string
}

// commands are those that the conversation acts on.
var commands = []string{"cancel", "repeat", "louder", "quieter", "pause", "resume", "man", "woman"}

// An id also names a recording's file, so it must be safe as one on any system.
var validID = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,79}$`)

const idForm = "up to 80 small Latin letters, digits, _ and -"

func (s *Source) readEntries() error {
	toWoman := s.Guest + packfile.WomanSuffix
	guestEntry := func(kind string, at Place, row textio.Row) Entry {
		e := Entry{Place: at, Checked: row.Get(CheckedColumn),
			Row: packfile.Row{Kind: kind, ID: row.Get("id"), ToMan: row.Get(s.Guest), ToWoman: row.Get(toWoman)}}
		if e.ToWoman == e.ToMan {
			e.ToWoman = ""
		}
		return e
	}
	err := s.eachRow(PhrasesFile, []string{"id", s.Wearer, s.Guest}, func(at Place, row textio.Row) error {
		e := guestEntry(packfile.KindPhrase, at, row)
		e.Topic, e.Expects, e.Wordings = row.Get("topic"), strings.ToLower(row.Get("expects")), wordings(row.Get(s.Wearer))
		if len(e.Wordings) > 0 {
			e.Readback = e.Wordings[0]
		}
		return s.add(e)
	})
	if err != nil {
		return err
	}
	if len(s.Entries) == 0 {
		return fmt.Errorf("%s: a pack needs this file, with at least one phrase", s.Path(PhrasesFile))
	}
	err = s.eachRow(CommandsFile, []string{"command", s.Wearer}, func(at Place, row textio.Row) error {
		return s.add(Entry{Place: at, Wordings: wordings(row.Get(s.Wearer)),
			Row: packfile.Row{Kind: packfile.KindCommand, ID: strings.ToLower(row.Get("command")), Readback: row.Get("reply")}})
	})
	if err != nil {
		return err
	}
	err = s.eachRow(PromptsFile, []string{"id", s.Guest}, func(at Place, row textio.Row) error {
		return s.add(guestEntry(packfile.KindPrompt, at, row))
	})
	if err != nil {
		return err
	}
	if err := s.checkIDs(); err != nil {
		return err
	}
	_, err = s.Wordings()
	return err
}

func wordings(cell string) (list []string) {
	for wording := range strings.SplitSeq(cell, "|") {
		if wording = strings.TrimSpace(wording); wording != "" {
			list = append(list, wording)
		}
	}
	return list
}

func (s *Source) add(e Entry) error {
	switch isCommand := e.Kind == packfile.KindCommand; {
	case isCommand && !slices.Contains(commands, e.ID):
		return e.Errorf("%q is not a command; use one of %s", e.ID, strings.Join(commands, ", "))
	case !validID.MatchString(e.ID):
		return e.Errorf("the id %q must be %s", e.ID, idForm)
	case e.Kind != packfile.KindPrompt && len(e.Wordings) == 0:
		return e.Errorf("%s has nothing in the column %s", e.ID, s.Wearer)
	case !isCommand && len(s.Profiles[s.Guest].Words(e.ToMan)) == 0:
		return e.Errorf("%s has no words in the column %s", e.ID, s.Guest)
	case e.Expects != "" && s.Replies[e.Expects] == nil:
		return e.Errorf("%s expects %q, which is no kind in %s", e.ID, e.Expects, RepliesFile)
	}
	s.Entries = append(s.Entries, e)
	return nil
}

// checkIDs makes sure that no two entries would share a recording.
func (s *Source) checkIDs() error {
	taken := map[string]Place{}
	for _, e := range s.Entries {
		names := []string{e.ID, e.ID + packfile.WomanSuffix}
		if e.Kind == packfile.KindCommand {
			names = []string{e.Kind + " " + e.ID}
		}
		for _, name := range names {
			if first, ok := taken[name]; ok {
				return e.Errorf("%q is already taken at %s", name, first)
			}
			taken[name] = e.Place
		}
	}
	return nil
}

// Wordings maps the key of everything that the wearer may say to the index of its entry.
func (s *Source) Wordings() (map[string]int, error) {
	index := map[string]int{}
	for i, e := range s.Entries {
		for _, wording := range e.Wordings {
			key := packfile.WordingKey(s.Profiles[s.Wearer], wording)
			if key == "" {
				return nil, e.Errorf("the wording %q has no words", wording)
			}
			if first, ok := index[key]; ok && first != i {
				return nil, e.Errorf("%q is already a wording of %s at %s; remove one", wording, s.Entries[first].ID, s.Entries[first].Place)
			}
			index[key] = i
		}
	}
	return index, nil
}

// A Prompt is something that the guest may hear. Its name is that of its recording.
type Prompt struct {
	Place
	Name, Text string
	Meaning    string // in the wearer's language; empty for the headset's own prompts
	ToWoman    bool
}

// Prompts lists all that the guest may hear.
func (s *Source) Prompts() (prompts []Prompt) {
	for _, e := range s.Entries {
		if e.ToMan != "" {
			prompts = append(prompts, Prompt{e.Place, e.ID, e.ToMan, e.Readback, false})
		}
		if e.ToWoman != "" {
			prompts = append(prompts, Prompt{e.Place, e.ID + packfile.WomanSuffix, e.ToWoman, e.Readback, true})
		}
	}
	return prompts
}
