package call

import (
	"cmp"
	"maps"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/pcap"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// A Transport carries a flow's packets as messages over a connection: an sctp.Config or a tcp.Messages.
// Only this module implements it, and only a flow calls Connect.
type Transport = carrier.Transport

// RTPHeader is what the sender itself adds to each message.
const RTPHeader sim.Size = 12

// messageSlack is kept free in each packet, for a payload header and a transport's padding.
const messageSlack sim.Size = 4 + 3

// A carriage is the conveyor of SCTP and TCP.
type carriage struct {
	*session
	carrier.Carrier
	sender   *sender
	receiver *receiver
	protocol *rtp.Protocol
	audit    *audit.Auditor

	// held are the messages for which the transport has had no room, and open all whose fate is not yet known.
	held sim.FIFO[*carrier.Message]
	open map[*carrier.Message]struct{}
	// scratch is for measuring them.
	scratch []byte

	abandoned int
	// reports counts those alone, of all that comes back.
	reports wire.Ledger
}

// startCarriage takes the sockets over from the two ends.
func startCarriage(origin *sender, viewer *receiver) {
	s := origin.session
	c := &carriage{session: s, sender: origin, receiver: viewer, audit: viewer.audit, protocol: s.protocol(), open: map[*carrier.Message]struct{}{}}
	c.Carrier = s.Transport.Connect(s.flow, c, carrier.Classes{Data: s.Classes[0].DSCP, Acks: s.FeedbackClass}, s.MTU+messageSlack)
	c.share(s.flow.Forward, s.flow.Backward)
	if s.flow.SecondForward != nil {
		c.share(s.flow.SecondForward, s.flow.SecondBackward)
	}
	finish := s.flow.Finish
	s.flow.Finish = func() error {
		c.abandonRest()
		return finish()
	}
	s.conveyor, s.flow.Protocol = c, carried{c.protocol, c.Carrier}
}

// share lets the auditor see the transport's packets, and reports come back among them.
func (c *carriage) share(forward, backward *wire.Socket) {
	ended, hear, answered := forward.Ended, backward.Receive, backward.Ended
	forward.Ended = func(p *links.Packet, fate links.Fate, place string) {
		c.audit.CarrierEnded(p, place == "")
		ended(p, fate, place)
	}
	backward.Receive = func(p *links.Packet) {
		if p.Connection == 0 {
			c.sender.hear(p)
		} else {
			hear(p)
		}
	}
	backward.Ended = func(p *links.Packet, fate links.Fate, place string) {
		if p.Connection == 0 && p.Label.Measured {
			c.reports.Sent++
			c.reports.Fates[fate]++
			c.reports.SentSize += p.Size
		} else if p.Connection != 0 && answered != nil {
			answered(p, fate, place)
		}
	}
}

func (c *carriage) now() sim.Time { return c.flow.Engine.Now() }

func (c *carriage) send(next *outgoing, sequence uint64) {
	m := &carrier.Message{Stream: next.stream, Sends: next.way.Sends, Expires: sim.Never}
	m.Sequence, m.Sent, m.Size = sequence, c.now(), next.size
	if next.fill(&m.Packet); next.way.Lifetime > 0 {
		m.Expires = m.Sent + next.way.Lifetime
	}
	bytes, err := c.AppendBytes(c.scratch[:0], m, 0)
	if c.scratch, m.Length = bytes, sim.Size(len(bytes)); c.flow.OK(err) {
		c.open[m] = struct{}{}
		c.held.Push(m)
		c.offer()
	}
}

// AppendBytes appends a message's RTP packet.
func (c *carriage) AppendBytes(to []byte, m *carrier.Message, flow uint32) ([]byte, error) {
	out := wire.Portrait{Flow: flow, Packet: pcap.Packet{Payload: to[len(to):]}}
	err := c.protocol.Portray(&out, &m.Packet)
	return append(to, out.Payload...), err
}

// offer hands over what the transport has room for. What falls due meanwhile expires, unless the player would wait for it.
func (c *carriage) offer() {
	for c.held.Len() > 0 {
		m := *c.held.At(0)
		if !c.stalls() && c.now() > m.Due {
			c.sender.tally.expired += one(m.Label.Measured)
			c.end(m, audit.Expired)
		} else if !c.Offer(m) {
			return
		}
		c.held.Pop()
	}
}

func (c *carriage) holdsBack() bool { return c.held.Len() > 0 }

func (c *carriage) back() *wire.Socket { return c.Back() }

// Writable also lets a sender that was held back go on.
func (c *carriage) Writable() {
	if c.offer(); c.stalls() && !c.sender.timer.IsSet() {
		c.sender.scheduleCapture()
	}
}

func (c *carriage) Deliver(m *carrier.Message) {
	p := m.Packet // whose due time a stalling player changes
	c.audit.Delivering(m)
	c.receiver.receive(&p)
	if c.end(m, ""); c.stalls() {
		c.flow.Stop = max(c.flow.Stop, m.LastSent)
	}
}

func (c *carriage) Abandon(m *carrier.Message) {
	c.abandoned += one(m.Label.Measured)
	c.end(m, audit.Abandoned)
}

func (c *carriage) end(m *carrier.Message, cause string) {
	delete(c.open, m)
	c.audit.MessageEnded(m, cause)
}

// abandonRest accounts for what was left when the connection ended.
func (c *carriage) abandonRest() {
	c.offer()
	for _, m := range slices.SortedFunc(maps.Keys(c.open), func(a, b *carrier.Message) int { return cmp.Compare(a.Sequence, b.Sequence) }) {
		c.Abandon(m)
	}
}

func (c *carriage) Finished() bool { return c.played || c.flow.Failure() != nil }

func (c *carriage) Due(m *carrier.Message) sim.Time {
	h, _ := rtp.ReadHeader(m.Payload)
	return c.receiver.player.due(m.Due, h.Frame)
}

// unfinished goes by the newest message that no earlier one can follow.
func (c *carriage) unfinished(rtp.Unfinished) (u rtp.Unfinished) {
	if settled := c.Settled(); settled != nil {
		h, _ := rtp.ReadHeader(settled.Payload)
		return h.Unfinished
	}
	return u
}

// account goes by the transport's own packets, which are all in the one class.
func (c *carriage) account(queued *sendingTally, _ *wire.Socket) *wire.Ledger {
	queued.repeatSize, queued.classSizes[0] = c.Tally().RetransmittedSize, c.flow.Forward.Ledger.SentSize
	return &c.reports
}

func (c *carriage) metrics() []results.Metric {
	tally := c.Tally()
	metrics := []results.Metric{
		{Name: "retransmitted", Value: float64(tally.Retransmitted)},
		{Name: "timeouts", Value: float64(tally.Timeouts)},
		{Name: "abandoned", Value: float64(c.abandoned)},
		{Name: "ack_kbps", Value: c.flow.Kbps(c.flow.Backward.Ledger.SentSize - c.reports.SentSize)},
	}
	if c.flow.SecondForward != nil {
		metrics = append(metrics, results.Metric{Name: "failovers", Value: float64(tally.Failovers)})
	}
	return metrics
}

// carried is how such a flow looks in a capture: the transport's packets, and reports over UDP.
type carried struct {
	*rtp.Protocol
	transport wire.Protocol
}

func (c carried) Portray(out *wire.Portrait, p *links.Packet) error {
	if p.Connection == 0 {
		return c.Protocol.Portray(out, p)
	}
	return c.transport.Portray(out, p)
}
