package call

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// A sendingTally counts what the measured frames put in the buffer.
type sendingTally struct {
	expired, repeats, probes int
	repeatSize               sim.Size
	classSizes               []sim.Size
	byRadio                  []int // packets, by their radio choice
	overRadio                int
	layers                   layerTally
}

// countQueued counts a packet with the frame in hand or, in a stream, with its own.
func (s *sender) countQueued(p *outgoing) {
	if frame := p.header.Frame; s.Stream != nil && frame != rtp.NoFrame && frame < s.frame {
		s.audit.Charge(frame, s.count(p))
	} else {
		s.count(p).AddTo(&s.record)
	}
}

// count tallies a packet if it is measured, and returns what it adds to a frame's record.
func (s *sender) count(p *outgoing) audit.Charge {
	if p.label.Measured {
		s.tally.count(p)
	}
	return audit.Charge{Kind: p.label.Kind, Class: p.way.Class, Size: p.size, Cost: s.Classes[p.way.Class].Price.Of(p.size)}
}

func (t *sendingTally) count(p *outgoing) {
	t.classSizes[p.way.Class] += p.size
	t.layers.count(p)
	if !p.wiredOnly {
		t.byRadio[p.way.Radio]++
		t.overRadio++
	}
	switch p.label.Kind {
	case rtp.KindRepeat:
		t.repeats++
		t.repeatSize += p.size
	case rtp.KindProbe:
		t.probes++
	}
}

// metrics is for the receiver whose reports come over the given socket, which is nil if it sends none.
func (s *sender) metrics(back *wire.Socket) []results.Metric {
	reports := s.conveyor.account(&s.tally, back)
	metrics := []results.Metric{
		{Name: "retransmit_kbps", Value: s.flow.Kbps(s.tally.repeatSize)},
		{Name: "expired", Value: float64(s.tally.expired)},
		{Name: "repeats", Value: float64(s.tally.repeats)},
		{Name: "probes", Value: float64(s.tally.probes)},
		{Name: "reports_sent", Value: float64(reports.Sent)},
		{Name: "reports_lost", Value: float64(reports.Sent - reports.Fates[links.OnTime])},
		{Name: "feedback_kbps", Value: s.flow.Kbps(reports.SentSize)},
	}
	for i, class := range s.Classes {
		metrics = append(metrics, results.Metric{Name: "class_" + class.Name + "_kbps", Value: s.flow.Kbps(s.tally.classSizes[i])})
	}
	return slices.Concat(metrics, s.radioShares(), s.tally.layers.metrics(s.session))
}

// radioShares returns the share of packets at each code rate and power level, where there is a choice.
func (s *sender) radioShares() []results.Metric {
	var codes, powers []results.Metric
	add := func(list []results.Metric, name string, packets int) []results.Metric {
		i := slices.IndexFunc(list, func(m results.Metric) bool { return m.Name == name })
		if i < 0 {
			i, list = len(list), append(list, results.Metric{Name: name})
		}
		list[i].Value += float64(packets) / float64(s.tally.overRadio)
		return list
	}
	for i, option := range s.radios.Options {
		codes = add(codes, "code_"+option.Code+"_share", s.tally.byRadio[i])
		powers = add(powers, fmt.Sprintf("power_%gdB_share", option.Power), s.tally.byRadio[i])
	}
	if len(codes) == 1 {
		codes = nil
	}
	if len(powers) == 1 {
		powers = nil
	}
	return slices.Concat(codes, powers)
}

// A layerTally counts the bytes, with headers, that the measured frames put in the buffer.
type layerTally struct{ all, parity audit.ByLayer }

func (t *layerTally) count(p *outgoing) {
	if p.label.Kind != rtp.KindProbe {
		t.all[min(p.layer, 1)] += float64(p.size)
	}
	if p.label.Kind == rtp.KindParity {
		t.parity[min(p.layer, 1)] += float64(p.size)
	}
}

func (t *layerTally) metrics(s *session) []results.Metric {
	if !s.Coding.Layered() {
		return nil
	}
	return append(audit.LayerMetrics("kbps", func(i int) float64 { return s.flow.Kbps(sim.Size(t.all[i])) }),
		audit.LayerMetrics("parity_share", func(i int) float64 { return t.parity[i] / t.all[i] })...)
}
