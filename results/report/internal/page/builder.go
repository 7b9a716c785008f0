package page

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

// sideBySide is how many cases fit across the page.
const sideBySide = 3

type builder struct {
	Input
	cases    []results.Case
	variants []string
	// points holds the indexes of the cases at each point of the sweep.
	points [][]int
	swept  []sweptPath
	// shown holds the cases that have charts of their own.
	shown                  []*shownCase
	videoFlows, otherFlows []string

	figures   []*figure
	fileNames map[string]bool
	aboveZero map[measure]bool
}

type shownCase struct {
	*results.Case
	Index  int
	Name   string // empty for the only case
	Picked bool
	// recording is empty if there is none.
	recording record.Recording
}

func (c *shownCase) id() string { return strconv.Itoa(c.Index) }

func newBuilder(in Input) (*builder, error) {
	if in.Summary == nil {
		return nil, errors.New("there are no results to report")
	}
	b := &builder{Input: in, cases: in.Summary.Cases, swept: sweptPaths(in.Summary.Cases), fileNames: map[string]bool{}, aboveZero: map[measure]bool{}}
	b.survey()
	b.chooseCases()
	for _, c := range b.shown {
		if err := b.load(c); err != nil {
			return nil, fmt.Errorf("the recording of case %q: %w", c.Label(), err)
		}
	}
	return b, nil
}

func (b *builder) load(c *shownCase) error {
	if b.Recording == nil {
		return nil
	}
	data, err := b.Recording(c.Index)
	if err != nil || data == nil {
		return err
	}
	recording, err := record.Decode(data)
	if err == nil {
		c.recording = *recording
	}
	return err
}

// survey lists the variants, points and flows of the cases that have results.
func (b *builder) survey() {
	type flowKind struct {
		name  string
		video bool
	}
	seen := map[flowKind]bool{}
	for i := range b.cases {
		c := &b.cases[i]
		if !slices.Contains(b.variants, c.Variant) {
			b.variants = append(b.variants, c.Variant)
		}
		if c.Runs == 0 {
			continue
		}
		if last := len(b.points) - 1; last < 0 || b.pointName(&b.cases[b.points[last][0]], nil) != b.pointName(c, nil) {
			b.points = append(b.points, nil)
		}
		b.points[len(b.points)-1] = append(b.points[len(b.points)-1], i)
		for j := range c.Flows {
			switch kind := (flowKind{c.Flows[j].Name, c.Flows[j].IsVideo()}); {
			case seen[kind]:
			case kind.video:
				seen[kind], b.videoFlows = true, append(b.videoFlows, kind.name)
			default:
				seen[kind], b.otherFlows = true, append(b.otherFlows, kind.name)
			}
		}
	}
}

// chooseCases takes every variant at points spread over the sweep, and picks
// the variants at the middle one, or else a few points.
func (b *builder) chooseCases() {
	points := spread(b.points, max(1, record.MostCases/max(1, len(b.variants))))
	for p, point := range points {
		for v, i := range point[:min(len(point), record.MostCases)] {
			picked := p == (len(points)-1)/2 && (v < sideBySide || len(point) == sideBySide+1) // not all but one
			b.shown = append(b.shown, &shownCase{Case: &b.cases[i], Index: i, Name: b.caseName(&b.cases[i]), Picked: picked})
		}
	}
	if len(b.variants) == 1 || len(b.shown) <= sideBySide {
		for _, c := range spread(b.shown, sideBySide) {
			c.Picked = true
		}
	}
}

// spread returns at most so many items, evenly spaced from first to last.
func spread[T any](items []T, most int) (chosen []T) {
	if len(items) <= most {
		return items
	}
	for i := range most {
		chosen = append(chosen, items[i*(len(items)-1)/max(1, most-1)])
	}
	return chosen
}

// ever reports whether any flow has the measure above zero.
func (b *builder) ever(m measure) bool {
	found, known := b.aboveZero[m]
	for i := 0; !known && !found && i < len(b.cases); i++ {
		found = slices.ContainsFunc(b.cases[i].Flows, func(flow results.Subject) bool { return m.mean(&flow) > 0 })
	}
	b.aboveZero[m] = found
	return found
}

// caseName says no more than sets a case apart.
func (b *builder) caseName(c *results.Case) string {
	return joinNames(b.variantName(c), b.pointName(c, nil))
}

func (b *builder) variantName(c *results.Case) string {
	if len(b.variants) == 1 {
		return ""
	}
	return c.Variant
}

func (b *builder) pointName(c *results.Case, except *sweptPath) (name string) {
	for i := range b.swept {
		if path := &b.swept[i]; path != except {
			name = joinNames(name, path.name+" = "+c.Point[path.index].Text)
		}
	}
	return name
}

func joinNames(names ...string) string {
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == "" }), ", ")
}

func (b *builder) document() *document {
	d := &document{Title: b.Summary.Scenario, Description: b.Description, Scenario: strings.ToValidUTF8(string(b.Scenario), "\uFFFD"), Facts: b.facts()}
	d.Opening = filled(b.comparison())
	video, films := b.video()
	d.Detail = filled(b.network(), video, b.delay(), b.losses(), b.queues(), b.sender())
	d.Closing = filled(b.sweep(), b.otherTraffic())
	d.Films = films
	if len(b.shown) > sideBySide {
		d.Picker, d.PickerOpen = b.shown, len(b.swept) == 0
	}
	return d
}

func (b *builder) facts() (facts []string) {
	if len(b.cases) == 0 {
		return nil
	}
	if len(b.variants) > 1 {
		facts = append(facts, present.Count(len(b.variants), "variant"))
	}
	if len(b.swept) > 0 {
		facts = append(facts, present.Count(len(b.cases), "case"))
	}
	facts = append(facts, present.Runs(b.cases))
	if duration := b.commonDuration(); duration > 0 {
		facts = append(facts, strconv.FormatFloat(duration.Seconds(), 'f', -1, 64)+" s a run")
	}
	return facts
}

// commonDuration is zero unless every case is known to have the same.
func (b *builder) commonDuration() sim.Time {
	if len(b.shown) < len(b.cases) ||
		slices.ContainsFunc(b.shown, func(c *shownCase) bool { return c.recording.Duration != b.shown[0].recording.Duration }) {
		return 0
	}
	return b.shown[0].recording.Duration
}

// selection says what the sections of detail leave out.
func (b *builder) selection() (note string) {
	if len(b.shown) < len(b.cases) {
		note = fmt.Sprintf(" Of the %d cases, %d are shown.", len(b.cases), len(b.shown))
	}
	if len(b.videoFlows) > record.MostVideos {
		note += fmt.Sprintf(" Charts of a single flow cover the first %d of the %d video flows.", record.MostVideos, len(b.videoFlows))
	}
	return note
}
