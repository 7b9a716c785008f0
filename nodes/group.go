package nodes

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/join"
	"github.com/vidsim/vidsim/nodes/internal/wire"
)

// A Group makes the flows that point to it the receivers of one sender. They
// stand together in a simulation's list, and have the same From, times and settings.
type Group struct {
	Name string
	// Lead is the receiver whose route the sender knows, and that replies if the application does.
	Lead string
	// Layers is how many the application sends; zero means one.
	Layers int
	// Feeders is nil for multicast. Otherwise the packets go by unicast: to each
	// node listed from the node given, and to any other from the sender.
	Feeders map[string]string
	// ProxyLayers gives the most layers that some proxies pass, or FitLayers.
	ProxyLayers map[string]int
}

// FitLayers has a proxy pass the layers that fit the rate of its next link.
const FitLayers = 0

// Leads reports whether the flow is the one that its sender knows of.
func (f Flow) Leads() bool { return f.Group == nil || f.Group.Lead == f.To }

// launchGroup starts one sender, with a receiver for each of the flows.
func (n *network) launchGroup(members []Flow, flows []*wire.Flow) error {
	group := members[0].Group
	lead := slices.IndexFunc(members, Flow.Leads)
	if lead < 0 {
		return fmt.Errorf("its lead, %q, is not among its receivers", group.Lead)
	}
	if group.Layers > join.MostLayers {
		return fmt.Errorf("it has %d layers, and the limit is %d", group.Layers, join.MostLayers)
	}
	sender := flows[lead]
	plan := newTreePlan(n, members[lead])
	for i, member := range members {
		forward, back, err := n.Topology.Routes(member)
		if err == nil {
			err = plan.add(member, flows[i])
		}
		if err != nil {
			return err
		}
		route, configs := n.linksOf(forward)
		flows[i].Group, flows[i].Forward = group.Name, n.shared.NewSocket(member.Name, route, configs)
		if i == lead && member.Application.Replies() {
			sender.Backward = n.connect(originBack(member, member.To, member.From), back)
		}
		sender.Audience = append(sender.Audience, wire.Listener{Flow: flows[i], Application: member.Application})
	}
	n.trees[group] = plan.build(sender)
	_, err := members[lead].Application.Launch(sender)
	for _, listener := range sender.Audience {
		n.running = append(n.running, runningFlow{listener.Flow, listener.Metrics})
	}
	return err
}
