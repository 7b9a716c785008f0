package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
)

// A receiver buffers packets, and shows each frame when its player says, with what
// came in time or could be rebuilt in time.
type receiver struct {
	*session
	unpacker framing.Unpacker
	spans    framing.SpanUnpacker
	audit    *audit.Auditor
	feedback *feedback // nil if there is none, or a proxy gives it
	player   player
	timer    *sim.Timer
	// catchUp has the sender make sure that a frame exists, for the auditor to account for.
	catchUp func(frame int)
	// buffer starts with the next frame to be shown.
	buffer inboxes
	dues   []sim.Time
}

func newReceiver(s *session, auditor *audit.Auditor) *receiver {
	r := &receiver{session: s, audit: auditor}
	r.player = newPlayer(r)
	s.flow.Forward.Receive, r.timer = r.receive, s.flow.Engine.NewTimer(r.show)
	r.scheduleDisplay()
	if s.downlink == nil {
		r.feedback = newFeedback(s, 0, r.player.lag)
	}
	return r
}

func (r *receiver) receive(p *links.Packet) {
	h, payload := rtp.ReadHeader(p.Payload)
	if h.Frame >= r.buffer.first {
		r.store(h, payload)
	}
	if h.Span.Block > 0 {
		r.rebuild(p, h, payload)
	}
	r.player.notice(p, h)
	r.feedback.arrived(p, h)
}

func (r *receiver) store(h rtp.Header, payload []byte) {
	in := r.buffer.of(h.Frame)
	in.gobs, in.encoding = h.GOBs, h.Encoding
	in.Add(payload, r.flow.Engine.Now())
}

// rebuild takes a packet of a block, and stores the packets that it lets the receiver work out.
func (r *receiver) rebuild(p *links.Packet, h rtp.Header, payload []byte) {
	parity := h.Frame == rtp.NoFrame
	if !parity {
		payload = append(h.Identity().Append(nil), payload...)
	}
	r.flow.OK(r.spans.Add(h.Span, payload, parity, func(whole []byte) {
		rebuilt, payload := rtp.ReadHeader(whole)
		if rebuilt.Frame >= r.buffer.first {
			r.store(rebuilt, payload)
		}
		r.audit.Rebuilt(rebuilt, p)
	}))
}

func (r *receiver) scheduleDisplay() {
	if r.played = r.buffer.first == r.frames; !r.played {
		// The extra nanosecond lets in a packet that comes at the very last instant.
		r.timer.Set(r.Display(r.buffer.first) + r.player.lag() + sim.Nanosecond)
	}
}

// show plays the next frame.
func (r *receiver) show() {
	stalled, waits := r.player.waits()
	if waits {
		return
	}
	frame, in := r.buffer.first, r.buffer.of(r.buffer.first)
	if r.catchUp(frame); r.flow.Failure() != nil {
		return
	}
	if !r.Whole {
		in.gobs = r.GOBs
	}
	r.dues = scratch.Resized(r.dues, in.gobs)
	for gob := range r.dues {
		r.dues[gob] = r.Slot(frame, gob).Due + r.player.lag()
	}
	gobs, err := r.unpacker.Unpack(&in.Inbox, r.dues)
	if !r.flow.OK(err) {
		return
	}
	r.audit.Shown(frame, gobs, r.player.lag(), stalled)
	r.buffer.dropFirst()
	r.scheduleDisplay()
}
