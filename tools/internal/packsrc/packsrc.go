// Package packsrc reads the folder from which a language pack is built, and
// checks that its files agree with each other. Every text keeps its file and
// line, so that a later stage can say where a fault came from.
package packsrc

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"dragoman/internal/fileerr"
	"dragoman/internal/lang"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/textio"
)

// The files of a pack's folder. Only the first two must be there.
const (
	SettingsFile = "pack.toml"
	PhrasesFile  = "phrases.tsv"
	CommandsFile = "commands.tsv"
	PromptsFile  = "prompts.tsv"
	RepliesFile  = "replies.tsv"
	RulesFile    = "rules.tsv"
	TrainFile    = "corpus/train.tsv"
	DevFile      = "corpus/dev.tsv"
	TestFile     = "corpus/test.tsv"
	// LinksFile holds people's answers on which words of TrainFile translate each other.
	LinksFile = "corpus/links.tsv"
	// RecordingsFolder has a folder for each language.
	RecordingsFolder = "recordings"
)

// CheckedColumn is the optional column that names who has checked a row.
const CheckedColumn = "checked"

// A Source is the content of a pack's folder.
type Source struct {
	Dir string
	Settings
	Profiles map[string]*lang.Profile // by language code

	Entries []Entry           // phrases, then commands, then prompts
	Replies map[string][]Text // by kind

	Rules, Train, Dev, Test []Pair

	edits map[string][]byte
}

// A Place is a line of a file.
type Place struct {
	File string
	Line int // 0 for the file as a whole
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Errorf returns an error that starts with the place.
func (p Place) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", p, fmt.Errorf(format, args...))
}

// A Text is a cell and where it stands.
type Text struct {
	Place
	Text string
}

// A Pair is the guest's words and what the wearer should hear for them.
type Pair struct {
	Place
	Guest, Wearer string
	Checked       string
}

// Load reads the pack in dir.
func Load(dir string) (*Source, error) { return LoadEdited(dir, nil) }

// LoadEdited reads the pack as it would be if the named tables had the given content.
func LoadEdited(dir string, edits map[string][]byte) (*Source, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, fileerr.Name(dir, err)
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s: not a folder; name the folder that holds %s", dir, SettingsFile)
	}
	settings, err := readSettings(dir)
	if err != nil {
		return nil, err
	}
	s := &Source{Dir: dir, Settings: settings, edits: edits, Profiles: map[string]*lang.Profile{}, Replies: map[string][]Text{}}
	for _, code := range []string{s.Wearer, s.Guest} {
		if s.Profiles[code], err = languages.Load(s.Path(code)); err != nil {
			return nil, err
		}
	}
	for _, read := range []func() error{
		s.readReplies, s.readEntries,
		s.pairReader(RulesFile, &s.Rules), s.pairReader(TrainFile, &s.Train),
		s.pairReader(DevFile, &s.Dev), s.pairReader(TestFile, &s.Test),
	} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	if len(s.Rules)+len(s.Train) == 0 {
		return nil, fmt.Errorf("%s: nothing to translate the guest's words with; add %s or %s", dir, RulesFile, TrainFile)
	}
	return s, nil
}

// Path returns where a file that the pack names lies.
func (s *Source) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(s.Dir, filepath.FromSlash(name))
}

// Recordings returns the folder of a language's recordings, which need not exist.
func (s *Source) Recordings(code string) string { return s.Path(RecordingsFolder + "/" + code) }

// Suites lists the tables in the folder checks, whose translations must keep what their rows say.
func (s *Source) Suites() (paths []string, err error) {
	names, err := fs.Glob(os.DirFS(s.Dir), "checks/*")
	for _, name := range names {
		if textio.TableName(path.Base(name)) != "" {
			paths = append(paths, s.Path(name))
		}
	}
	return paths, err
}

// eachRow visits the rows of a table that need not exist.
func (s *Source) eachRow(name string, columns []string, visit func(Place, textio.Row) error) (err error) {
	var table *textio.Table
	if edited, ok := s.edits[name]; ok {
		table, err = textio.ParseTable(s.Path(name), edited, columns...)
	} else {
		table, err = textio.OptionalTable(os.DirFS(s.Dir), s.Dir, name, columns...)
	}
	if err != nil {
		return err
	}
	for _, row := range table.Rows {
		if err := visit(Place{table.Path, row.Line}, row); err != nil {
			return err
		}
	}
	return nil
}

func (s *Source) readReplies() error {
	return s.eachRow(RepliesFile, []string{"kind", s.Guest}, func(at Place, row textio.Row) error {
		kind := strings.ToLower(row.Get("kind"))
		if kind == "" || row.Get(s.Guest) == "" {
			return at.Errorf("a row needs a kind and a reply")
		} else if !validID.MatchString(kind) {
			return at.Errorf("the kind %q must be %s", kind, idForm)
		}
		s.Replies[kind] = append(s.Replies[kind], Text{at, row.Get(s.Guest)})
		return nil
	})
}

func (s *Source) pairReader(name string, pairs *[]Pair) func() error {
	return func() error {
		twin := s.Path(strings.TrimSuffix(name, "tsv") + s.Guest)
		if _, err := os.Stat(twin); err == nil {
			return fmt.Errorf("%s: a pack keeps both languages in one table; put this text in %s, under the header %s and %s", twin, name, s.Guest, s.Wearer)
		}
		return s.eachRow(name, []string{s.Guest, s.Wearer}, func(at Place, row textio.Row) error {
			*pairs = append(*pairs, Pair{at, textio.Plain(row.Get(s.Guest)), textio.Plain(row.Get(s.Wearer)), row.Get(CheckedColumn)})
			return nil
		})
	}
}

// ReplyKinds lists the kinds of reply, sorted.
func (s *Source) ReplyKinds() []string { return slices.Sorted(maps.Keys(s.Replies)) }

// Sides returns the guest's texts and the wearer's.
func Sides(pairs []Pair) (guest, wearer []string) {
	for _, p := range pairs {
		guest, wearer = append(guest, p.Guest), append(wearer, p.Wearer)
	}
	return guest, wearer
}
