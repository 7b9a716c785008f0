package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A receiver buffers packets, shows each frame at its deadline with what came
// in time or could be rebuilt in time, and reports what has arrived.
type receiver struct {
	*session
	unpacker framing.Unpacker
	decoder  *video.Decoder
	audit    *auditor

	// waiting is the decoder buffer. It starts with frame next.
	waiting sim.FIFO[*framing.Inbox]
	spare   []*framing.Inbox
	next    int
	dues    []sim.Time

	reporter    path.Reporter
	reportTimer *sim.Timer
	expected    uint64 // the sequence number after the highest yet seen
}

func newReceiver(s *session, audit *auditor) (*receiver, error) {
	decoder, err := video.NewDecoder(s.Clip.Size())
	if err != nil {
		return nil, err
	}
	r := &receiver{session: s, decoder: decoder, audit: audit, dues: make([]sim.Time, s.gobs)}
	s.flow.Forward.Receive = r.receive
	r.scheduleDisplay()
	if s.Feedback {
		r.reportTimer = s.flow.Engine.NewTimer(r.report)
		r.scheduleReport(s.start)
	}
	return r, nil
}

func (r *receiver) receive(p *links.Packet) {
	now := r.flow.Engine.Now()
	h, payload := readHeader(p.Payload)
	if h.frame >= r.next {
		r.store(h.frame, payload)
	}
	if p.Sequence > r.expected && r.Retransmit.receiverAsks() {
		r.ask(r.expected, p.Sequence, p.Due, h.roundTrip)
	}
	r.expected = max(r.expected, p.Sequence+1)
	if r.Feedback && r.reporter.Arrived(p.Sequence, now, h.heard) && r.reportTimer.IsSet() {
		r.report()
	}
}

func (r *receiver) store(frame int, payload []byte) { r.inbox(frame).Add(payload, r.flow.Engine.Now()) }

func (r *receiver) inbox(frame int) *framing.Inbox {
	for r.waiting.Len() <= frame-r.next {
		r.waiting.Push(reuse(&r.spare))
	}
	return *r.waiting.At(frame - r.next)
}

func (r *receiver) scheduleDisplay() {
	if r.next < r.frames {
		// The extra nanosecond lets in a packet that comes at the very last instant.
		r.flow.Engine.At(r.display(r.next)+sim.Nanosecond, r)
	}
}

// Handle shows the next frame.
func (r *receiver) Handle() {
	for gob := range r.dues {
		r.dues[gob] = r.slot(r.next, gob).Due
	}
	inbox := r.inbox(r.next)
	gobs, err := r.unpacker.Unpack(inbox, r.dues)
	if !r.ok(err) {
		return
	}
	r.audit.shown(r.next, r.decoder.Decode(gobs), gobs)
	inbox.Empty()
	r.spare = append(r.spare, r.waiting.Pop())
	r.next++
	r.scheduleDisplay()
}

// Reports go on whether or not anything arrives, so that the sender hears of
// losses that no later packet reveals.
func (r *receiver) scheduleReport(now sim.Time) {
	interval := r.ReportInterval
	if interval == 0 {
		interval = r.period / 2
	}
	if now+interval < r.flow.Stop {
		r.reportTimer.Set(now + interval)
	}
}

func (r *receiver) report() {
	now := r.flow.Engine.Now()
	p := r.flow.Backward.NewPacket(kindReport, r.reporter.Size(), r.FeedbackClass, now >= r.flow.MeasureFrom)
	p.Payload = r.reporter.Append(append(p.Payload, isReport), now)
	r.flow.Backward.Send(p)
	r.scheduleReport(now)
}
