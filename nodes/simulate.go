// Package nodes joins hosts and routers into a network and runs flows over it.
// The kinds of flow are in its sub-packages.
package nodes

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// An Application is what a flow runs, such as a traffic.CBR or a call.Config.
// Only this module implements it, and only a Simulation calls Launch.
type Application = wire.Application

// A Flow runs an application between two nodes.
type Flow struct {
	Name, From, To string
	// Route, unless nil, pins the flow to these links, in order. Replies come back over them.
	Route []string
	// SecondRoute, unless nil, is another such way, for an application that uses two.
	SecondRoute []string
	// The source is active from Start until Stop or the end of the simulation,
	// whichever is first.
	Start, Stop sim.Time
	Application Application
	// Group, unless nil, gives it one sender with other flows, of whose layers it takes those that Join says.
	Group *Group
	Join  Join
	// Parts is how many of the flows after this one carry its packets for it. Its application starts theirs.
	Parts int
}

// A Simulation is one run of one case.
type Simulation struct {
	Topology *Topology
	// Classes have distinct code points, and include best effort.
	Classes []links.Class
	Flows   []Flow
	// Sources stop at Duration. What they produce before Warmup is not measured.
	Duration, Warmup sim.Time
	// Seed and Number select the random streams.
	Seed   uint64
	Number int
	// RecordPacket, unless nil, is told how each packet ended. An error fails the run.
	RecordPacket func(results.Packet) error
	// Captures holds, by node, where to write a pcap file of what the node sends and receives.
	Captures map[string]io.Writer
	// WatchQueue, unless nil, is called for each direction of a link that is on
	// a route. It returns nil, or a function to be told how many packets wait there.
	WatchQueue func(link string) func(now sim.Time, waiting int)
}

// Run simulates until the network has drained. It measures each flow, and
// each direction of a link that is on a route.
func (s Simulation) Run(ctx context.Context) (_ results.Run, err error) {
	n := newNetwork(s)
	defer func() { err = cmp.Or(err, n.close()) }()
	if err := n.launchAll(ctx); err != nil {
		return results.Run{}, err
	}
	if err := n.capture(); err != nil {
		return results.Run{}, err
	}
	if err := n.shared.Engine.Run(ctx); err != nil {
		return results.Run{}, err
	}
	for _, flow := range n.running {
		if flow.Finish != nil {
			if err := flow.Finish(); err != nil {
				return results.Run{}, fmt.Errorf("flow %q: %w", flow.Name, err)
			}
		}
	}
	return results.Run{Flows: n.measureFlows(), Links: n.measureLinks()}, nil
}
