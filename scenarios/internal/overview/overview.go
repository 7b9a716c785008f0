// Package overview says what a scenario comes to, for a person to check before running it.
package overview

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// A topic is one part of the overview, which has some lines for each case.
type topic struct {
	title    string
	describe func(*nodes.Simulation) ([]string, error)
}

var topics = []topic{
	{"Routes", routesOf}, {"Traces", eachWay(tracesOf)}, {"Radios", eachWay(radiosOf)}, {"Bearers", eachWay(bearersOf)},
}

// eachWay gathers what a function says of both directions of every link.
func eachWay(describe func(nodes.Hop) []string) func(*nodes.Simulation) ([]string, error) {
	return func(s *nodes.Simulation) (lines []string, _ error) {
		for link := range s.Topology.Links() {
			lines = append(lines, describe(nodes.Hop{Link: &link})...)
			lines = append(lines, describe(nodes.Hop{Link: &link, Reversed: true})...)
		}
		return lines, nil
	}
}

// Write gives the routes, the traces, the radios, the bearers, the cases and the number of runs.
func Write(w io.Writer, s *spec.Scenario) error {
	lines, cases := []string{s.Name}, campaign.Cases(s)
	if description := strings.Join(strings.Fields(s.Description), " "); description != "" {
		lines = append(lines, description)
	}
	for _, topic := range topics {
		described, err := topic.byCase(s, cases)
		if err != nil {
			return err
		}
		lines = append(lines, described...)
	}
	lines = append(lines, "", "Cases")
	for i := range cases {
		lines = append(lines, "  "+cases[i].Label()+describeTies(s, i))
	}
	lines = append(lines, "", fmt.Sprintf("Runs: %d (%d of each case), with seed %d", len(cases)*s.Runs, s.Runs, s.Seed))
	for i, line := range lines {
		lines[i] = table.Printable(line) + "\n"
	}
	_, err := io.WriteString(w, strings.Join(lines, ""))
	return err
}

func describeTies(s *spec.Scenario, index int) string {
	c := s.Cases[index]
	var ties []string
	if c.Match != nil {
		on := [...]string{call.MatchCost: "cost", call.MatchDistortion: "distortion", call.MatchEnergy: "energy"}[c.Match.On]
		ties = append(ties, fmt.Sprintf("at the %s of %s", on, s.Cases[c.Match.Case].Variant))
	}
	if c.Baseline >= 0 {
		ties = append(ties, "compared with "+s.Cases[c.Baseline].Variant)
	}
	if len(ties) == 0 {
		return ""
	}
	return " (" + strings.Join(ties, "; ") + ")"
}

// byCase gives what there is to say of the first case, and then what
// differs in other cases, once for all those that differ alike.
func (t topic) byCase(s *spec.Scenario, cases []results.Case) (lines []string, err error) {
	type difference struct {
		items []string
		first string
		more  int
	}
	var differences []difference
	inFirstCase, index := map[string]bool{}, map[string]int{}
	for i := range s.Cases {
		items, err := t.describe(&s.Cases[i].Simulation)
		if err != nil {
			return nil, fmt.Errorf("case %q: %w", cases[i].Label(), err)
		}
		if i == 0 {
			lines = headed(t.title, items)
			for _, item := range items {
				inFirstCase[item] = true
			}
		}
		items = slices.DeleteFunc(items, func(item string) bool { return inFirstCase[item] })
		key := strings.Join(items, "\n")
		if at, seen := index[key]; seen {
			differences[at].more++
		} else {
			index[key], differences = len(differences), append(differences, difference{items: items, first: cases[i].Label()})
		}
	}
	for _, d := range differences {
		heading := t.title + " that differ in " + d.first
		if d.more > 0 {
			heading += fmt.Sprintf(", and alike in %d more", d.more)
		}
		lines = append(lines, headed(heading, d.items)...)
	}
	return lines, nil
}

// headed returns nothing for no items.
func headed(heading string, items []string) (lines []string) {
	if len(items) > 0 {
		lines = []string{"", heading}
	}
	for _, item := range items {
		lines = append(lines, "  "+item)
	}
	return lines
}
