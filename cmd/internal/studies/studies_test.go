package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

const moduleRoot = "../../.."

func TestEachFigureOfTheManualHasAStudy(t *testing.T) {
	studies, err := readStudies(filepath.Join(moduleRoot, partsFolder))
	if err != nil {
		t.Fatal(err)
	}
	if err := pagesIn(moduleRoot).check(studies); err != nil {
		t.Error(err)
	}
}

func TestStudiesNameScenariosAndTestsThatExist(t *testing.T) {
	studies, err := readStudies(filepath.Join(moduleRoot, partsFolder))
	if err != nil {
		t.Fatal(err)
	}
	b := bench{root: moduleRoot}
	for _, s := range studies {
		for _, c := range s.campaigns() {
			source, err := b.scenarioOf(c, filepath.Join(t.TempDir(), "cut.toml"))
			if err == nil && source != c.Scenario {
				_, err = os.Stat(source)
			}
			if err != nil {
				t.Errorf("%s: %v", s.Name, err)
			}
		}
		for _, group := range s.Tests {
			code := testCode(t, group.Package)
			for _, name := range group.Names {
				if !strings.Contains(code, "func Test"+name+"(") {
					t.Errorf("%s: %s has no Test%s", s.Name, group.Package, name)
				}
			}
		}
	}
}

func testCode(t *testing.T, pkg string) string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(moduleRoot, pkg, "*_test.go"))
	if err != nil {
		t.Fatal(err)
	}
	var code strings.Builder
	for _, path := range paths {
		code.WriteString(read(t, path))
	}
	return code.String()
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func benchWith(t *testing.T, files map[string]string) (bench, *strings.Builder) {
	t.Helper()
	root, log := t.TempDir(), new(strings.Builder)
	for _, name := range pageNames {
		files[name] += "" // so that each is there
	}
	for name, text := range files {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return bench{root: root, clipFolder: root, out: filepath.Join(root, "out"), log: log}, log
}

const lossyLink = `
format = 1
name = "lossy"
duration = "2s"
runs = 4
nodes = { a = "host", b = "host" }
links.path = { from = "a", to = "b", rate = "1Mbps", delay = "1ms", loss = { model = "bernoulli", rate = "10%" } }
flows.load = { kind = "cbr", from = "a", to = "b", rate = "800kbps", size = "1000B" }
variants = [{ name = "light" }, { name = "heavy", set = { "links.path.loss.rate" = "30%" } }]
`

const twoStudies = `
[[study]]
name = "needs-a-clip"
runs.main = { scenario = "lossy-path", clips = ["foreman"] }
figures.quality = '{{psnr "*" | span "0.0"}}'

[[study]]
name = "loss"
runs.main = { scenario = "lossy.toml", flow = "load" }
figures.sent = '{{get "sent" "light" | as "0"}}'
figures.extra = '{{sub (get "lost_channel" "heavy") (get "lost_channel" "light") | as "0.00±"}}'
`

func TestFiguresAreRewrittenThoughAnotherStudyFails(t *testing.T) {
	const page = "It sends <!--sent-->%s<!--/--> and loses <!--extra-->%s<!--/--> more, at <!--quality-->30<!--/--> dB.\n"
	b, log := benchWith(t, map[string]string{
		"lossy.toml": lossyLink, partsFolder + "/all.toml": twoStudies,
		"docs/validation.md": fmt.Sprintf(page, "1", "2"), "README.md": "Of <!--sent-->1<!--/-->.\n",
	})
	err := b.regenerate(t.Context(), "")
	if err == nil || !strings.HasSuffix(err.Error(), ": needs-a-clip") || !strings.Contains(log.String(), "has no file foreman*") {
		t.Errorf("got %v, after:\n%s", err, log)
	}
	// 100 packets a second, for two seconds.
	want := fmt.Sprintf(page, "200", summaryDifference(t, filepath.Join(b.root, "lossy.toml")))
	if got := read(t, filepath.Join(b.root, "docs/validation.md")); got != want {
		t.Errorf("the page is %q, want %q", got, want)
	}
	if got := read(t, filepath.Join(b.root, "README.md")); got != "Of <!--sent-->200<!--/-->.\n" {
		t.Errorf("the README is %q", got)
	}
}

// summaryDifference takes the paired difference from vidsim's own summary, which the studies do not use.
func summaryDifference(t *testing.T, path string) string {
	t.Helper()
	scenario, err := scenarios.Load(t.Context(), path, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer scenario.Close()
	summary, err := scenario.Run(t.Context(), scenarios.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	heavy, err := summary.Case("heavy")
	if err != nil {
		t.Fatal(err)
	}
	lost, err := heavy.Flow("load", "lost_channel")
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%.2f ± %.2f", lost.Difference.Mean, lost.Difference.CI95)
}

func TestMistakesAreFoundBeforeAnyRun(t *testing.T) {
	const part = "[[study]]\nname = 'one'\nfigures.x = '1'\n"
	for _, c := range []struct{ part, page, pattern, want string }{
		{part, "a <!--x-->1", "", "validation.md:1: x is not closed"},
		{part, "\na <!--/-->", "", "validation.md:2: this marker closes nothing"},
		{part, "<!--x-->1<!--/--> dB", "", "may not begin with a marker"},
		{part, "a <!--x-->1<!--/--> <!--y-->1<!--/-->", "", "no study makes the figure y"},
		{part, "a", "", "no page shows the figure x of one"},
		{part, "a <!--x-->1<!--/-->", "two", `no study matches "two"; there are one`},
		{part + part, "a", "", "a name of its own"},
		{part + "figures.y = '{{nonsense}}'", "a", "", `"nonsense" not defined`},
	} {
		b, _ := benchWith(t, map[string]string{partsFolder + "/all.toml": c.part, "docs/validation.md": c.page})
		if err := b.regenerate(t.Context(), c.pattern); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.page, err, c.want)
		}
	}
}

func FuzzSlots(f *testing.F) {
	f.Add("a <!--x-->1<!--/--> b\n<!--table-->\n| 1 |\n<!--/-->\n")
	f.Fuzz(func(t *testing.T, text string) {
		slots, _ := findSlots(text)
		end := 0
		for _, s := range slots {
			if s.start < end || !strings.HasSuffix(text[:s.start], "<!--"+s.name+"-->") || !strings.HasPrefix(text[s.end:], "<!--/-->") {
				t.Fatalf("%+v is not between its markers", s)
			}
			end = s.end
		}
	})
}
