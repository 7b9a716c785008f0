package wire

import (
	"fmt"

	"github.com/vidsim/vidsim/nodes/internal/join"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// A member is one receiver on a tree.
type member struct {
	flow   *Flow
	socket *Socket
	branch *Branch
	joiner *join.Receiver // nil if its layers are fixed
	held   int
	// arriving is nil unless its node is captured.
	arriving func(parcel)

	// usable is how many of the layers held the proxies let through, since the given time.
	usable int
	since  sim.Time
	// These are measured. layerSeconds adds up usable over time.
	layerSeconds  float64
	joins, leaves int
	arrived       [join.MostLayers]sim.Size
}

// Attach makes the branch's node the receiver of a flow, whose Forward socket
// then sends to the whole tree. Its first layers are grafted beforehand.
func (b *Branch) Attach(flow *Flow, settings join.Settings) {
	t := b.tree
	m := &member{flow: flow, socket: flow.Forward, branch: b, held: settings.First(t.layers)}
	b.member, flow.Forward.member = m, m
	if settings.Method != join.Fixed {
		m.joiner = join.NewReceiver(settings, t.layers, flow.Start, flow.Engine, flow.Stream("join\x00"+b.Node), m.hold)
	}
	for up := b; up != nil; up = up.parent {
		up.below = append(up.below, m)
		up.graftBeforehand(m.held)
	}
	m.noteUsable()
}

func (m *member) holds(layer uint8) bool { return int(layer) < m.held }

// Holds reports whether the socket's receiver takes a layer at present.
func (s *Socket) Holds(layer uint8) bool { return s.member == nil || s.member.holds(layer) }

// withhold takes back a packet of a layer that the receiver has not joined.
func (m *member) withhold(p parcel) {
	if ledger := m.socket.Ledger; p.Label.Measured {
		ledger.Sent, ledger.SentSize = ledger.Sent-1, ledger.SentSize-p.Size
	}
	if m.socket.Withheld != nil {
		m.socket.Withheld(p.Packet)
	}
}

func (m *member) arrive(p parcel) {
	if m.arriving != nil {
		m.arriving(p)
	}
	if !m.holds(p.layer) {
		m.withhold(p)
		return
	}
	if p.Label.Measured {
		m.arrived[p.layer] += p.Size
	}
	m.socket.deliver(p.Packet)
	if now := m.flow.Engine.Now(); m.joiner != nil && now < m.flow.Stop {
		m.joiner.Arrived(join.Arrival{Layer: int(p.layer), Sequence: p.ordinal, Delay: now - p.Sent, Late: now > p.Due, Rates: p.rates, Trials: p.trials})
	}
}

func (m *member) hold(layers int) {
	switch {
	case m.flow.Engine.Now() < m.flow.MeasureFrom:
	case layers > m.held:
		m.joins++
	default:
		m.leaves++
	}
	trial := noTrial
	if layers > m.held {
		trial = layers - 1
	}
	m.held = layers
	m.noteUsable()
	m.branch.reconsider(trial)
}

// noteUsable follows any change in the layers that the receiver holds or that a proxy passes.
func (m *member) noteUsable() {
	m.countUsable(m.flow.Engine.Now())
	m.usable = m.held
	for b := m.branch; b.parent != nil; b = b.parent {
		m.usable = min(m.usable, b.thinner.passes)
	}
}

func (m *member) countUsable(now sim.Time) {
	measured := min(now, m.flow.Stop) - max(m.since, m.flow.MeasureFrom)
	m.layerSeconds, m.since = m.layerSeconds+float64(m.usable)*max(0, measured).Seconds(), now
}

// metrics has none for a flow of one layer.
func (m *member) metrics() []results.Metric {
	if m == nil || m.branch.tree.layers == 1 {
		return nil
	}
	m.countUsable(m.flow.Stop)
	metrics := []results.Metric{
		{Name: "layers_mean", Value: m.layerSeconds / (m.flow.Stop - m.flow.MeasureFrom).Seconds()},
		{Name: "joins", Value: float64(m.joins)},
		{Name: "leaves", Value: float64(m.leaves)},
	}
	for layer, size := range m.arrived[:m.branch.tree.layers] {
		metrics = append(metrics, results.Metric{Name: fmt.Sprintf("layer_%d_kbps", layer+1), Value: m.flow.Kbps(size)})
	}
	return metrics
}
