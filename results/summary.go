package results

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// A Summary holds the statistics of every case of a scenario.
type Summary struct {
	Scenario string
	Cases    []Case
}

// A Case is one variant at one point of the sweep.
type Case struct {
	Variant string
	// Point holds the same paths, in the same order, in every case.
	Point []Setting
	// Baseline is the index of the case that this one is compared with; -1 for none.
	Baseline int

	// Runs counts the runs that finished.
	Runs         int
	Flows, Links []Subject
}

// A Setting is the value of one swept path.
type Setting struct {
	Path string
	// Text is the value as tables and CSV files show it.
	Text string
	JSON json.RawMessage
}

// A Subject is a flow, or one direction of a link.
type Subject struct {
	Name    string
	Metrics []Statistic
	// Deadlines is the sum over the runs. It is nil except for video flows.
	Deadlines *Deadlines
}

// A Statistic is one metric over the runs of a case.
type Statistic struct {
	Name string
	Estimate
	// Difference is this case less its baseline, run by run. It is nil for
	// links, and for metrics that the baseline lacks.
	Difference *Estimate
}

// Label names the case by its variant and its point.
func (c *Case) Label() string {
	words := []string{c.Variant}
	for _, setting := range c.Point {
		words = append(words, setting.Path+"="+setting.Text)
	}
	return strings.Join(words, " ")
}

// Case finds a variant. In a sweep it needs the value of each swept path too,
// in the scenario's order and as the table shows it, such as "200ms".
func (s *Summary) Case(variant string, values ...string) (*Case, error) {
	var known []string
	for i := range s.Cases {
		c := &s.Cases[i]
		if c.Variant == variant && slices.EqualFunc(c.Point, values, func(s Setting, v string) bool { return s.Text == v }) {
			return c, nil
		}
		known = append(known, c.Label())
	}
	return nil, notFound("case", strings.Join(append([]string{variant}, values...), " "), known)
}

// Flow returns a metric of a flow, such as "psnr_db".
func (c *Case) Flow(name, metric string) (Statistic, error) {
	return lookUp(c.Flows, "flow", name, metric)
}

// Link returns a metric of a link, such as "utilisation". The way back is
// named "NAME:reverse".
func (c *Case) Link(name, metric string) (Statistic, error) {
	return lookUp(c.Links, "link", name, metric)
}

// Metric returns the metric of the given name, if the subject has it.
func (s *Subject) Metric(name string) (Statistic, bool) {
	i := slices.IndexFunc(s.Metrics, func(m Statistic) bool { return m.Name == name })
	if i < 0 {
		return Statistic{Name: name, Estimate: new(sample).estimate()}, false
	}
	return s.Metrics[i], true
}

// IsVideo reports whether the subject is a video or stream flow.
func (s *Subject) IsVideo() bool {
	return slices.ContainsFunc(s.Metrics, func(m Statistic) bool { return m.Name == "psnr_db" || m.Name == "decodable_share" })
}

func lookUp(subjects []Subject, kind, name, metric string) (Statistic, error) {
	var known []string
	i := slices.IndexFunc(subjects, func(s Subject) bool { return s.Name == name })
	if i < 0 {
		for _, subject := range subjects {
			known = append(known, subject.Name)
		}
		return Statistic{}, notFound(kind, name, known)
	}
	if found, ok := subjects[i].Metric(metric); ok {
		return found, nil
	}
	for _, m := range subjects[i].Metrics {
		known = append(known, m.Name)
	}
	return Statistic{}, fmt.Errorf("%s %q: %w", kind, name, notFound("metric", metric, known))
}

func notFound(kind, name string, known []string) error {
	const mostListed = 40
	switch {
	case len(known) == 0:
		return fmt.Errorf("there is no %s %q, nor any other", kind, name)
	case len(known) > mostListed:
		known = append(known[:mostListed], "...")
	}
	return fmt.Errorf("there is no %s %q; choose from %s", kind, name, strings.Join(known, ", "))
}
