package main

import (
	"encoding/csv"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

var markdownTable = regexp.MustCompile(`(?m)(^\|.*\n)+`)

// namesUnder returns what is set as code in the manual's tables, under any of the given headings.
func namesUnder(t *testing.T, headings ...string) (names []string) {
	for _, p := range manualPages(t) {
		for _, table := range markdownTable.FindAllString(p.text, -1) {
			rows := strings.Split(strings.TrimSpace(table), "\n")
			at := slices.IndexFunc(strings.Split(rows[0], "|"), func(cell string) bool { return slices.Contains(headings, strings.TrimSpace(cell)) })
			for _, row := range rows[1:] {
				if cells := strings.Split(row, "|"); at >= 0 && at < len(cells) {
					for _, span := range codeSpan.FindAllStringSubmatch(cells[at], -1) {
						names = append(names, span[1])
					}
				}
			}
		}
	}
	return names
}

// A glossary matches the names that the manual explains. There, METRIC
// stands for another metric, and any other word in capitals for any text.
type glossary struct{ metrics, columns *regexp.Regexp }

func readGlossary(t *testing.T) glossary {
	anyOf := func(names []string) *regexp.Regexp {
		for i := range names {
			names[i] = regexp.QuoteMeta(names[i])
		}
		all := strings.Join(names, "|")
		all = strings.ReplaceAll(all, "_METRIC", "_("+all+")")
		return regexp.MustCompile("^(" + regexp.MustCompile(`_[A-Z]+_`).ReplaceAllString(all, "_[^_]+_") + ")$")
	}
	return glossary{anyOf(namesUnder(t, "Metric")), anyOf(namesUnder(t, "Column", "Columns"))}
}

func expectExplained(t *testing.T, explained *regexp.Regexp, what string, names []string) {
	t.Helper()
	if len(names) == 0 {
		t.Errorf("found no %s", what)
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if !explained.MatchString(name) {
			t.Errorf("the %s %q is in no table of the manual", what, name)
		}
	}
}

func TestManualExplainsWhatTheExamplesMeasure(t *testing.T) {
	g := readGlossary(t)
	// Files cost a report, so one example of each layout of frames.csv writes them.
	writesFiles := []string{"deadline-sweep", "rate-shaping", "region-of-interest"}
	for _, example := range scenarios.Examples() {
		t.Run(example.Name, func(t *testing.T) {
			skipWithoutFFmpeg(t, example.Text)
			var options scenarios.RunOptions
			if slices.Contains(writesFiles, example.Name) {
				options = scenarios.RunOptions{Out: t.TempDir(), Keep: []string{"frames", "packets"}}
			}
			expectExplained(t, g.metrics, "metric", measuredBy(t, example, options))
			if options.Out != "" {
				expectExplained(t, g.columns, "column", columnsIn(t, options.Out))
			}
		})
	}
}

func measuredBy(t *testing.T, example scenarios.Example, options scenarios.RunOptions) (names []string) {
	clip := filepath.Join(t.TempDir(), "flicker.y4m")
	if err := os.WriteFile(clip, flicker(), 0o644); err != nil {
		t.Fatal(err)
	}
	scenario, err := scenarios.Load(t.Context(), example.Name, scenarios.Options{Runs: 1, Set: briefSettings(t, example.Text, clip)})
	if err != nil {
		t.Fatal(err)
	}
	defer scenario.Close()
	summary, err := scenario.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range summary.Cases {
		for _, subject := range slices.Concat(c.Flows, c.Links) {
			for _, metric := range subject.Metrics {
				names = append(names, metric.Name)
			}
		}
	}
	return names
}

func filesUnder(t *testing.T, folder, ending string) (paths []string) {
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ending) {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func columnsIn(t *testing.T, folder string) (names []string) {
	for _, path := range filesUnder(t, folder, ".csv") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		header, err := csv.NewReader(strings.NewReader(string(text))).Read()
		if err != nil {
			t.Fatal(err)
		}
		isSweptPath := func(name string) bool { return strings.Contains(name, ".") }
		names = append(names, slices.DeleteFunc(header, isSweptPath)...)
	}
	return names
}

// The source has the names that no example brings out.
func TestManualExplainsWhatTheSourceMeasures(t *testing.T) {
	var metrics, columns []string
	for _, top := range []string{"nodes", "results", "scenarios"} {
		for _, path := range filesUnder(t, filepath.Join(moduleRoot, top), ".go") {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for node := range ast.Preorder(file) {
				if makes(node, "[]results.Metric", "results.Metric") {
					metrics = append(metrics, namesIn(node)...)
				}
				if file.Name.Name == "results" && makes(node, "newSheet", "map[string]frameCell") {
					columns = append(columns, namesIn(node)...)
				}
			}
		}
	}
	g := readGlossary(t)
	expectExplained(t, g.metrics, "metric", metrics)
	expectExplained(t, g.columns, "column", columns)
	if !slices.Contains(metrics, "failovers") || !slices.Contains(metrics, "dropped_shaper") || !slices.Contains(columns, "case_a") || !slices.Contains(columns, "held") {
		t.Errorf("the search of the source found only %v and %v", metrics, columns)
	}
	if g.metrics.MatchString("class_premium_unheard_of") || g.columns.MatchString("unheard_of") {
		t.Error("the glossary explains a name that does not exist")
	}
}

// makes reports whether a node is a function that returns one of the names, a literal of one, or a call of one.
func makes(node ast.Node, names ...string) bool {
	var made ast.Expr
	switch n := node.(type) {
	case *ast.FuncDecl:
		if n.Type.Results != nil {
			made = n.Type.Results.List[0].Type
		}
	case *ast.CompositeLit:
		made = n.Type
	case *ast.CallExpr:
		made = n.Fun
	}
	return made != nil && slices.Contains(names, types.ExprString(made))
}

var wholeName = regexp.MustCompile(`^"([a-z][a-z0-9_]*[a-z0-9])"$`)

// namesIn leaves out the pieces from which names are put together. The examples show those whole.
func namesIn(root ast.Node) (names []string) {
	ast.Inspect(root, func(node ast.Node) bool {
		if literal, is := node.(*ast.BasicLit); is {
			if found := wholeName.FindStringSubmatch(literal.Value); found != nil {
				names = append(names, found[1])
			}
		}
		return !makes(node, "LayerMetrics", "audit.LayerMetrics")
	})
	return names
}
