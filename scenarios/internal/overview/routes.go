package overview

import (
	"fmt"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
)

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
