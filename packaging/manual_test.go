package packaging

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/testenv"
)

func TestTheManualPointsOnlyAtWhatExists(t *testing.T) {
	tree := os.DirFS(testenv.Root(t))
	read := func(patterns ...string) map[string]string {
		texts := map[string]string{}
		for _, pattern := range patterns {
			names, _ := fs.Glob(tree, pattern)
			for _, name := range names {
				data, _ := fs.ReadFile(tree, name)
				texts[name] = string(data)
			}
		}
		return texts
	}
	found := func(pattern, text string) (all []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			all = append(all, match[1])
		}
		return all
	}
	pages := read("README.md", "docs/*.md", "docs/*/*.md", "packs/*/README.md")
	anchor := strings.NewReplacer(" ", "-", "'", "", ".", "")
	for name, text := range pages {
		for _, link := range found(`\]\(([^):]+)\)`, text) {
			file, heading, _ := strings.Cut(link, "#")
			if file = path.Join(path.Dir(name), file); link[0] == '#' {
				file = name
			}
			has := func(h string) bool { return anchor.Replace(strings.ToLower(h)) == heading }
			if _, err := fs.Stat(tree, file); err != nil || heading != "" && !slices.ContainsFunc(found(`(?m)^#+ (.*)`, pages[file]), has) {
				t.Errorf("%s links to %s", name, link)
			}
		}
		for _, sample := range found("`([\\w/]+/testdata[\\w/.-]*)`", text) {
			if _, err := fs.Stat(tree, sample); err != nil {
				t.Errorf("%s names %s", name, sample)
			}
		}
	}
	if len(pages) < 10 {
		t.Errorf("only %d pages were found", len(pages))
	}
}
