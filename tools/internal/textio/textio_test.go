package textio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"dragoman/internal/damage"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func encode(t testing.TB, e encoding.Encoding, text string) string {
	t.Helper()
	out, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func workbook(t testing.TB, sheets ...[][]string) string {
	t.Helper()
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, _ = book.NewSheet(name)
		for j, row := range rows {
			_ = book.SetSheetRow(name, fmt.Sprint("B", j+2), &row)
		}
	}
	out, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// write makes files from pairs of name and content, and returns the first one's path.
func write(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, files[0])
}

func sides(c *Corpus) []string { return slices.Concat(c.Sources(), c.Targets()) }

const clean = "acm\teng\nوين البيت؟\tWhere is the house?\nگال لا\tHe said \"no\", twice\n"

var cleanSides = []string{"وين البيت؟", "گال لا", "Where is the house?", `He said "no", twice`}

const memory = `<?xml version="1.0" encoding="windows-1256"?><tmx version="1.4"><header srclang="ar-IQ"/><body>
<tu><note>skip</note><tuv xml:lang="EN-US"><seg>Where is the <bpt i="1">&lt;b&gt;</bpt>house<ept i="1">&lt;/b&gt;</ept>?</seg></tuv>
<tuv xml:lang="ar-IQ"><seg>وين البيت؟</seg></tuv></tu>
<tu><tuv lang="acm"><seg>گال
 لا</seg></tuv><tuv xml:lang="en"><seg>He said &quot;no&quot;, <hi>twice</hi></seg></tuv></tu></body></tmx>`

func TestEveryWayToSaveACorpusReadsTheSame(t *testing.T) {
	rows := [][]string{{"Field notes"}, {"ACM", "English"}, {cleanSides[0], cleanSides[2]}, {}, {cleanSides[1], cleanSides[3]}}
	for name, files := range map[string][]string{
		"clean":         {"c.tsv", clean},
		"mark":          {"c.tsv", "\uFEFF" + clean},
		"CRLF":          {"c.tsv", strings.ReplaceAll(clean, "\n", "\r\n")},
		"CR":            {"c.tsv", strings.ReplaceAll(clean, "\n", "\r")},
		"no last end":   {"c.tsv", strings.TrimSpace(clean)},
		"UTF-16":        {"c.txt", encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean)},
		"UTF-16 bare":   {"c.txt", encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean)},
		"Windows-1256":  {"c.txt", encode(t, charmap.Windows1256, clean)},
		"gzip":          {"c.gz", zipped(clean)},
		"title":         {"c.tsv", "Field notes, day 2\nSaved\tMonday\n\n" + strings.Replace(clean, "acm\teng\n", " ACM \tEng\t\n\t\t\n\n", 1)},
		"joined":        {"c.tsv", strings.Replace(clean, "گال", "\uFEFFacm\teng\nگال", 1)},
		"marks":         {"c.tsv", strings.ReplaceAll(clean, "\t", "\u200F\t\u202A")},
		"colours":       {"c.tsv", strings.Replace(clean, "house", "\x1B[1;32mhouse\x1B[0m", 1)},
		"markup":        {"c.tsv", strings.NewReplacer(`"`, "&quot;", " the house", "<br/>the <font color=red><i>house</i></font>").Replace(clean)},
		"Excel tabs":    {"c.txt", strings.Replace(clean, cleanSides[3], `"He said ""no"", twice"`, 1)},
		"commas":        {"c.csv", "acm,eng\nوين البيت؟,\"Where is\nthe house?\"\nگال لا, \"He said \"\"no\"\", twice\"\n"},
		"semicolons":    {"c.csv", "sep=;\n\"acm\";\"eng\"\nوين البيت؟;Where is the house?\nگال لا;He said \"no\", twice\n"},
		"numbered rows": {"c.csv", "id;acm;eng\n1;وين البيت؟;Where is the house?\n2;گال لا;He said \"no\", twice\n"},
		"triple bar":    {"c.txt", strings.ReplaceAll(clean, "\t", "|||")},
		"xlsx":          {"c.xlsx", workbook(t, [][]string{{"Read me"}}, rows)},
		"TMX":           {"c.tmx", encode(t, charmap.Windows1256, memory)},
		"twins":         {"c.acm", cleanSides[0] + "\n" + cleanSides[1] + "\n\n", "c.en.gz", zipped(cleanSides[2] + "\n" + cleanSides[3]), "c.tsv", ""},
	} {
		c, err := ReadCorpus(write(t, files...), "", "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if c.From != "acm" || c.To != "eng" || !slices.Equal(sides(c), cleanSides) {
			t.Errorf("%s: got %s to %s, %q", name, c.From, c.To, sides(c))
		}
	}
}

