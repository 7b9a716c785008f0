package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

// A page is the README or a file of docs/, named from the module's root.
type page struct{ name, text string }

func readPage(t *testing.T, name string) page {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(moduleRoot, name))
	if err != nil {
		t.Fatal(err)
	}
	return page{name, strings.ReplaceAll(string(text), "\r\n", "\n")}
}

func manualPages(t *testing.T) []page {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(moduleRoot, "docs", "*.md"))
	if err != nil || len(files) == 0 {
		t.Fatalf("found no pages (%v)", err)
	}
	pages := []page{readPage(t, "README.md")}
	for _, file := range files {
		pages = append(pages, readPage(t, "docs/"+filepath.Base(file)))
	}
	return pages
}

var (
	fencedBlock  = regexp.MustCompile("(?ms)^```.*?^```$")
	codeSpan     = regexp.MustCompile("`([^`]+)`")
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)
	linkTarget   = regexp.MustCompile(`\]\(([^)\s]+)\)`)
)

func (p page) prose() string { return fencedBlock.ReplaceAllString(p.text, "") }

// anchors names the headings as GitHub does.
func (p page) anchors() map[string]bool {
	anchors := map[string]bool{}
	for _, found := range heading.FindAllStringSubmatch(p.prose(), -1) {
		plain := strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-")
		anchor := plain
		for n := 1; anchors[anchor]; n++ {
			anchor = fmt.Sprint(plain, "-", n)
		}
		anchors[anchor] = true
	}
	return anchors
}

func TestManualLinksResolve(t *testing.T) {
	followed := 0
	for _, p := range manualPages(t) {
		for _, link := range linkTarget.FindAllStringSubmatch(codeSpan.ReplaceAllString(p.prose(), ""), -1) {
			if strings.Contains(link[1], "://") {
				continue
			}
			followed++
			file, anchor, hasAnchor := strings.Cut(link[1], "#")
			target := p.name
			if file != "" {
				target = path.Join(path.Dir(p.name), file)
			}
			if _, err := os.Stat(filepath.Join(moduleRoot, target)); err != nil {
				t.Errorf("%s links to %s, which is not there", p.name, link[1])
			} else if hasAnchor && !readPage(t, target).anchors()[anchor] {
				t.Errorf("%s links to %s, but %s has no such heading", p.name, link[1], target)
			}
		}
	}
	if followed == 0 {
		t.Error("found no links")
	}
}

func TestManualListsEveryPageAndExample(t *testing.T) {
	pages := manualPages(t)
	for _, p := range pages[1:] {
		if !strings.Contains(pages[0].text, "]("+p.name+")") {
			t.Errorf("the README has no link to %s", p.name)
		}
	}
	list := readPage(t, "docs/studies.md")
	for _, example := range scenarios.Examples() {
		if !strings.Contains(list.text, "`"+example.Name+"`") {
			t.Errorf("%s does not list %s", list.name, example.Name)
		}
	}
}
