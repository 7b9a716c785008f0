package call

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// Replies reports whether the receiver sends reports or acknowledgments.
func (c Config) Replies() bool { return (c.Feedback || c.Transport != nil) && !c.TwoDescriptions }

// Launch starts the sender, and the receiver or all those of the flow's audience.
func (c Config) Launch(flow *wire.Flow) (wire.Metrics, error) {
	if c.TwoDescriptions {
		return c.launchDescriptions(flow)
	}
	found := c.Check(flow.Forward.Hops)
	if flow.Audience != nil {
		found = append(found, c.CheckTree()...)
	}
	for _, problem := range found {
		if !problem.Warning {
			return nil, fmt.Errorf("%s: %s", problem.Key, problem.Message)
		}
	}
	if c.Transport != nil {
		c.MTU -= messageSlack
	}
	times, err := newTimetable(&c, flow.Start)
	if err != nil {
		return nil, err
	}
	shared := &session{Config: c, flow: flow, timetable: times, frames: c.Frames(flow.Stop - flow.Start), onward: -times.grace}
	flow.Stop = flow.Start + c.Span(flow.Stop-flow.Start)
	shared.leftOut = make([]bool, shared.frames)
	shared.edges = shared.edgesOf(flow.Forward.Hops)
	if c.Match != nil && len(c.Match.Frames) != shared.frames {
		return nil, fmt.Errorf("it has %d frames, but the flow that it matches has %d", shared.frames, len(c.Match.Frames))
	}
	flow.Protocol = protocol{shared}
	return shared.launch()
}

func (s *session) launch() (wire.Metrics, error) {
	viewers, err := newAudience(s)
	if err != nil {
		return nil, err
	}
	origin, err := newSender(s, viewers, viewers.store)
	if err != nil {
		return nil, err
	}
	for _, viewer := range viewers {
		viewer.catchUp = origin.catchUp
	}
	if s.Transport != nil {
		startCarriage(s, origin, viewers[0], viewers[0].audit)
	}
	proxies := s.startProxies(viewers[0].audit, origin)
	metricsOf := func(r *receiver) wire.Metrics {
		return func() []results.Metric {
			return slices.Concat(r.audit.metrics(), origin.metrics(r.flow.Backward), s.carriage.metrics(), proxyMetrics(proxies))
		}
	}
	for i := range s.flow.Audience {
		s.flow.Audience[i].Metrics = metricsOf(viewers[i])
	}
	return metricsOf(viewers[0]), nil
}

func (s *session) startProxies(audit *auditor, origin *sender) (proxies []*proxy) {
	if s.uplink != nil {
		proxies = append(proxies, newUplinkProxy(s, *s.uplink, audit, origin))
	}
	if s.downlink != nil {
		proxies = append(proxies, newDownlinkProxy(s, *s.downlink, audit, origin))
	}
	return proxies
}

// A session is what both ends of a flow agree on beforehand.
type session struct {
	Config
	timetable
	flow   *wire.Flow
	frames int
	edges
	carriage *carriage // nil over UDP
	// onward is the time that the sender allows for the way from a downlink
	// proxy: its delay as last known, and some for the radio to send what waits.
	// It is negative by as much as the sender takes a player to stall.
	onward sim.Time
	// leftOut marks the frames that the sender has passed over. A stalling player is taken to
	// learn of them at once and at no cost, since no later packet may come to tell it.
	leftOut []bool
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