func TestCorpusCells(t *testing.T) {
	for _, c := range []struct {
		name, text, from, to string
		want                 []string
	}{
		{"Windows-1252", encode(t, charmap.Windows1252, "spa\teng\n¿Él está?\tHe’s in\n"), "", "", []string{"¿Él está?", "He’s in"}},
		{"quotes in the text", "spa\teng\n\"Sí\", dijo\t\"Yes\"\n", "", "", []string{`"Sí", dijo`, `"Yes"`}},
		{"quotes on two rows", "spa\teng\n\"a\tb\nc\td\"\n", "", "", []string{`"a`, "c", "b", `d"`}},
		{"quotes in two cells", "spa\teng\n\"a\tb\"\n", "", "", []string{`"a`, `b"`}},
		{"tokenised quotes", "ces\teng\n\" ano \"\t\" yes \"\n", "", "", []string{`" ano "`, `" yes "`}},
		{"signs that are no markup", "spa\teng\na <b y c> d\tR&D; <unk>\n", "", "", []string{"a <b y c> d", "R&D; <unk>"}},
		{"empty sides", "spa\teng\na\t\n\tb\nc\n", "", "", []string{"a", "", "c", "", "b", ""}},
		{"control bytes", "spa\teng\na\x00b\rc\x0c\td\n", "", "", []string{"a b c", "d"}},
		{"bars without a header", "la casa|||the house\nsol ||| sun\n ||| x\n", "", "", []string{"la casa", "sol", "", "the house", "sun", "x"}},
		{"tabs without a header", "hola\thello\n", "spa", "eng", []string{"hola", "hello"}},
		{"chosen columns", "spa\tfra\ten\na\tb\tc\n", "eng", "FR", []string{"c", "b"}},
		{"reversed", "spa\teng\na\tb\n", "eng", "", []string{"b", "a"}},
	} {
		if got, err := ReadCorpus(write(t, "c.txt", c.text), c.from, c.to); err != nil || !slices.Equal(sides(got), c.want) {
			t.Errorf("%s: got %v, %v", c.name, got, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	table := [][]string{{"acm", "eng"}}
	for want, files := range map[string][]string{
		"c: the file is empty":             {"c", " \n"},
		"c:3: this line is not valid":      {"c", "spa\teng\nsí\tyes\nm\xe1s\tmore\n"},
		"c:2: this line is not valid":      {"c", "acm\teng\nوين\xd8\twhere\n"},
		"c:3: this line is in another":     {"c", "spa\teng\nm\xe1s all\xe1 est\xe1\tmore\nsí\tyes\n"},
		"c:2: the text is neither":         {"c", encode(t, charmap.Windows1251, "rus\teng\nгде находится больница\twhere\n")},
		"c:3: the text is neither":         {"c", encode(t, charmap.Windows1250, "ces\teng\n\npříliš žluťoučký\ttoo\n")},
		"c:2: the row has 3 cells":         {"c", "spa,eng\nsí,yes, sir\n"},
		"c:3: a cell starts with a quote":  {"c", "spa,eng\na,b\nsí,\"yes\nno,no\n"},
		"c:1: two columns are named":       {"c", "spa\teng\teng\n"},
		"c: no header names the languages": {"c", "hola\thello\nsol\tsun\n"},
		"c: there is only one column":      {"c", "eng\nhello, you, there\n"},
		"c:2: the line must have":          {"c", "la casa ||| house\nperro\n"},
		"c:2: the line is longer":          {"c", "spa\teng\n" + strings.Repeat("a", maxLineBytes+1)},
		"c:2: a sentence has 1001 words":   {"c", "spa\teng\n" + strings.Repeat("a ", maxSentenceWords+1)},
		"more lines than the limit":        {"c", strings.Repeat("\n", maxLines+1)},
		"c: the compressed file is cut":    {"c", zipped(clean)[:60]},
		"c: the file is not text":          {"c", "RIFF\x24\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00"},
		"an old or encrypted Office file":  {"c", "\xD0\xCF\x11\xE0"},
		"not a readable .xlsx":             {"c", "PK\x03\x04"},
		"both have the table":              {"c", workbook(t, table, table)},
		"the XML is faulty":                {"c", "<tmx>\n<body>"},
		"not a TMX":                        {"c", "<?xml version=\"1.0\"?><html/>"},
		"more than 100 levels":             {"c", "<tmx>" + strings.Repeat("<a>", 200)},
		"c.es has 2 lines and":             {"c.es", "a\nb\n", "c.en", "a\n"},
		"choose two with --from and --to":  {"c.es", "a\n", "c.en", "a\n", "c.fr", "a\n"},
	} {
		if _, err := ReadCorpus(write(t, files...), "", ""); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	path := write(t, "c", "")
	if err := os.Truncate(path, MaxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadLines(path); err == nil || !strings.Contains(err.Error(), "limit of 512 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestTwinsByTheirSharedName(t *testing.T) {
	path := write(t, "news.es-en.en", "yes\n\n", "news.es-en.es", "sí\nno\n")
	c, err := ReadCorpus(strings.TrimSuffix(path, ".en"), "", "")
	if err != nil || c.From != "spa" || !slices.Equal(sides(c), []string{"sí", "no", "yes", ""}) {
		t.Errorf("got %v, %v", c, err)
	}
}

func TestTable(t *testing.T) {
	table, err := ParseTable("t", []byte("Lexicon;;\n\nPhones;Word;ACM f\n;;\nK AE T;cat\n"), "word", "phones", "acm_f")
	if err != nil || len(table.Rows) != 1 {
		t.Fatalf("got %v, %v", table, err)
	}
	if row := table.Rows[0]; row.Get("word") != "cat" || row.Get("acm_f") != "" || row.Errorf("odd").Error() != "t:5: odd" {
		t.Errorf("got %v", row)
	}
	if _, err := ParseTable("t", []byte("word\tsound\n"), "word", "phones"); err == nil || !strings.Contains(err.Error(), `column "phones"`) {
		t.Errorf("got %v", err)
	}
}

func TestWholeNumber(t *testing.T) {
	for cell, want := range map[string]int64{"12": 12, " -3 ": -3, "12.0": 12, "12,00": 12, "1E+09": 1e9, "1.5e3": 1500, "٢٥": 25, "۷": 7} {
		if got, err := WholeNumber(cell); got != want || err != nil {
			t.Errorf("%q: got %d, %v", cell, got, err)
		}
	}
	for _, cell := range []string{"", "2,000", "2.000", "2.5", "1.25E+01", "1e30", "NaN", "0x10", "about 3", "9007199254740993"} {
		if got, err := WholeNumber(cell); err == nil {
			t.Errorf("%q is read as %d", cell, got)
		}
	}
}

func TestASheetOfScatteredCellsIsRefused(t *testing.T) {
	book := excelize.NewFile()
	sheet, _ := book.NewStreamWriter("Sheet1")
	for row := range 2000 {
		_ = sheet.SetRow(fmt.Sprint("ALL", row+1), []any{"x"}) // the thousandth column
	}
	_ = sheet.Flush()
	data, _ := book.WriteToBuffer()
	if _, err := ParseTable("t", data.Bytes()); err == nil || !strings.Contains(err.Error(), "far more empty cells") {
		t.Errorf("got %v", err)
	}
}

func TestEachLineAnswersBeforeMoreArrives(t *testing.T) {
	r, w := io.Pipe()
	answered := make(chan string)
	go func() {
		_ = EachLine(r, "pipe", func(_ int, line string) error { answered <- line; return nil })
	}()
	for _, line := range []string{"", "لا", "a"} {
		_, _ = io.WriteString(w, line+"\n")
		if got := <-answered; got != line {
			t.Errorf("got %q, want %q", got, line)
		}
	}
	_ = w.Close()
}

func TestAPipeCanBeReadTwice(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	_, _ = io.WriteString(w, clean)
	_ = w.Close()
	for range 2 {
		if c, err := ReadCorpus(fmt.Sprint("/dev/fd/", r.Fd()), "", ""); err != nil || !slices.Equal(sides(c), cleanSides) {
			t.Errorf("got %v, %v", c, err)
		}
	}
}

func TestTOML(t *testing.T) {
	var settings struct{ Name string }
	if err := ParseTOML("s", []byte(encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "name = 'عراقي'\r\n")), &settings); err != nil || settings.Name != "عراقي" {
		t.Errorf("got %v, %v", settings, err)
	}
	for text, want := range map[string]string{
		"\ntitle = 'x'":                    `s:2: there is no setting "title"`,
		"name =\u00A03":                    "s:1: this setting has the type string, and its value is a TOML integer",
		"name = “x”":                       "straight quotes",
		"a = " + strings.Repeat("[", 1000): "s:1: brackets nest",
	} {
		if err := ParseTOML("s", []byte(text), &settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzParseTable(f *testing.F) {
	for _, seed := range []string{clean, memory, "#\n", "a,b\n\"x\"\"\n\",y\n", "a\tb\n\"x\t\"\n", zipped(clean), "\xff\xfea\x00\n\x00", encode(f, charmap.Windows1256, clean)} {
		f.Add([]byte(seed))
		// Every cut of the seed, and at each place a byte that some reader gives meaning to.
		for i := range len(seed) {
			const special = "\"\t\n,<|\x00\xe9\r"
			f.Add([]byte(seed[:i]))
			f.Add([]byte(seed[:i] + special[i%len(special):][:1] + seed[i+1:]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var table *Table
		damage.Within(t, 64<<20+2000*len(data), func() { // the data may be compressed
			found, text, err := findTable("f", data, func(header []string, _ int) bool { return len(header) > 1 })
			if table = found; errors.Is(err, errNoHeader) {
				_, _ = readHeadless("f", text, "a", "b")
			}
			_, _ = ParseTable("f", data)
			_ = ParseTOML("f", data, new(map[string]any))
		})
		if table == nil {
			return
		}
		for _, row := range table.Rows {
			if len(row.Cells) != len(table.Header) || !utf8.ValidString(strings.Join(row.Cells, "")) {
				t.Fatalf("row %q under %q", row.Cells, table.Header)
			}
		}
	})
}

// Time and allocation should grow tenfold with the rows.
func BenchmarkParseTable(b *testing.B) {
	start, end := strings.Index(memory, "<tu>"), strings.Index(memory, "</body>")
	for _, form := range []struct {
		name string
		make func(rows int) string
	}{
		{"tsv", func(rows int) string { return "acm\teng\n" + strings.Repeat(clean[len("acm\teng\n"):], rows/2) }},
		{"tmx", func(rows int) string { return "<tmx><body>" + strings.Repeat(memory[start:end], rows/2) + memory[end:] }},
		{"xlsx", func(rows int) string {
			cells := [][]string{{"acm", "eng"}}
			for i := range rows {
				cells = append(cells, []string{fmt.Sprint(cleanSides[0], i), fmt.Sprint(cleanSides[2], i)})
			}
			return workbook(b, cells)
		}},
	} {
		for _, rows := range []int{20_000, 200_000} {
			b.Run(fmt.Sprint(form.name, "/", rows), func(b *testing.B) {
				data := []byte(form.make(rows))
				b.ReportAllocs()
				for b.Loop() {
					if table, err := ParseTable("b", data, "acm"); err != nil || len(table.Rows) != rows {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
