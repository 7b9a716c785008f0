package split

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// The model holds for losses of up to about 10%. These are the ones that it is fitted at, and how often each is run.
var (
	wholeLosses     = []float64{0.01, 0.02, 0.04, 0.06, 0.08, 0.1}
	partitionLosses = []float64{0, 0.02, 0.05, 0.1}
)

const wholeRuns, partitionRuns = 6, 3

// groupClasses tell the groups apart on the link of the trial runs.
var groupClasses = [groups]links.Class{{Name: "headers"}, {Name: "texture", DSCP: 1}}

// A Calibration is what trial runs show of a coded clip. Flows that code the same clip alike share one.
type Calibration struct {
	mutex sync.Mutex
	done  bool
	// packets are timed from the capture of their frames, and due at once.
	packets [groups][]packet
	model   model
}

func groupOf(part video.Part) int {
	if part == video.PartB || part == video.PartC {
		return texture
	}
	return headers
}

// ensure does the trial runs, unless an earlier call has.
func (c *Calibration) ensure(ctx context.Context, s *nodes.Simulation, flow nodes.Flow) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.done {
		return nil
	}
	t := newTrial(s, flow)
	c.packets = [groups][]packet{}
	lossless, err := t.run(ctx, losses{}, c.record)
	if err != nil {
		return err
	}
	points, runs, count := trialLosses(len(c.packets[texture]) > 0)
	samples := make([]sample, len(points))
	for i, point := range points {
		samples[i].losses = point
		for range runs {
			mse, err := t.run(ctx, point, nil)
			if err != nil {
				return err
			}
			samples[i].mse += mse / float64(runs)
		}
	}
	for group := range c.packets {
		slices.SortStableFunc(c.packets[group], func(a, b packet) int { return cmp.Compare(a.sent, b.sent) })
	}
	c.model, err = fit(lossless, samples, count)
	c.done = err == nil
	return err
}

func (c *Calibration) record(p results.Packet) error {
	group := slices.IndexFunc(groupClasses[:], func(class links.Class) bool { return class.Name == p.Class })
	c.packets[group] = append(c.packets[group], packet{size: p.Size, sent: p.Sent, due: p.Due - trialDeadline})
	return nil
}

func trialLosses(partitioned bool) (points []losses, runs, count int) {
	if !partitioned {
		for _, share := range wholeLosses {
			points = append(points, losses{headers: share})
		}
		return points, wholeRuns, 1
	}
	for _, first := range partitionLosses {
		for _, second := range partitionLosses {
			points = append(points, losses{first, second})
		}
	}
	return points[1:], partitionRuns, groups
}

// trialDeadline is long enough for coding and decoding at any frame rate.
const trialDeadline = 60 * sim.Second

// A trial sends a flow's video, unprotected, over one link that only loses packets.
type trial struct {
	nodes.Simulation
}

func newTrial(s *nodes.Simulation, flow nodes.Flow) *trial {
	const memoLimit = 256 << 20
	own := flow.Application.(call.Config)
	config := call.Config{
		Clip: own.Clip, Coding: own.Coding, CodingTime: own.CodingTime, Header: own.Header, MTU: own.MTU, FirstFrameDelivered: own.FirstFrameDelivered,
		Deadline: trialDeadline, Classes: groupClasses[:], Budget: sim.Cost(math.Inf(1)), Protection: new(call.Protections), Memo: &call.Memo{Limit: memoLimit},
	}
	for frameType := range config.Protection.Of {
		for part := range video.Parts {
			config.Protection.Of[frameType][part].Classes = []int{groupOf(part)}
		}
	}
	return &trial{nodes.Simulation{
		Classes: groupClasses[:], Duration: s.Duration, Warmup: s.Warmup, Seed: s.Seed,
		Flows: []nodes.Flow{{Name: "trial", From: "sender", To: "receiver", Start: flow.Start, Stop: flow.Stop, Application: config}},
	}}
}

// run returns the mean squared error of the next run.
func (t *trial) run(ctx context.Context, l losses, record func(results.Packet) error) (mse float64, err error) {
	link := links.Config{Rate: 1000 * sim.Gbps, Queue: queue.DropTail{Packets: math.MaxInt32}, Services: map[links.DSCP]links.Channel{}}
	for group, class := range groupClasses {
		link.Services[class.DSCP] = links.Channel{Loss: loss.Bernoulli{Rate: l[group]}}
	}
	t.Topology, err = nodes.NewTopology([]nodes.Node{{Name: "sender"}, {Name: "receiver"}},
		[]nodes.Link{{Name: "trial", From: "sender", To: "receiver", Forward: link, Reverse: link}})
	if err != nil {
		return 0, err
	}
	t.Number, t.RecordPacket = t.Number+1, record
	run, err := t.Run(ctx)
	if err != nil {
		return 0, fmt.Errorf("fitting the model of distortion: %w", err)
	}
	mse, _ = run.Flows[0].Value("mse")
	return mse, nil
}
