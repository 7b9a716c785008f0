package validation

import (
	"bytes"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

const qcif = "176x144"

func run(t *testing.T, scenario string, load scenarios.Options, options scenarios.RunOptions) *results.Summary {
	t.Helper()
	s, err := scenarios.Load(t.Context(), scenario, load)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	summary, err := s.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func findCase(t *testing.T, s *results.Summary, variant string) *results.Case {
	t.Helper()
	c, err := s.Case(variant)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// callMetric returns a metric of the flow named "call".
func callMetric(t *testing.T, c *results.Case, metric string) results.Statistic {
	t.Helper()
	statistic, err := c.Flow("call", metric)
	if err != nil {
		t.Fatal(err)
	}
	return statistic
}

// runTwice wants the same results from one job and from two.
func runTwice(t *testing.T, s *scenarios.Scenario) (summary *results.Summary) {
	t.Helper()
	var written [2]bytes.Buffer
	for i := range written {
		var err error
		if summary, err = s.Run(t.Context(), scenarios.RunOptions{Jobs: i + 1}); err == nil {
			err = summary.WriteJSON(&written[i])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(written[0].Bytes(), written[1].Bytes()) {
		t.Error("a second campaign gives other results")
	}
	return summary
}
