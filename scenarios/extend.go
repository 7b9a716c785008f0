package scenarios

import (
	"cmp"
	"crypto/rand"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/sim"
)

// Extensions are a program's own models, by the names that scenario files call
// them. Load calls a function wherever a file uses its name, perhaps many
// times. Parallel runs share the model that it returns.
type Extensions struct {
	// Queues are named as in queue = { kind = "NAME" }.
	Queues map[string]func(Settings) links.QueueModel
	// Losses are named as in loss = { model = "NAME" }.
	Losses map[string]func(Settings) links.LossModel
	// Controllers are named as in congestion = { model = "NAME" }.
	Controllers map[string]func(Settings) congestion.Model
	// Policies are named as in policy = { model = "NAME" }.
	Policies map[string]func(Settings) call.Policy

	// Version names whatever the models depend on besides the program's binary
	// and their Settings, such as its flags. Stored runs are used again only
	// under the same version and, if it is empty, only until the next Load.
	Version string
}

// Settings are the keys of the table that names an extension. They hold only
// during the call. A key that is never asked for is refused as unknown.
//
// Each getter returns otherwise if the key is absent or wrong. Load reports
// every mistake with its file and line, so the caller handles no errors.
type Settings interface {
	Time(key string, otherwise sim.Time) sim.Time
	Rate(key string, otherwise sim.Rate) sim.Rate
	Size(key string, otherwise sim.Size) sim.Size
	// Probability reads 0.05 or "5%".
	Probability(key string, otherwise float64) float64
	Number(key string, least, most, otherwise float64) float64
	Count(key string, least, most, otherwise int) int
	Bool(key string, otherwise bool) bool
	Text(key, otherwise string) string
	// Choice returns one of some words, by default the first.
	Choice(key, first string, others ...string) string
	// Class returns one of the scenario's classes, by default best effort.
	Class(key string) links.Class
	// Path returns the absolute path of a file named relative to the scenario, by default "".
	Path(key string) string

	// Require makes the absence of any of the keys a mistake.
	Require(keys ...string)
	// Refuse reports a mistake at a key, unless that key already has one.
	Refuse(key, format string, args ...any)

	// sealed keeps other packages from implementing Settings, so that it can gain methods.
	sealed()
}

type settings struct{ *spec.Settings }

func (settings) sealed() {}

func (e Extensions) forSpec() spec.Extensions {
	return spec.Extensions{
		Queues: adapt(e.Queues), Losses: adapt(e.Losses), Controllers: adapt(e.Controllers), Policies: adapt(e.Policies),
		Version: cmp.Or(e.Version, "unnamed "+rand.Text()),
	}
}

func adapt[Model any](readers map[string]func(Settings) Model) spec.Readers[Model] {
	adapted := spec.Readers[Model]{}
	for name, read := range readers {
		if adapted[name] = nil; read != nil {
			adapted[name] = func(s *spec.Settings) Model { return read(settings{s}) }
		}
	}
	return adapted
}
