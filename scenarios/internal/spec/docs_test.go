package spec

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/sim/simtest"
)

func reference(t *testing.T) string {
	t.Helper()
	pages, _ := filepath.Glob("../../../docs/*.md")
	var manual strings.Builder
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		manual.WriteString(strings.ReplaceAll(string(text), "\r\n", "\n") + "\n")
	}
	return manual.String()
}

// vocabulary finds, in this package's source, the keys that decoders ask for
// and the words in their lists of options. It so needs no upkeep as they grow.
func vocabulary(t *testing.T) (keys, words map[string]bool) {
	keys, words = map[string]bool{}, map[string]bool{}
	note := func(set map[string]bool, expression ast.Expr) {
		if pair, is := expression.(*ast.KeyValueExpr); is {
			if expression = pair.Value; types.ExprString(pair.Key) == "key" {
				set = keys
			}
		}
		if literal, is := expression.(*ast.BasicLit); is && literal.Kind == token.STRING {
			text, _ := strconv.Unquote(literal.Value)
			set[text] = true
		}
	}
	keyArgument := map[string]int{"optional": 1, "forEachKind": 1, "alarm": 1, "required": 1, "ask": 0, "read": 1, "decode": 1}
	for _, file := range sourceFiles(t) {
		ast.Inspect(file, func(node ast.Node) bool {
			if call, is := node.(*ast.CallExpr); is {
				if i, asks := keyArgument[calledName(call)]; asks && i < len(call.Args) {
					note(keys, call.Args[i])
				}
			}
			if option, is := node.(*ast.CompositeLit); is && option.Type == nil && len(option.Elts) > 0 {
				note(words, option.Elts[0])
			}
			return true
		})
	}
	return keys, words
}

func sourceFiles(t *testing.T) (files []*ast.File) {
	names, _ := filepath.Glob("*.go")
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	return files
}

func calledName(call *ast.CallExpr) string {
	switch f := call.Fun.(type) {
	case *ast.Ident:
		return f.Name
	case *ast.SelectorExpr:
		return f.Sel.Name
	}
	return ""
}

func TestReferenceHasEveryKeyAndNoOther(t *testing.T) {
	page := reference(t)
	keys, words := vocabulary(t)
	keys["variants"], keys["sweep"] = true, true // which package document reads
	documented := map[string]bool{}
	quoted := regexp.MustCompile("`([a-z_0-9]+)`")
	for _, table := range regexp.MustCompile(`(?m)^\| Key .*\n(\|.*\n)+`).FindAllString(page, -1) {
		for row := range strings.Lines(table) {
			for _, key := range quoted.FindAllStringSubmatch(strings.Split(row, "|")[1], -1) {
				if documented[key[1]] = true; !keys[key[1]] {
					t.Errorf("the reference has the key %q, which no decoder asks for", key[1])
				}
			}
		}
	}
	for key := range keys {
		if !documented[key] {
			t.Errorf("the key %q has no row in the reference", key)
		}
	}
	for word := range words {
		if !strings.Contains(page, `"`+word+`"`) {
			t.Errorf("the value %q is not in the reference", word)
		}
	}
	if !words["droptail"] || !words["optimal"] || !words["onoff"] {
		t.Errorf("the search for options found only %v", words)
	}
}

func TestReferenceExamplesRun(t *testing.T) {
	// Examples without a duration are parts of a scenario like this one.
	around := edited("links.path", "links.bottleneck", "gold", "premium")
	blocks := regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllStringSubmatch(reference(t), -1)
	t.Chdir(t.TempDir())
	film := []string{"-v", "error", "-f", "lavfi", "-i", "color=size=cif:duration=1", "-preset", "ultrafast", "film.mp4", "film_cif.yuv", "-s", "48x48", "small.y4m"}
	if output, err := exec.Command(simtest.Tool(t, "ffmpeg"), film...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, block := range blocks {
		text, brief := block[1], set("duration=200ms")
		if !strings.HasPrefix(text, "duration") {
			text, brief = around+text, set("duration=200ms", "flows.call.source=small.y4m")
		}
		expectLines(t, mustLoad(t, text, Options{}).Warnings)
		for _, c := range mustLoad(t, text, brief).Cases {
			expectEveryFlowSends(t, c.Simulation, block[1])
		}
	}
	if len(blocks) == 0 {
		t.Error("found no examples")
	}
}

func expectEveryFlowSends(t *testing.T, simulation nodes.Simulation, example string) {
	t.Helper()
	run, err := simulation.Run(t.Context())
	if err != nil {
		t.Errorf("%v, in\n%s", err, example)
	}
	for _, flow := range run.Flows {
		if sent, _ := flow.Value("sent"); sent == 0 {
			t.Errorf("%s sent nothing, in\n%s", flow.Name, example)
		}
	}
}
