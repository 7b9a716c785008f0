package spec

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/examples"
	"github.com/vidsim/vidsim/scenarios/internal/schema"
	"github.com/vidsim/vidsim/sim/simtest"
)

// The source is searched for these, so this finds any that no trial brought out.
func TestSchemaHasEveryKeyAndWord(t *testing.T) {
	keys, words := vocabulary(t)
	for key := range keys {
		if !strings.Contains(schema.Text, `"`+key+`": {`) {
			t.Errorf("the schema lacks the key %q", key)
		}
	}
	for word := range words {
		if !regexp.MustCompile(`"` + regexp.QuoteMeta(word) + `"(,?\n|: \{)`).MatchString(schema.Text) {
			t.Errorf("the schema lacks the word %q", word)
		}
	}
}

func validator(t *testing.T) *jsonschema.Schema {
	t.Helper()
	compiled, err := jsonschema.NewCompiler().Compile("../schema/scenario.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	return compiled
}

// asEditorSees reads a scenario without package document.
func asEditorSees(t *testing.T, text string) (tree map[string]any) {
	t.Helper()
	if err := toml.Unmarshal([]byte(text), &tree); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return tree
}

// The resolved cases have what variants and sweeps set, which the schema does not look into.
func TestSchemaAcceptsEveryCaseOfTheExamplesAndTheManual(t *testing.T) {
	v := validator(t)
	var texts []string
	for _, example := range examples.All() {
		texts = append(texts, string(example.Text))
	}
	for _, block := range regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllStringSubmatch(reference(t), -1) {
		texts = append(texts, block[1])
	}
	for _, text := range texts {
		if err := v.Validate(asEditorSees(t, text)); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
		root, _ := document.Parse("example", []byte(text))
		plan := document.NewPlan(root, nil, sharedKeys)
		for c := range len(plan.Variants) * plan.Points(maxCases) {
			one, _ := plan.Case(c%len(plan.Variants), c/len(plan.Variants))
			tree, _ := jsonschema.UnmarshalJSON(strings.NewReader(string(one.JSON())))
			if err := v.Validate(tree); err != nil {
				t.Fatalf("%v in case %d of\n%s", err, c, text)
			}
		}
	}
}

func TestSchemaAcceptsTheReferenceScenarios(t *testing.T) {
	v := validator(t)
	names, _ := filepath.Glob(filepath.Join(simtest.Shared(t, "scenarios"), "*.toml"))
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err == nil {
			err = v.Validate(asEditorSees(t, string(text)))
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	if len(names) == 0 {
		t.Error("found no scenarios")
	}
}

func TestSchemaJudgesWordsAndKinds(t *testing.T) {
	v := validator(t)
	for text, valid := range map[string]bool{
		`nodes.a = "ROUTER"`:                                  true,
		`nodes.a = "ruoter"`:                                  false,
		`classes.a.dscp = "ef"`:                               true,
		`links.a.queue = { kind = "Drop-Tail", limit = 5 }`:   true,
		`links.a.queue = { kind = "FQ_CoDel", buckets = 5 }`:  true,
		`links.a.queue = { kind = "Drop-Tail", buckets = 5 }`: false,
		`links.a.queue = { kind = "wrr", bands = { kind = "priority", bands = [{ kind = "red", gentle = "TRUE" }] } }`: true,
		`links.a.loss = "None"`: true,
		`links.a.loss = "5%"`:   false,
		`links.a.loss = { model = "pattern", lost = 0, offset = "random" }`:                           true,
		`links.a.service.gold.jitter.rate = 1`:                                                        false,
		`flows.a = { kind = "Video", fec = { i = 2, "p.BC" = "25%", P = { a = { n = 3, k = 2 } } } }`: true,
		`flows.a = { kind = "video", fec = { scheme = 2 }, transport = "SCTP", join = { b = 2 } }`:    true,
		`flows.a = { kind = "stream", classes.I = ["a", "b"], layers = "FrameTypes" }`:                true,
		`flows.a = { kind = "video", motion = "hlaf" }`:                                               false,
		`flows.a = { kind = "cbr", motion = "half" }`:                                                 false,
		`flows.a = { kind = "onoff", periods = "pareto", shape = 2 }`:                                 true,
	} {
		if err := v.Validate(asEditorSees(t, text)); (err == nil) != valid {
			t.Errorf("%s: want valid = %v, got %v", text, valid, err)
		}
	}
}

// eachKey visits the keys of a tree, other than names and paths.
func eachKey(value any, parent string, visit func(table map[string]any, key string)) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			eachKey(item, parent, visit)
		}
	case map[string]any:
		named := slices.Contains(strings.Fields(".nodes .classes .links .flows service retries join relays proxy_layers ber per"), parent)
		for _, key := range slices.Sorted(maps.Keys(value)) {
			switch {
			case named:
				eachKey(value[key], "entry", visit)
			case parent == "" && key != "sweep":
				visit(value, key)
				eachKey(value[key], "."+key, visit)
			case key != "set" && key != "sweep":
				visit(value, key)
				eachKey(value[key], key, visit)
			}
		}
	}
}

func TestSchemaFlagsEachKeyOfTheExamplesWhenMisspelt(t *testing.T) {
	v, seen := validator(t), map[string]bool{}
	for _, example := range examples.All() {
		tree := asEditorSees(t, string(example.Text))
		eachKey(tree, "", func(table map[string]any, key string) {
			if seen[key] {
				return
			}
			seen[key], table[key+"z"] = true, table[key]
			if v.Validate(tree) == nil {
				t.Errorf("%s: the key %sz passes", example.Name, key)
			}
			delete(table, key+"z")
		})
	}
	if len(seen) < 50 {
		t.Errorf("tried only %d keys", len(seen))
	}
}
