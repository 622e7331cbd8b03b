package languages

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"dragoman/internal/lang"
	"dragoman/packs"
)

func TestEveryBuiltInLanguageLoads(t *testing.T) {
	files, _ := fs.Glob(packs.Languages, "*/*/language.toml")
	if len(files) < 2 {
		t.Fatalf("found only %v", files)
	}
	for _, file := range files {
		dir, _ := fs.Sub(packs.Languages, path.Dir(file))
		if _, err := load(dir, path.Dir(file)); err != nil {
			t.Error(err)
		}
	}
}

func TestWaysToTypeIraqiAgree(t *testing.T) {
	for _, code := range []string{"acm", "ARA"} {
		p := Find(code)
		for _, text := range []string{"أكو مستشفى قريبة", "اكو مستشفي قريبه", "اکو مستشفی قریبة؟", "\u202Bأَكُو مُسْتَشْفَـى، ﻗﺮﻳﺒﺔ\u202C"} {
			if got := strings.Join(p.Keys(text), " "); got != "اكو مستشفي قريبه" || p.Code() != strings.ToLower(code) {
				t.Errorf("%s: %q gives %q", p.Code(), text, got)
			}
		}
	}
}

// withDigits returns a text with its numbers as digits.
func withDigits(p *lang.Profile, text string) string {
	var keys [][]byte
	for _, key := range p.Keys(text) {
		keys = append(keys, []byte(key))
	}
	var out []string
	for at, reader := 0, p.NewNumberReader(); at < len(keys); {
		n := reader.Read(keys, at)
		if n.Words == 0 {
			n.Words, n.Digits = 1, []byte("_")
		}
		out, at = append(out, string(n.Digits)), at+n.Words
	}
	return strings.Join(out, " ")
}

func TestIraqiNumbers(t *testing.T) {
	p := Find("acm")
	for text, want := range map[string]string{
		"خمسطعش":                    "15",
		"ثلاثة عشر":                 "13",
		"خمسة وعشرين":               "25",
		"الخمسة والعشرين":           "25",
		"واحد و تلاثين":             "31",
		"مية وخمسة وسبعين":          "175",
		"خمس مية وعشرة":             "510",
		"الف وتسعمية وخمسة وثمانين": "1985",
		"الف ومية":                  "1100",
		"بألفين ونص":                "2500",
		"الفين الا ربع":             "1750",
		"خمس تالاف وميتين وخمسين":   "5250",
		"خمسة وعشرين الف":           "25000",
		"٢٥ الف ونص":                "25500",
		"مية وخمستالاف":             "105000",
		"ربع مليون":                 "250000",
		"مليون وميتين وخمسين الف":   "1250000",
		"سبعة وثلاثين فاصلة خمسة":   "37.5",
		"صفر سبعة سبعة صفر":         "0 7 7 0",
		"خمسة ستة":                  "5 6",
		"خمسة عشرين":                "5 20",
		"عشرين وثلاثين":             "20 30",
		"مية وميتين":                "100 200",
		"الفين وثلاث الاف":          "2000 3000",
		"خمسة ونص":                  "5 _",
		"الساعة خمسة":               "_ 5:00",
		"الساعة الخامسة والنصف":     "_ 5:30",
		"الساعة ثلاثة وثلث":         "_ 3:20",
		"الساعة ثلاثة وثلث دقايق":   "_ 3:03",
		"الساعة ستة وعشرين":         "_ 6:20",
		"الساعة ستة وخمسة وعشرين":   "_ 6:25",
		"ساعة ثنتين ونص الا خمسة":   "_ 2:25",
		"وحدة الا ربع":              "12:45",
		"الساعة بخمسة وعشرين الف":   "_ 25000",
		"كل ساعة خمس مرات":          "_ _ 5 _",
		"لست":                       "_",
	} {
		if got := withDigits(p, text); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestEnglishSpelling(t *testing.T) {
	p := Find("eng")
	for text, want := range map[string]string{
		"10 ١٠":          "ten ten",
		"1st 22nd 100th": "first twenty second one hundredth",
		"12:01 5:00":     "twelve oh one five o'clock",
		"07:45pm":        "seven forty five p m",
		"1,250,000":      "one million two hundred fifty thousand",
		"1984 2014":      "nineteen eighty four two thousand fourteen",
		"37.05 50%":      "thirty seven point zero five fifty percent",
		"$1 $20":         "one dollar twenty dollars",
		"0770":           "zero seven seven zero",
		"B12 don't":      "b twelve don't",
	} {
		if got := strings.Join(p.Spoken(text), " "); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	dst, word := make([]byte, 0, 200), []byte("1,234,567.5")
	if n := testing.AllocsPerRun(5, func() { p.AppendSpelled(dst, word) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// The two grammars are separate data, so each checks the other.
func TestSpelledNumbersReadBack(t *testing.T) {
	p := Find("eng")
	for n := 0; n < 2_000_000_000; n += 1 + n/97 {
		spoken := strings.Join(p.Spoken(strconv.Itoa(n)), " ")
		if got := withDigits(p, spoken); got != strconv.Itoa(n) && (n < 1901 || n > 1999) {
			t.Fatalf("%d is spelled %q, which reads as %s", n, spoken, got)
		}
	}
}

func TestFaultsNameTheFileAndLine(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"language.toml", "\nfolds = []", `language.toml:2: there is no setting "folds"`},
		{"numbers.tsv", "words\trole\tvalue\nuno\tunit\t1\n", `numbers.tsv:2: "unit" is not a role`},
		{"spelling.tsv", "set\twhen\tsay\ncardinal\tten\tdiez\n", `spelling.tsv:2: "ten" is not a whole number`},
	} {
		dir := t.TempDir()
		for _, file := range [][2]string{{"language.toml", ""}, {c.file, c.text}} {
			if err := os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := Load(dir); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestALanguagesFilesAreNeverPassedOver(t *testing.T) {
	for _, name := range []string{"language.toml.txt", "Numbers.xlsx"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(dir); err == nil || !strings.Contains(err.Error(), name+": this would not be read") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
