package voicefile

import (
	"testing"

	"dragoman/internal/lang"
)

func TestScript(t *testing.T) {
	var s Script
	for text, want := range map[string]string{
		"":                              "",
		"Café,  don't":                  "cafe, don't. ",
		`He said "stop!" then; left`:    "he said stop. then, left. ",
		"red-hot 2.5 a[b c]d , [e].":    "red hot 2.5 a # d, #. ",
		"a U.S.A one-of-a-kind":         "a u. s. a. one of a kind. ",
		"[[x] y [ z":                    "# y z. ",
		"\ufeff¿uno?\u00a0dos،\r\ntres": "uno. dos, tres. ",
	} {
		s.Set(lang.Generic("qaa"), []byte(text))
		got := ""
		for i, w := range s.Words {
			word := string(s.Keys(i, i+1))
			if w.Gap {
				word = "#"
			}
			got += word + [...]string{" ", ", ", ". "}[w.Break]
		}
		if got != want {
			t.Errorf("%q is read as %q, want %q", text, got, want)
		}
	}
}
