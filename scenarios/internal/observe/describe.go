package observe

import (
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results/report"
)

// describe also returns the flow of each of the setup's streams.
func describe(s *nodes.Simulation) (setup report.Setup, videoFlows []*nodes.Flow) {
	setup.Duration, setup.Warmup = s.Duration, s.Warmup
	network := &setup.Network
	for node := range s.Topology.Nodes() {
		network.Nodes = append(network.Nodes, report.Node{Name: node.Name, Router: node.Router, Proxy: node.Proxy})
	}
	for link := range s.Topology.Links() {
		network.Links = append(network.Links, report.Link{
			Name: link.Name, From: link.From, To: link.To,
			Rate: link.Forward.Rate, Delay: link.Forward.Delay, ByClass: len(link.Forward.Services) > 0,
			ReverseRate: link.Reverse.Rate, ReverseDelay: link.Reverse.Delay,
			Varies: link.Forward.Trace != nil || len(link.Forward.Schedule) > 0,
		})
	}
	for i, flow := range s.Flows {
		described := report.Flow{Name: flow.Name, From: flow.From, To: flow.To}
		if config, isVideo := flow.Application.(call.Config); isVideo {
			hops, _, _ := s.Topology.Routes(flow) // without one, the run itself fails
			for _, hop := range hops {
				described.Route = append(described.Route, hop.Link.Name)
			}
			if config.Viewable() {
				setup.Streams, videoFlows = append(setup.Streams, describeStream(s, &flow, &config)), append(videoFlows, &s.Flows[i])
			}
		}
		network.Flows = append(network.Flows, described)
	}
	return setup, videoFlows
}

func describeStream(s *nodes.Simulation, flow *nodes.Flow, config *call.Config) report.Stream {
	size, rate := config.Size(), config.FrameRate()
	stream := report.Stream{
		Flow: flow.Name, Start: flow.Start, Width: size.Width, Height: size.Height,
		FrameRate: rate.PerSecond(), Frames: config.Frames(min(flow.Stop, s.Duration) - flow.Start),
	}
	for _, class := range config.Classes {
		stream.Classes = append(stream.Classes, class.Name)
	}
	return stream
}
