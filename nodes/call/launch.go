package call

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// Replies reports whether the receiver sends reports.
func (c Config) Replies() bool { return c.Feedback }

// Launch starts the sender and the receiver.
func (c Config) Launch(flow *wire.Flow) (wire.Metrics, error) {
	for _, problem := range c.Check(flow.Forward.Hops) {
		if !problem.Warning {
			return nil, fmt.Errorf("%s: %s", problem.Key, problem.Message)
		}
	}
	times, err := newTimetable(&c, flow.Start)
	if err != nil {
		return nil, err
	}
	shared := &session{Config: c, flow: flow, timetable: times, frames: c.Frames(flow.Stop - flow.Start), onward: -times.grace}
	flow.Stop = flow.Start + c.Span(flow.Stop-flow.Start)
	shared.edges = shared.edgesOf(flow.Forward.Hops)
	if c.Match != nil && len(c.Match.Frames) != shared.frames {
		return nil, fmt.Errorf("it has %d frames, but the flow that it matches has %d", shared.frames, len(c.Match.Frames))
	}
	flow.Protocol = protocol{shared}
	audit, err := newAuditor(shared)
	if err != nil {
		return nil, err
	}
	flow.Finish = audit.finish
	viewer := newReceiver(shared, audit)
	origin, err := newSender(shared, audit, viewer.store)
	if err != nil {
		return nil, err
	}
	viewer.catchUp = origin.catchUp
	var proxies []*proxy
	if shared.uplink != nil {
		proxies = append(proxies, newUplinkProxy(shared, *shared.uplink, audit, origin))
	}
	if shared.downlink != nil {
		proxies = append(proxies, newDownlinkProxy(shared, *shared.downlink, audit, origin))
	}
	return func() []results.Metric {
		return slices.Concat(audit.metrics(), origin.metrics(), proxyMetrics(proxies))
	}, nil
}

// A session is what both ends of a flow agree on beforehand.
type session struct {
	Config
	timetable
	flow   *wire.Flow
	frames int
	edges
	// onward is the time that the sender allows for the way from a downlink
	// proxy: its delay as last known, and some for the radio to send what waits.
	// It is negative by as much as the sender takes a player to stall.
	onward sim.Time
	// played says that the last frame has been shown.
	played bool
	// failure is the first, for those that come once the engine has stopped.
	failure error
}

// measured reports whether a frame, and what is sent with it, is past the warm-up.
func (s *session) measured(frame int) bool { return s.capture(frame) >= s.flow.MeasureFrom }

// ok fails the run if there is an error.
func (s *session) ok(err error) bool {
	if err != nil {
		s.failure = cmp.Or(s.failure, err)
		s.flow.Engine.Fail(fmt.Errorf("flow %q: %w", s.flow.Name, err))
	}
	return err == nil
}
