// Package spec reads a scenario file, checks it, and builds a simulation for
// each of its cases. docs/scenarios.md describes the file.
package spec

import (
	"encoding/json"
	"errors"
	"io/fs"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/split"
)

// Options are the command line's changes to a scenario.
type Options struct {
	// Set holds each "PATH=VALUE" of --set, in order.
	Set []string
	// Video replaces the source of every video flow, in every variant.
	Video string
	// Runs and Seed replace the file's, unless zero and nil.
	Runs int
	Seed *uint64
	// Extensions come from a Go program, never from the command line.
	Extensions Extensions
}

// A Scenario is a checked scenario file, ready to run.
type Scenario struct {
	Name, Description string
	Seed              uint64
	Runs              int
	// Cases holds, for each point of the sweep in order, each variant in the
	// file's order. A file without variants has one, named "default".
	Cases []Case
	// Resolved is a scenario file with the options applied. It gives the same
	// cases from any folder.
	Resolved []byte
	// Warnings name their file and line.
	Warnings []string
	// Inputs are the absolute paths of the files that it names, such as clips.
	Inputs []string
	// ExtensionsVersion is that of the program's own models, if any case uses one.
	ExtensionsVersion string

	library *library
	// asLoaded has the state of each input that is a file.
	asLoaded map[string]fs.FileInfo
}

// Close closes the scenario's clips.
func (s *Scenario) Close() error {
	var errs []error
	for _, clip := range s.library.videos {
		errs = append(errs, clip.Close())
	}
	s.library.videos = nil
	return errors.Join(errs...)
}

// A Case is one variant at one point of the sweep.
type Case struct {
	Variant string
	// Point holds the swept paths in the file's order.
	Point []Setting
	// Baseline is the index of the case, at the same point, that this one is
	// compared with; -1 for none.
	Baseline int
	// Match, unless nil, names a case at the same point that must run first.
	Match *Match
	// Simulation lacks only Number and RecordPacket. Its video flows hold a
	// call.Config value that lacks only Match and Record. Cases may share a
	// topology, classes and flows, so copy Flows before changing one.
	Simulation nodes.Simulation
	// Splits holds, by flow, the searches that must set a flow's protection before it runs.
	Splits map[string]*split.Search
	// Fingerprint is a hash of the case's own settings, without the seed, the
	// match or the paths of files. Inputs lists those files, in order of use.
	Fingerprint string
	Inputs      []string
}

// A Setting is the value of one swept path.
type Setting struct {
	Path string
	// Text is for tables and CSV: 200ms, 0.05 or ["a","b"].
	Text string
	JSON json.RawMessage
}

// A Match ties each frame of a case to the same frame of another.
type Match struct {
	// Case is an index in Scenario.Cases.
	Case int
	On   call.MatchOn
}

// An InputError lists the mistakes in a scenario or in its options.
type InputError struct {
	text string
}

// Error returns the mistakes, one to a line.
func (e *InputError) Error() string { return e.text }
