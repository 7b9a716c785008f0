package scenarios

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
	"github.com/vidsim/vidsim/sim"
)

// Describe writes, for a person to read, the routes, the traces, the radios, the bearers, the cases and the number of runs.
func (s *Scenario) Describe(w io.Writer) error {
	cases := campaign.Cases(s.spec)
	routes, err := s.describeByCase(cases, "Routes", routesOf)
	if err != nil {
		return err
	}
	traces, err := s.describeByCase(cases, "Traces", tracesOf)
	if err != nil {
		return err
	}
	radios, err := s.describeByCase(cases, "Radios", radiosOf)
	if err != nil {
		return err
	}
	bearers, err := s.describeByCase(cases, "Bearers", bearersOf)
	if err != nil {
		return err
	}
	lines := []string{s.spec.Name}
	if description := strings.Join(strings.Fields(s.spec.Description), " "); description != "" {
		lines = append(lines, description)
	}
	lines = append(slices.Concat(lines, routes, traces, radios, bearers), "", "Cases")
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
		on := [...]string{call.MatchCost: "cost", call.MatchDistortion: "distortion", call.MatchEnergy: "energy"}[c.Match.On]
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

// describeByCase gives what a function says of the first case, and then what
// differs in other cases, once for all those that differ alike.
func (s *Scenario) describeByCase(cases []results.Case, title string, describe func(*nodes.Simulation) ([]string, error)) (lines []string, err error) {
	type difference struct {
		items []string
		first string
		more  int
	}
	var differences []difference
	inFirstCase, index := map[string]bool{}, map[string]int{}
	for i := range s.spec.Cases {
		items, err := describe(&s.spec.Cases[i].Simulation)
		if err != nil {
			return nil, fmt.Errorf("case %q: %w", cases[i].Label(), err)
		}
		if i == 0 {
			lines = headed(title, items)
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
		heading := title + " that differ in " + d.first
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

func routesOf(s *nodes.Simulation) (routes []string, err error) {
	add := func(label string, flow nodes.Flow) error {
		forward, back, err := s.Topology.Routes(flow)
		if err != nil {
			return fmt.Errorf("flow %q: %w", flow.Name, err)
		}
		routes = append(routes, label+": "+describeRoute(flow.From, forward))
		if flow.Application.Replies() && flow.Leads() {
			routes = append(routes, label+", back: "+describeRoute(flow.To, back))
		}
		return nil
	}
	for _, flow := range s.Flows {
		err = add(flow.Name+describeRole(flow), flow)
		if flow.Route = flow.SecondRoute; err == nil && flow.Route != nil {
			err = add(flow.Name+", second route", flow)
		}
		if err != nil {
			return nil, err
		}
	}
	return routes, nil
}

// describeRole says what sets a flow apart from the others of its sender.
func describeRole(flow nodes.Flow) string {
	if flow.Group == nil {
		return ""
	}
	var roles []string
	if _, isVideo := flow.Application.(call.Config); isVideo && flow.Leads() && flow.Name != flow.Group.Name {
		roles = append(roles, "lead")
	}
	if feeder := flow.Group.Feeders[flow.To]; feeder != "" {
		roles = append(roles, "fed by "+feeder)
	}
	switch layers := flow.Group.Layers; {
	case flow.Join.Method == nodes.JoinProbe:
		roles = append(roles, fmt.Sprintf("probes for %d layers", layers))
	case flow.Join.Method == nodes.JoinEquation:
		roles = append(roles, fmt.Sprintf("up to %d layers by the equation", layers))
	case layers > 1:
		roles = append(roles, fmt.Sprintf("%d of %d layers", flow.Join.First(layers), layers))
	}
	if roles == nil {
		return ""
	}
	return " (" + strings.Join(roles, ", ") + ")"
}

func describeRoute(from string, hops []nodes.Hop) string {
	route := from
	for _, hop := range hops {
		route += " -[" + hop.Link.Name + "]-> " + hop.To()
	}
	return route
}

// tracesOf says what was read from each capacity trace, loss pattern and replay, so that a wrong file shows.
func tracesOf(s *nodes.Simulation) (lines []string, _ error) {
	for link := range s.Topology.Links() {
		for _, hop := range []nodes.Hop{{Link: &link}, {Link: &link, Reversed: true}} {
			config := hop.Config()
			if trace := config.Trace; trace != nil {
				lines = append(lines, fmt.Sprintf("%s: capacity trace with a period of %gs and a mean rate of %v", hop.Name(), trace.Period().Seconds(), trace.MeanRate()))
			}
			for _, pattern := range patternsOf(config) {
				if !slices.Contains(lines, hop.Name()+pattern) {
					lines = append(lines, hop.Name()+pattern)
				}
			}
		}
	}
	return lines, nil
}

// radiosOf gives the SNR that each radio's settings come to, and what that does to a packet.
func radiosOf(s *nodes.Simulation) (lines []string, _ error) {
	const size sim.Size = 500
	for link := range s.Topology.Links() {
		for _, hop := range []nodes.Hop{{Link: &link}, {Link: &link, Reversed: true}} {
			var previous links.RadioModel
			for _, phase := range slices.Concat([]links.Phase{{Config: *hop.Config()}}, hop.Config().Schedule) {
				model, is := phase.Radio.(*radio.Model)
				if !is || phase.Radio == previous {
					continue
				}
				settings, outlook := model.Settings(), model.Options()[0].Outlook(size, 0, links.BestEffort)
				line := fmt.Sprintf("%s from %v: Eb/N0 %.1fdB", hop.Name(), phase.From, float64(settings.SNR-sim.ToDecibels(settings.Code.Value())))
				if settings.Doppler > 0 {
					line += fmt.Sprintf(", Doppler %.1fHz", settings.Doppler)
				}
				if phase.Bearer == nil { // or else its own line gives the loss
					line += fmt.Sprintf("; loses %s of best-effort packets of %v", roughShare(outlook.Loss), size)
				}
				lines, previous = append(lines, line), model
			}
		}
	}
	return lines, nil
}

// roughShare claims no digits for a chance far smaller than any run could show.
func roughShare(share float64) string {
	if share < 1e-6 {
		return "under 0.0001%"
	}
	return fmt.Sprintf("about %.3g%%", 100*share)
}

func describePattern(p loss.Pattern, of string) string {
	return fmt.Sprintf(": loss pattern of %d %s, %.4g%% lost, %.3g in a row on average", len(p.Lost), of, 100*p.MeanLoss(), p.MeanBurst())
}

func patternsOf(config *links.Config) (lines []string) {
	channels := []links.Channel{config.Channel}
	for _, class := range slices.Sorted(maps.Keys(config.Services)) {
		channels = append(channels, config.Services[class])
	}
	if config.Bearer != nil {
		if p, is := config.Bearer.Loss.(loss.Pattern); is {
			lines = append(lines, describePattern(p, "blocks"))
		}
	}
	for _, channel := range channels {
		if p, is := channel.Loss.(loss.Pattern); is {
			lines = append(lines, describePattern(p, "packets"))
		}
		if r, is := channel.Replay.(loss.Recording); is {
			lines = append(lines, fmt.Sprintf(": replay of %d packets, %.4g%% lost, %.3g in a row on average, delayed by %v to %v",
				len(r.Lost), 100*r.MeanLoss(), r.MeanBurst(), r.LeastDelay(), r.MostDelay()))
		}
	}
	for i := range config.Schedule {
		lines = append(lines, patternsOf(&config.Schedule[i].Config)...)
	}
	return slices.Compact(lines)
}
