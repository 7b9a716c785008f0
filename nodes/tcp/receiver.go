package tcp

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// A receiver puts the stream in order and acknowledges it. Its application reads at once.
type receiver struct {
	Config
	flow    *wire.Flow
	deliver func(transport.Range)

	arrived transport.Ranges
	ack     header // the last one sent
	delayed *sim.Timer
}

// newReceiver returns a receiver that hands each byte to deliver once, in order.
func newReceiver(c Config, flow *wire.Flow, deliver func(transport.Range)) *receiver {
	r := &receiver{Config: c, flow: flow, deliver: deliver}
	r.delayed = flow.Engine.NewTimer(func() { r.acknowledge(0) })
	flow.Forward.Receive = r.receive
	return r
}

func (r *receiver) receive(p *links.Packet) {
	h := parseHeader(p.Payload)
	if h.connection < r.ack.connection {
		return
	}
	if h.connection > r.ack.connection {
		r.ack = header{connection: h.connection}
		r.arrived.Clear()
	}
	edge, hadGaps := r.arrived.Edge(), len(r.arrived.Islands()) > 0
	r.ack.answersSYN = h.bytes.Len() == 0 && edge == 0 && !hadGaps
	r.arrived.Add(h.bytes)
	inOrder := transport.Range{Start: edge, End: r.arrived.Edge()}
	if inOrder.Len() > 0 {
		r.deliver(inOrder)
	}
	// Only a first segment that comes in order may wait (RFC 5681, 4.2).
	if r.AckDelay > 0 && inOrder.Len() > 0 && !hadGaps && !r.delayed.IsSet() {
		r.delayed.Set(r.flow.Engine.Now() + r.AckDelay)
	} else {
		r.acknowledge(h.bytes.Start)
	}
}

// acknowledge answers the segment that starts at the given byte.
func (r *receiver) acknowledge(newest sim.Size) {
	r.delayed.Stop()
	previous := r.ack
	r.ack.bytes.End, r.ack.count = r.arrived.Edge(), 0
	if r.SACK {
		r.report(newest)
		for _, block := range previous.blocks[:previous.count] {
			r.report(block.Start)
		}
	}
	p := r.flow.Backward.NewPacket("ack", r.Header+r.ack.optionSize(), r.AckClass, r.flow.Engine.Now() >= r.flow.MeasureFrom)
	p.Connection, p.Payload = r.ack.connection, r.ack.appendTo(p.Payload)
	r.flow.Backward.Send(p)
}

// report adds the block around a byte, if there is one and it fits.
func (r *receiver) report(offset sim.Size) {
	ack := &r.ack
	if block, found := r.arrived.Island(offset); found && ack.count < maxBlocks && !slices.Contains(ack.blocks[:ack.count], block) {
		ack.blocks[ack.count] = block
		ack.count++
	}
}
