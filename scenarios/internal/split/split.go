package split

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/protect"
)

// Settings bound the search.
type Settings struct {
	// Spare is the capacity beyond the flow's own rate, as a share of that.
	Spare float64
	// Block is the packets in a block of the code, parity included.
	Block, MostRetries int
	// AsPublished uses Connie's own formulas for the rate and the loss.
	AsPublished bool
}

// A Search is that of one flow in one case. It is done once, for all runs, and is safe for concurrent use.
type Search struct {
	Settings
	Calibration *Calibration

	once     sync.Once
	chosen   choice
	capacity float64
}

// CheckRoute returns why the search's formulas would not hold on a route, if they would not.
func CheckRoute(route []*links.Config) error {
	wireless := slices.DeleteFunc(slices.Clone(route), func(link *links.Config) bool { return !link.Wireless() })
	switch {
	case len(wireless) != 1:
		return errors.New("needs a route with exactly one link that can retry: a bearer or a radio")
	case wireless[0].Bearer != nil && wireless[0].Bearer.Packing != links.OnePacket:
		return errors.New(`takes each packet to fail or arrive by itself, so the bearer needs packing = "packet"`)
	case wireless[0].Bearer != nil && wireless[0].Bearer.Bound > 0:
		return errors.New("takes the link to make every retry that it allows, so the bearer can have no delay_bound")
	case slices.ContainsFunc(route, func(link *links.Config) bool { return len(link.Schedule) > 0 || link.Trace != nil }):
		return errors.New("chooses one setting for the whole run, so the route's links cannot have schedules, outages or traces")
	}
	return nil
}

func pathOf(route []nodes.Hop, flow *call.Config, typical sim.Size) *path {
	p, class := new(path), flow.Classes[0].DSCP
	for _, hop := range route {
		link := hop.Config()
		channel := link.ChannelFor(class)
		if channel.Loss != nil {
			p.otherLoss += (1 - p.otherLoss) * channel.Loss.MeanLoss()
		}
		if link.Wireless() {
			p.before, p.after = p.after, channel.Delay
			p.retryAt(link, flow, typical)
		} else {
			p.after += link.Rate.TimeFor(typical) + channel.Delay
		}
	}
	return p
}

// retryAt takes the link that retries.
func (p *path) retryAt(link *links.Config, flow *call.Config, typical sim.Size) {
	own, class := link.WirelessOptions(flow.Header, sim.Never)[0], flow.Classes[0].DSCP
	once, known := own.WithAttempts(1), map[sim.Size]float64{}
	p.rate, p.attempt = link.Rate*sim.Rate(own.CodeRate), func(size sim.Size) float64 {
		if _, is := known[size]; !is {
			known[size] = once.Outlook(size, 0, class).Loss
		}
		return known[size]
	}
	if bearer := link.Bearer; bearer != nil {
		p.interval, p.retryDelay = bearer.Interval, bearer.RoundTrip
	} else if first := once.Outlook(typical, 0, class); first.Loss > 0 {
		// A second attempt, and the pause before it, follow only if the first fails.
		p.retryDelay = (own.WithAttempts(2).Outlook(typical, 0, class).AirTime - first.AirTime).Scale(1 / first.Loss)
	}
}

func meanSize(packets [groups][]packet) (size sim.Size) {
	all := slices.Concat(packets[:]...)
	for _, p := range all {
		size += p.size
	}
	return size / sim.Size(max(1, len(all)))
}

// Attach gives one of a simulation's flows, which must be its own, the best setting.
// After the run, the function that it returns gives the forecast and what was measured.
func (s *Search) Attach(ctx context.Context, simulation *nodes.Simulation, index int) (metrics func() []results.Metric, err error) {
	flow := &simulation.Flows[index]
	route, _, err := simulation.Topology.Routes(*flow)
	if err == nil {
		err = s.Calibration.ensure(ctx, simulation, *flow)
	}
	if err != nil {
		return nil, err
	}
	config := flow.Application.(call.Config)
	s.once.Do(func() {
		packets := s.packetsWithin(config.Deadline)
		s.chosen, s.capacity = search(packets, s.Settings, pathOf(route, &config, meanSize(packets)), &s.Calibration.model)
	})
	config.Protection = s.protections(config.Protection)
	flow.Application = config

	var carried float64
	earlier := simulation.RecordPacket
	simulation.RecordPacket = func(p results.Packet) error {
		if p.Flow == flow.Name && p.Frame >= 0 {
			carried += float64(p.Size) * float64(1+p.Retries)
		}
		if earlier == nil {
			return nil
		}
		return earlier(p)
	}
	return func() []results.Metric { return s.metrics(carried, min(flow.Stop, simulation.Duration)-flow.Start) }, nil
}

func (s *Search) packetsWithin(deadline sim.Time) (packets [groups][]packet) {
	for group, all := range s.Calibration.packets {
		for _, p := range all {
			p.due += deadline
			packets[group] = append(packets[group], p)
		}
	}
	return packets
}

// protections adds the chosen parity and retries to any that the flow has.
func (s *Search) protections(own *call.Protections) *call.Protections {
	all := new(call.Protections)
	if own != nil {
		*all = *own
	}
	for frameType := range all.Of {
		for part := range video.Parts {
			p, chosen := &all.Of[frameType][part], s.chosen[groupOf(part)]
			p.Code, p.Parity, p.Attempts = groupOf(part), []protect.Parity{{}}, []uint8{uint8(chosen.retries + 1)}
			if chosen.k < s.Block {
				p.Parity[0] = protect.Parity{N: s.Block, K: chosen.k}
			}
		}
	}
	return all
}

func (s *Search) metrics(carried float64, span sim.Time) (metrics []results.Metric) {
	add := func(name string, value float64) { metrics = append(metrics, results.Metric{Name: name, Value: value}) }
	kbps := func(bytes float64) float64 { return bytes * 8 / 1000 / span.Seconds() }
	packets, m, l := &s.Calibration.packets, &s.Calibration.model, s.chosen.losses()
	first, second := float64(len(packets[headers])), float64(len(packets[texture]))
	add("split_k", float64(s.chosen[headers].k))
	add("split_retries", float64(s.chosen[headers].retries))
	if second > 0 {
		add("split_k_bc", float64(s.chosen[texture].k))
		add("split_retries_bc", float64(s.chosen[texture].retries))
		add("split_mse_bc_lost", m.lost[texture])
	}
	add("split_mse_lossless", m.lossless)
	add("split_mse_all_lost", m.lost[headers])
	add("split_fit", m.explained)
	add("split_capacity_kbps", kbps(s.capacity))
	add("split_kbps_predicted", kbps(s.chosen.bytes()))
	add("split_kbps", kbps(carried))
	add("split_loss_predicted", (first*l[headers]+second*l[texture])/(first+second))
	add("split_mse_predicted", m.mse(l))
	return metrics
}
