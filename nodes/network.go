package nodes

import (
	"cmp"
	"context"
	"fmt"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// network is a Simulation at work.
type network struct {
	Simulation
	shared  *wire.Network
	built   map[Hop]*measuredLink // only those on some route
	running []runningFlow
	trees   map[*Group]*wire.Tree
	classes []links.Class // that packets can be in
}

type runningFlow struct {
	*wire.Flow
	ownMetrics wire.Metrics
}

func newNetwork(s Simulation) *network {
	shared := &wire.Network{Engine: sim.NewEngine(s.Seed, s.Number), Record: s.RecordPacket}
	for _, class := range s.Classes {
		shared.Classes[class.DSCP] = class
	}
	return &network{Simulation: s, shared: shared, built: map[Hop]*measuredLink{}, trees: map[*Group]*wire.Tree{}, classes: s.classesMet()}
}

func (n *network) launchAll(ctx context.Context) error {
	for rest := n.Flows; len(rest) > 0; {
		first := rest[0]
		if first.Parts > 0 {
			if err := n.launchWhole(ctx, rest[:1+first.Parts]); err != nil {
				return fmt.Errorf("flow %q: %w", first.Name, err)
			}
			rest = rest[1+first.Parts:]
			continue
		}
		flows := []*wire.Flow{n.newFlow(ctx, first)}
		for first.Group != nil && len(flows) < len(rest) && rest[len(flows)].Group == first.Group {
			flows = append(flows, n.newFlow(ctx, rest[len(flows)]))
		}
		if first.Group == nil {
			if err := n.launch(first, flows[0]); err != nil {
				return fmt.Errorf("flow %q: %w", first.Name, err)
			}
		} else if err := n.launchGroup(rest[:len(flows)], flows); err != nil {
			return fmt.Errorf("flow %q: %w", first.Group.Name, err)
		}
		rest = rest[len(flows):]
	}
	return nil
}

func (n *network) newFlow(ctx context.Context, config Flow) *wire.Flow {
	return &wire.Flow{
		Name: config.Name, Engine: n.shared.Engine, Context: ctx,
		Start: config.Start, Stop: min(config.Stop, n.Duration), MeasureFrom: max(config.Start, n.Warmup),
	}
}

func (n *network) launch(config Flow, flow *wire.Flow) (err error) {
	if flow.Forward, flow.Backward, err = n.connectBothWays(config); err != nil {
		return err
	}
	if config.Route = config.SecondRoute; config.Route != nil {
		if flow.SecondForward, flow.SecondBackward, err = n.connectBothWays(config); err != nil {
			return err
		}
		if flow.SecondForward.Ledger = flow.Forward.Ledger; flow.Backward != nil {
			flow.SecondBackward.Ledger = flow.Backward.Ledger
		}
	}
	metrics, err := config.Application.Launch(flow)
	n.running = append(n.running, runningFlow{flow, metrics})
	return err
}

func (n *network) close() (err error) {
	for _, flow := range n.running {
		if flow.Close != nil {
			err = cmp.Or(err, flow.Close())
		}
	}
	return err
}

// connectBothWays leaves backward nil unless the application replies.
func (n *network) connectBothWays(config Flow) (forward, backward *wire.Socket, err error) {
	there, back, err := n.Topology.Routes(config)
	if err != nil {
		return nil, nil, err
	}
	forward = n.connect(links.Origin{Flow: config.Name, From: config.From, To: config.To}, there)
	if config.Application.Replies() {
		backward = n.connect(links.Origin{Flow: config.Name, From: config.To, To: config.From}, back)
	}
	return forward, backward, nil
}

func (n *network) connect(origin links.Origin, hops []Hop) *wire.Socket {
	route, configs := n.linksOf(hops)
	socket := n.shared.NewSocket(origin.Flow, route, configs)
	for _, link := range route {
		link.Introduce(socket.ID(), origin)
	}
	return socket
}

func (n *network) linksOf(hops []Hop) ([]*links.Link, []*links.Config) {
	route, configs := make([]*links.Link, len(hops)), make([]*links.Config, len(hops))
	for i, hop := range hops {
		route[i], configs[i] = n.link(hop), hop.Config()
	}
	return route, configs
}

// link builds one direction of a link when a route first needs it.
func (n *network) link(hop Hop) *links.Link {
	if n.built[hop] == nil {
		link := links.New(n.shared.Engine, hop.Name(), hop.Config(), n.Warmup, n.Duration)
		if n.WatchQueue != nil {
			link.Watch = n.WatchQueue(hop.Name())
		}
		n.built[hop] = newMeasuredLink(link, hop, n.classes)
	}
	return n.built[hop].Link
}
