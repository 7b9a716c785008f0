package spec

import (
	"context"
	"path/filepath"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/split"
	"github.com/vidsim/vidsim/sim"
)

// A loader holds what the cases of one scenario share while they are read.
type loader struct {
	files
	ctx      context.Context
	path     string
	scenario *Scenario
	findings *findings
	// watch is nil unless the schema is being derived.
	watch watcher
	// extensions are the program's own models.
	extensions Extensions
	// encodingLeft is how much more video may be encoded. A stream beyond that
	// is left out, and postponed is set.
	encodingLeft sim.Time
	postponed    bool

	plan     *document.Plan
	variants []variant
	// flags counts those seen, and video is the value of --video or nil.
	flags int
	video *document.Value
	// checked counts the cases read so far.
	checked int
	// videoUsed says that some flow has taken the clip of --video.
	videoUsed bool
	// calibrations are shared by all cases.
	calibrations map[string]*split.Calibration
	// paths holds the files that each value has named; one with {i} names several.
	paths map[*document.Value][]string
	// noted holds the pairs in paths, and with a nil value each file among the scenario's Inputs.
	noted map[namedFile]bool
}

func newLoader(ctx context.Context, path string, shared *library) *loader {
	folder, _ := filepath.Split(path)
	return &loader{
		ctx: ctx, path: path, scenario: &Scenario{library: shared}, findings: newFindings(), paths: map[*document.Value][]string{}, noted: map[namedFile]bool{},
		files: files{folder: realFolder(folder), rebased: map[*document.Value]bool{}, library: shared}, encodingLeft: sim.Never,
	}
}

func (l *loader) read(text []byte, o Options) {
	l.extensions = o.Extensions
	root, problems := document.Parse(l.path, text)
	l.findings.addAll(problems)
	flags := l.flagEdits(o)
	if root == nil {
		return
	}
	l.plan = document.NewPlan(root, flags, sharedKeys)
	top := &table{field: field{reader: &reader{loader: l}, value: l.plan.Base}}
	if !l.readHeader(top) {
		return
	}
	fits := l.checkSize(top.field)
	if fits && o.Video != "" {
		l.replaceSources(o.Video)
	}
	l.findings.addAll(l.plan.Problems)
	if fits {
		l.readVariants(&top.field)
		l.readCases()
	}
	if l.video != nil && l.findings.errors == 0 && !l.videoUsed {
		l.findings.add(document.Problem{Place: l.video.Place, Message: `the scenario has no flow of kind "video", nor a stream with encode; change a stored stream with --set flows.NAME.source=FILE`}, nil)
	}
}

func (l *loader) readCases() {
	for point := range l.plan.Points(maxCases) {
		first := len(l.scenario.Cases)
		sound := make([]bool, len(l.variants))
		for v := range l.variants {
			if l.findings.full() || l.ctx.Err() != nil {
				return
			}
			sound[v] = l.readCase(v, point, first)
		}
		cases, settings := l.scenario.Cases[first:], l.settings(point)
		for v, variant := range l.variants {
			if cases[v].Point = settings; variant.match != nil && sound[v] && sound[variant.match.Case] {
				l.findings.inCase = first + v
				checkMatch(variant.field.child("match"), cases[v], cases[variant.match.Case])
			}
		}
	}
	l.findings.inCase = noCase
	l.checkRepeatedValues()
}

// readCase adds a case, given the index of the first at its point, and reports whether it is sound.
func (l *loader) readCase(v, point, first int) bool {
	variant := l.variants[v]
	r := &reader{loader: l, match: variant.match}
	l.findings.inCase, l.checked = first+v, l.checked+1
	root, problems := l.plan.Case(v, point)
	failed := r.fails(func() {
		l.findings.addAll(problems)
		r.read(root)
	})
	c := Case{Variant: variant.name, Baseline: noCase, Simulation: r.simulation, Splits: r.splits}
	c.Simulation.Seed = l.scenario.Seed
	if l.findings.errors == 0 {
		c.Fingerprint, c.Inputs = l.identify(root)
	}
	if variant.baseline != noCase {
		c.Baseline = first + variant.baseline
	}
	if variant.match != nil {
		c.Match = &Match{Case: first + variant.match.Case, On: variant.match.On}
	}
	l.scenario.Cases = append(l.scenario.Cases, c)
	return !failed
}

func (l *loader) settings(point int) (settings []Setting) {
	for a, value := range l.plan.Point(point) {
		settings = append(settings, Setting{Path: l.plan.Sweep[a].Label, Text: value.Short(), JSON: value.JSON()})
	}
	return settings
}

// checkRepeatedValues refuses points that results could not tell apart.
func (l *loader) checkRepeatedValues() {
	for _, axis := range l.plan.Sweep {
		seen := map[string]bool{}
		for _, value := range axis.Values {
			if seen[value.Short()] {
				l.findings.add(document.Problem{Place: value.Place, Key: axis.Label, Message: "the sweep has " + value.Describe() + " twice"}, nil)
			}
			seen[value.Short()] = true
		}
	}
}
