package validation

import (
	"bytes"
	"strings"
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

// expectRefusal wants a scenario not to load, for a reason that has the given words.
func expectRefusal(t *testing.T, scenario string, set []string, reason string) {
	t.Helper()
	s, err := scenarios.Load(t.Context(), scenario, scenarios.Options{Set: set})
	if err == nil {
		s.Close()
	}
	if err == nil || !strings.Contains(err.Error(), reason) {
		t.Errorf("%q: got %v, want an error with %q", set, err, reason)
	}
}
