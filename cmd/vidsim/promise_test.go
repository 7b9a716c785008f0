package main

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/vidsim/vidsim/scenarios"
)

const promisesFile = "testdata/promises.list"

var addPromises = flag.Bool("promise", false, "add what is new to "+promisesFile)

// What a release offers, every later one must. So the file only ever gains lines.
func TestPromisesAreKept(t *testing.T) {
	text, err := os.ReadFile(promisesFile)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	offered := slices.Concat(exportedNames(t), commandsAndFlags(), scenarioKeys(t), resultFields(t), exampleNames())
	for _, broken := range without(promised, offered) {
		t.Errorf("users rely on this, and it is gone or has changed: %s", broken)
	}
	added := without(offered, promised)
	if *addPromises {
		all := slices.Sorted(slices.Values(append(promised, added...)))
		if err := os.WriteFile(promisesFile, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if len(added) > 0 {
		t.Errorf("these are new. Hide them or, to keep them for ever, run make promises:\n%s", strings.Join(added, "\n"))
	}
}

// without returns, sorted and each once, the lines that are not among the others.
func without(lines, others []string) []string {
	others = slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(lines))), func(line string) bool {
		_, found := slices.BinarySearch(others, line)
		return found
	})
}

func commandsAndFlags() (lines []string) {
	root := newRootCommand()
	for _, command := range append(root.Commands(), root) {
		lines = append(lines, "command "+command.CommandPath())
		command.Flags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, "command "+command.CommandPath()+" --"+f.Name)
			if f.Shorthand != "" {
				lines = append(lines, "command "+command.CommandPath()+" -"+f.Shorthand)
			}
		})
	}
	return lines
}

func exampleNames() (lines []string) {
	for _, example := range scenarios.Examples() {
		lines = append(lines, "example "+example.Name)
	}
	return lines
}

// resultFields trusts the manual, which other tests hold against the results.
func resultFields(t *testing.T) (lines []string) {
	for _, name := range namesUnder(t, "Metric") {
		lines = append(lines, "metric "+name)
	}
	for _, name := range namesUnder(t, "Column", "Columns") {
		lines = append(lines, "column "+name)
	}
	return lines
}

// A schemaNode is the part of a JSON Schema that says which keys there are.
type schemaNode struct {
	Ref                                        string `json:"$ref"`
	Properties, PatternProperties, Definitions map[string]*schemaNode
	Items                                      *schemaNode
	AdditionalProperties                       *schemaNode
	AnyOf, AllOf                               []*schemaNode
	Then                                       *schemaNode
}

// UnmarshalJSON reads the schemas true and false as ones with no keys.
func (n *schemaNode) UnmarshalJSON(data []byte) error {
	type plain schemaNode
	if data[0] != '{' {
		return nil
	}
	return json.Unmarshal(data, (*plain)(n))
}

var packetKind = regexp.MustCompile(`^([A-Z]+|base|enhancement)$`)

// scenarioKeys names each key with the one that holds it, since whole paths have no end.
func scenarioKeys(t *testing.T) (lines []string) {
	var root schemaNode
	if err := json.Unmarshal([]byte(scenarios.Schema()), &root); err != nil {
		t.Fatal(err)
	}
	type visit struct {
		holder string
		node   *schemaNode
	}
	seen := map[visit]bool{}
	var walk func(holder string, n *schemaNode)
	walk = func(holder string, n *schemaNode) {
		if n == nil || seen[visit{holder, n}] {
			return
		}
		seen[visit{holder, n}] = true
		for key, value := range n.Properties {
			lines = append(lines, "key "+holder+key)
			if packetKind.MatchString(key) { // which holds what its holder does
				walk(holder, value)
			} else {
				walk(key+".", value)
			}
		}
		defined := root.Definitions[strings.TrimPrefix(n.Ref, "#/definitions/")]
		for _, same := range slices.Concat(n.AnyOf, n.AllOf, slices.Collect(maps.Values(n.PatternProperties)), []*schemaNode{defined, n.Items, n.AdditionalProperties, n.Then}) {
			walk(holder, same)
		}
	}
	walk("", &root)
	return lines
}
