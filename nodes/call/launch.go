package call

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
)

// Replies reports whether the receiver sends reports or acknowledgments.
func (c Config) Replies() bool { return (c.Feedback || c.Transport != nil) && !c.TwoDescriptions }

// Launch starts the sender, and the receiver or all those of the flow's audience.
func (c Config) Launch(flow *wire.Flow) (wire.Metrics, error) {
	if c.TwoDescriptions {
		return c.launchDescriptions(flow)
	}
	return c.launch(flow, nil)
}

// launch has received, unless that is nil, told what the receiver had of each frame.
func (c Config) launch(flow *wire.Flow, received func(*results.Frame, [][]byte)) (wire.Metrics, error) {
	if err := c.refusal(flow); err != nil {
		return nil, err
	}
	s, err := newSession(c, flow)
	if err != nil {
		return nil, err
	}
	if c.Match != nil && len(c.Match.Frames) != s.frames {
		return nil, fmt.Errorf("it has %d frames, but the flow that it matches has %d", s.frames, len(c.Match.Frames))
	}
	flow.Stop, flow.Protocol = flow.Start+c.Span(flow.Stop-flow.Start), s.protocol()
	viewers, auditors, err := s.startReceivers(received)
	if err != nil {
		return nil, err
	}
	return s.startSender(viewers, auditors)
}

// refusal returns the first problem that is more than a warning.
func (c *Config) refusal(flow *wire.Flow) error {
	found := c.Check(flow.Forward.Hops)
	if flow.Audience != nil {
		found = append(found, c.CheckTree()...)
	}
	for _, problem := range found {
		if !problem.Warning {
			return fmt.Errorf("%s: %s", problem.Key, problem.Message)
		}
	}
	return nil
}

// startReceivers starts one, with its auditor, for each flow that shares the sender.
func (s *session) startReceivers(received func(*results.Frame, [][]byte)) (viewers []*receiver, _ audit.Audience, _ error) {
	sessions := s.sessions()
	calls := make([]*audit.Call, len(sessions))
	for i, own := range sessions {
		calls[i] = own.audited()
		calls[i].Received = received
	}
	auditors, err := audit.NewAudience(s.audited(), calls)
	for i, auditor := range auditors {
		viewers = append(viewers, newReceiver(sessions[i], auditor))
	}
	return viewers, auditors, err
}

// startSender also starts what stands between it and the receivers. It returns the first receiver's metrics.
func (s *session) startSender(viewers []*receiver, auditors audit.Audience) (wire.Metrics, error) {
	origin, err := newSender(s, auditors, func(h rtp.Header, payload []byte) {
		for _, viewer := range viewers {
			viewer.store(h, payload)
		}
	})
	if err != nil {
		return nil, err
	}
	for _, viewer := range viewers {
		viewer.catchUp = origin.catchUp
	}
	if s.Transport != nil {
		startCarriage(origin, viewers[0])
	}
	proxies := startProxies(origin, auditors[0])
	metricsOf := func(r *receiver) wire.Metrics {
		return func() []results.Metric {
			return slices.Concat(r.audit.Metrics(), origin.metrics(r.flow.Backward), s.conveyor.metrics(), proxyMetrics(proxies))
		}
	}
	for i := range s.flow.Audience {
		s.flow.Audience[i].Metrics = metricsOf(viewers[i])
	}
	return metricsOf(viewers[0]), nil
}
