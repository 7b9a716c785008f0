package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// An outgoing packet waits in the sender's buffer.
type outgoing struct {
	label  links.Label
	header rtp.Header
	data   []byte
	way    video.Way
	stream int // of a transport that has several
	layer  uint8
	// wiredOnly is set for parity that a proxy keeps off the radios.
	wiredOnly   bool
	choice      links.RadioChoice
	radio       video.RadioOutlook
	size        sim.Size
	leaves, due sim.Time
}

// A buffer sends packets in order, each one its own paced time after its turn
// comes (Zhai 2004, section 6.2.2). So a packet's departure is known as it enters.
type buffer struct {
	*session
	tracker *path.Tracker
	waiting sim.FIFO[outgoing]
	// leaving is the packet in hand, which as a local would be allocated for the conveyor.
	leaving outgoing
	// free is when the last packet leaves.
	free sim.Time
	// Packets leave with sequence numbers that count from zero.
	entered, left uint64
}

// enter queues a packet that takes the given time, and returns its sequence
// number and departure. Its data must not change until then.
func (b *buffer) enter(p outgoing, ready, time sim.Time) (sequence uint64, leaves sim.Time) {
	b.free = max(b.free, ready) + time
	p.leaves = b.free
	if b.waiting.Len() == 0 {
		b.flow.Engine.At(p.leaves, b)
	}
	b.waiting.Push(p)
	b.entered++
	return b.entered - 1, p.leaves
}

// Handle sends the oldest packet.
func (b *buffer) Handle() {
	b.leaving = b.waiting.Pop()
	next := &b.leaving
	b.tracker.Sent(next.way.Class, next.size, next.radio, next.leaves, next.due-b.onward)
	b.left++
	if b.proxyMakes(next) {
		b.flow.Forward.Skip()
	} else {
		next.header.Heard, next.header.RoundTrip, next.header.Class = b.tracker.Heard(), b.tracker.RoundTrip(), next.way.Class
		b.conveyor.send(next, b.left-1)
	}
	if b.waiting.Len() > 0 {
		b.flow.Engine.At(b.waiting.At(0).leaves, b)
	}
}

func (o *outgoing) fill(p *links.Packet) {
	p.Label, p.Due, p.Traced, p.Radio = o.label, o.due, true, o.choice
	p.Payload = append(o.header.Append(p.Payload), o.data...)
}
