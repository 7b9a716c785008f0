package scenarios

import (
	"fmt"
	"io"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
)

// Describe writes, for a person to read, the routes, the cases and the number of runs.
func (s *Scenario) Describe(w io.Writer) error {
	cases := campaign.Cases(s.spec)
	routes, err := s.describeRoutes(cases)
	if err != nil {
		return err
	}
	lines := []string{s.spec.Name}
	if description := strings.Join(strings.Fields(s.spec.Description), " "); description != "" {
		lines = append(lines, description)
	}
	lines = append(append(lines, routes...), "", "Cases")
	for i := range cases {
		lines = append(lines, "  "+cases[i].Label()+s.describeTies(i))
	}
	lines = append(lines, "", fmt.Sprintf("Runs: %d (%d of each case), with seed %d", len(cases)*s.spec.Runs, s.spec.Runs, s.spec.Seed))
	for i, line := range lines {
		lines[i] = table.Printable(line) + "\n"
	}
	_, err = io.WriteString(w, strings.Join(lines, ""))
	return err
}

func (s *Scenario) describeTies(index int) string {
	c := s.spec.Cases[index]
	var ties []string
	if c.Match != nil {
		on := "cost"
		if c.Match.OnDistortion {
			on = "distortion"
		}
		ties = append(ties, fmt.Sprintf("at the %s of %s", on, s.spec.Cases[c.Match.Case].Variant))
	}
	if c.Baseline >= 0 {
		ties = append(ties, "compared with "+s.spec.Cases[c.Baseline].Variant)
	}
	if len(ties) == 0 {
		return ""
	}
	return " (" + strings.Join(ties, "; ") + ")"
}

// describeRoutes gives the routes of the first case, and then any that differ in other cases.
func (s *Scenario) describeRoutes(cases []results.Case) (lines []string, err error) {
	inFirstCase := map[string]bool{}
	for i := range s.spec.Cases {
		routes, err := routesOf(&s.spec.Cases[i].Simulation)
		if err != nil {
			return nil, fmt.Errorf("case %q: %w", cases[i].Label(), err)
		}
		heading := []string{"", "Routes"}
		if i > 0 {
			heading[1] = "Routes that differ in " + cases[i].Label()
		}
		for _, route := range routes {
			if !inFirstCase[route] {
				lines, heading = append(append(lines, heading...), "  "+route), nil
				inFirstCase[route] = i == 0
			}
		}
	}
	return lines, nil
}

func routesOf(s *nodes.Simulation) (routes []string, err error) {
	for _, flow := range s.Flows {
		ways := []struct{ name, from, to string }{{flow.Name, flow.From, flow.To}}
		if flow.Application.Replies() {
			ways = append(ways, struct{ name, from, to string }{flow.Name + ", back", flow.To, flow.From})
		}
		for _, way := range ways {
			hops, err := s.Topology.Route(way.from, way.to)
			if err != nil {
				return nil, fmt.Errorf("flow %q: %w", flow.Name, err)
			}
			route := way.name + ": " + way.from
			for _, hop := range hops {
				route += " -[" + hop.Link.Name + "]-> " + hop.To()
			}
			routes = append(routes, route)
		}
	}
	return routes, nil
}
