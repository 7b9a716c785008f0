package results

import "slices"

// A Tally folds runs into a Summary, in memory that does not grow with their
// number. The same runs in the same order give the same bits.
type Tally struct {
	scenario string
	cases    []Case
	sums     []caseSums
}

type caseSums struct {
	runs         int
	flows, links sums
}

// NewTally returns an empty tally. It reads each case's variant, point and baseline.
func NewTally(scenario string, cases []Case) *Tally {
	return &Tally{scenario: scenario, cases: cases, sums: make([]caseSums, len(cases))}
}

// Add takes the runs that have one run number, and so met the same luck: one
// for each case, or nil where it did not finish.
func (t *Tally) Add(round []*Run) {
	for i, run := range round {
		if run == nil {
			continue
		}
		c := &t.sums[i]
		c.runs++
		c.flows.add(run.Flows)
		c.links.add(run.Links)
		if baseline := t.cases[i].Baseline; baseline >= 0 && round[baseline] != nil {
			c.flows.compare(run.Flows, round[baseline].Flows)
		}
	}
}

// Summary returns the statistics of the runs so far.
func (t *Tally) Summary() *Summary {
	summary := &Summary{Scenario: t.scenario, Cases: slices.Clone(t.cases)}
	for i := range summary.Cases {
		c, sums := &summary.Cases[i], &t.sums[i]
		c.Runs, c.Flows, c.Links = sums.runs, sums.flows.subjects(), sums.links.subjects()
	}
	return summary
}

// sums holds subjects and their metrics in order of first appearance.
type sums struct {
	all   []subjectSums
	index map[string]int
}

type subjectSums struct {
	name      string
	metrics   []metricSums
	deadlines *Deadlines
}

type metricSums struct {
	name        string
	values      sample
	differences *sample
}

func (s *sums) subject(name string) *subjectSums {
	at, ok := s.index[name]
	if !ok {
		if s.index == nil {
			s.index = map[string]int{}
		}
		at, s.index[name] = len(s.all), len(s.all)
		s.all = append(s.all, subjectSums{name: name})
	}
	return &s.all[at]
}

func (s *sums) metric(subjectName, name string) *metricSums {
	subject := s.subject(subjectName)
	i := slices.IndexFunc(subject.metrics, func(m metricSums) bool { return m.name == name })
	if i < 0 {
		i = len(subject.metrics)
		subject.metrics = append(subject.metrics, metricSums{name: name})
	}
	return &subject.metrics[i]
}

func (s *sums) add(measured []Measures) {
	for _, subject := range measured {
		for _, m := range subject.Metrics {
			s.metric(subject.Name, m.Name).values.add(m.Value)
		}
		if subject.Deadlines != nil {
			sums := s.subject(subject.Name)
			sums.deadlines = sums.deadlines.plus(subject.Deadlines)
		}
	}
}

func (s *sums) compare(measured, baseline []Measures) {
	others := make(map[string]Measures, len(baseline))
	for _, subject := range baseline {
		others[subject.Name] = subject
	}
	for _, subject := range measured {
		for _, m := range subject.Metrics {
			other, ok := others[subject.Name].Value(m.Name)
			if !ok {
				continue
			}
			sums := s.metric(subject.Name, m.Name)
			if sums.differences == nil {
				sums.differences = new(sample)
			}
			sums.differences.add(m.Value - other)
		}
	}
}

func (s *sums) subjects() []Subject {
	subjects := make([]Subject, len(s.all))
	for i, subject := range s.all {
		subjects[i] = Subject{Name: subject.name, Metrics: make([]Statistic, len(subject.metrics))}
		if subject.deadlines != nil {
			subjects[i].Deadlines = new(Deadlines).plus(subject.deadlines) // a copy, since more runs may follow
		}
		for j, m := range subject.metrics {
			subjects[i].Metrics[j] = Statistic{Name: m.name, Estimate: m.values.estimate()}
			if m.differences != nil {
				subjects[i].Metrics[j].Difference = new(m.differences.estimate())
			}
		}
	}
	return subjects
}
