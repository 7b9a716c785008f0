package spec

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/congestion"
)

// Extensions are the models that a program adds to the built-in ones.
type Extensions struct {
	Queues      Readers[links.QueueModel]
	Losses      Readers[links.LossModel]
	Controllers Readers[congestion.Model]
	Policies    Readers[call.Policy]
	Version     string
}

// Readers make models of their settings, by name.
type Readers[Model any] map[string]func(*Settings) Model

// check refuses extensions that a file could not use.
func (e Extensions) check() error {
	return errors.Join(
		e.Queues.check("queue", new(queueReader).kinds()),
		e.Losses.check("loss model", lossKinds()),
		e.Controllers.check("controller", controllerKinds()),
		e.Policies.check("policy", nil),
	)
}

func (r Readers[Model]) check(noun string, builtIn kinds[Model]) error {
	taken := map[string]string{"none": "none"}
	for _, kind := range builtIn {
		taken[fold(kind.name)] = kind.name
	}
	for _, name := range slices.Sorted(maps.Keys(r)) {
		switch other, clashes := taken[fold(name)]; {
		case fold(name) == "":
			return fmt.Errorf("extensions: a %s has no name", noun)
		case clashes:
			return fmt.Errorf("extensions: a file could not tell the %s %q from %q; rename it", noun, name, other)
		case r[name] == nil:
			return fmt.Errorf("extensions: the %s %q has no function", noun, name)
		}
		taken[fold(name)] = name
	}
	return nil
}

// with returns the kinds followed by a program's own.
func (k kinds[T]) with(readers Readers[T]) kinds[T] {
	for _, name := range slices.Sorted(maps.Keys(readers)) {
		k = append(slices.Clip(k), option[func(*table) T]{name, func(t *table) (model T) {
			t.scenario.ExtensionsVersion = t.extensions.Version
			failed := t.fails(func() { model = readers[name](&Settings{table: t}) })
			if !failed && any(model) == nil {
				t.errorf("the program's function for %q returned no model", name)
			}
			return model
		}})
	}
	return k
}

func readPolicy(flow *table) call.Policy { return optional(flow, "policy", orNone(policy, nil), nil) }

func policy(f field) call.Policy {
	policies := kinds[call.Policy]{}.with(f.extensions.Policies)
	switch {
	case len(policies) == 0:
		f.errorf("this program has no policies; a Go program can add its own through scenarios.Extensions")
		return nil
	case f.isTable() && f.value.Get("model") == nil:
		f.errorf("needs a model, such as { model = %q }", policies[0].name)
		return nil
	}
	return policies.decode(f, "model", fmt.Sprintf(`{ model = %q }, or "none"`, policies[0].name))
}
