package textio

import (
	"regexp"
	"strings"

	"golang.org/x/text/language"
)

// wellKnown maps the codes and names that are sure to mean a language to its ISO 639-3 code.
var wellKnown = func() map[string]string {
	m := map[string]string{}
	for _, names := range []string{
		"acm iraqi iraqi_arabic ar-iq ar_iq", "ara ar arabic", "apc levantine", "eng en english", "spa es spanish", "fra fr french",
		"deu de german", "nld nl dutch", "ces cs czech", "prs dari", "pus ps pashto", "ckb sorani", "fas fa persian farsi",
		"src source", "tgt target trg translation",
	} {
		for _, name := range strings.Fields(names) {
			m[name] = names[:3]
		}
	}
	return m
}()

var codeShape = regexp.MustCompile(`^([a-z]{1,3}|l[12])(?:[-_](?:[a-z]{2}|[a-z]{4}|\d{3}))*$`)

// languageCode returns the ISO 639-3 code for a label such as "eng", "en-us" or "english", or "" if it is no code.
func languageCode(label string) string {
	if code, ok := wellKnown[label]; ok {
		return code
	}
	m := codeShape.FindStringSubmatch(label)
	if m == nil {
		return ""
	}
	if len(m[1]) == 2 {
		if base, err := language.ParseBase(m[1]); err == nil {
			return base.ISO3()
		}
	}
	return m[1]
}
